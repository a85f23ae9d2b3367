//! Recognises compressed input by its first bytes, and unpacks it as it is read.

use std::fmt;
use std::io::{self, BufReader, Read};

/// Compressed bytes are read this many at a time.
const PACKED_BYTES: usize = 128 << 10;
/// A header cannot ask for more history than this. `xz -9` needs 64 MiB, and `zstd --long` 128 MiB.
const WINDOW_LOG: u32 = 28;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Format {
    Gzip,
    Zstd,
    Xz,
    Bzip2,
}

/// The least and the greatest value of each of a format's first bytes.
struct Signature {
    format: Format,
    least: &'static [u8],
    greatest: &'static [u8],
}

const SIGNATURES: [Signature; 6] = [
    Signature { format: Format::Gzip, least: b"\x1F\x8B", greatest: b"\x1F\x8B" },
    Signature { format: Format::Zstd, least: b"\x28\xB5\x2F\xFD", greatest: b"\x28\xB5\x2F\xFD" },
    // A skippable frame, which `pzstd` writes first.
    Signature { format: Format::Zstd, least: b"\x50\x2A\x4D\x18", greatest: b"\x5F\x2A\x4D\x18" },
    Signature { format: Format::Xz, least: b"\xFD7zXZ\0", greatest: b"\xFD7zXZ\0" },
    // A text may start with "BZh1", so the mark of the first block, or of the end, must follow.
    Signature { format: Format::Bzip2, least: b"BZh11AY&SY", greatest: b"BZh91AY&SY" },
    Signature { format: Format::Bzip2, least: b"BZh1\x17rE8P\x90", greatest: b"BZh9\x17rE8P\x90" },
];

impl Signature {
    /// Compares as many bytes as both have.
    fn agrees_with(&self, head: &[u8]) -> bool {
        let shared = head.len().min(self.least.len());
        (0..shared).all(|at| (self.least[at]..=self.greatest[at]).contains(&head[at]))
    }
}

impl Format {
    /// `head` is decided, or else it is the whole file.
    pub(super) fn of(head: &[u8]) -> Option<Self> {
        /// So much of a signature is taken for a file that is cut off inside it.
        const TELLING_BYTES: usize = 4;
        let is_long_enough = |known: &Signature| head.len() >= known.least.len().min(TELLING_BYTES);
        let found = SIGNATURES.iter().find(|known| is_long_enough(known) && known.agrees_with(head));
        found.map(|signature| signature.format)
    }

    /// Whether more bytes could make a signature of `head`.
    pub(super) fn is_undecided(head: &[u8]) -> bool {
        SIGNATURES.iter().any(|known| head.len() < known.least.len() && known.agrees_with(head))
    }
}

impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Gzip => "gzip",
            Self::Zstd => "zstd",
            Self::Xz => "xz",
            Self::Bzip2 => "bzip2",
        })
    }
}

/// The content of all the members of a compressed file, one after the other.
pub(super) struct Unpacker {
    format: Format,
    members: Box<dyn Read + Send>,
}

impl Unpacker {
    pub(super) fn new(format: Format, packed: impl Read + Send + 'static) -> io::Result<Self> {
        let packed = BufReader::with_capacity(PACKED_BYTES, packed);
        let members: Box<dyn Read + Send> = match format {
            Format::Gzip => Box::new(flate2::bufread::MultiGzDecoder::new(packed)),
            Format::Bzip2 => Box::new(bzip2::bufread::MultiBzDecoder::new(packed)),
            Format::Zstd => {
                let mut decoder = zstd::Decoder::with_buffer(packed)?;
                decoder.window_log_max(WINDOW_LOG)?;
                Box::new(decoder)
            }
            Format::Xz => {
                use liblzma::stream::{CONCATENATED, Stream};
                // The limit also covers the decoder's own state.
                let stream = Stream::new_stream_decoder((1 << WINDOW_LOG) + (1 << 20), CONCATENATED)?;
                Box::new(liblzma::bufread::XzDecoder::new_stream(packed, stream))
            }
        };
        Ok(Self { format, members })
    }

    fn explain(&self, error: io::Error) -> io::Error {
        let format = self.format;
        let message = match error.kind() {
            _ if error.raw_os_error().is_some() => return error,
            io::ErrorKind::UnexpectedEof => format!("its {format} data is cut off"),
            // Neither decoder gives this failure a kind of its own.
            _ if error.to_string().contains("memory") => format!(
                "its {format} data needs more than {} MiB to unpack; pipe it through {format} -dc",
                1 << (WINDOW_LOG - 20)
            ),
            _ => format!("its {format} data is damaged ({error})"),
        };
        io::Error::new(io::ErrorKind::InvalidData, message)
    }
}

impl Read for Unpacker {
    fn read(&mut self, into: &mut [u8]) -> io::Result<usize> {
        self.members.read(into).map_err(|error| self.explain(error))
    }
}
