//! Recognises compressed input by its first bytes, and unpacks it as it is read.

use std::fmt;
use std::io::{self, BufRead, BufReader, Read};

use bzip2::bufread::BzDecoder;
use flate2::bufread::GzDecoder;
use liblzma::bufread::XzDecoder;
use liblzma::stream::{CONCATENATED, Stream};

/// Compressed bytes are read this many at a time.
const PACKED_BYTES: usize = 128 << 10;
/// A header cannot ask for more history than this. `xz -9` needs 64 MiB, and `zstd --long` 128 MiB.
const WINDOW_LOG: u32 = 28;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Compression {
    Gzip,
    Zstd,
    Xz,
    Bzip2,
}

/// The least and the greatest value of each of a format's first bytes.
struct Signature {
    format: Compression,
    least: &'static [u8],
    greatest: &'static [u8],
}

const SIGNATURES: [Signature; 6] = [
    Signature { format: Compression::Gzip, least: b"\x1F\x8B", greatest: b"\x1F\x8B" },
    Signature { format: Compression::Zstd, least: b"\x28\xB5\x2F\xFD", greatest: b"\x28\xB5\x2F\xFD" },
    // A skippable frame, which `pzstd` writes first.
    Signature { format: Compression::Zstd, least: b"\x50\x2A\x4D\x18", greatest: b"\x5F\x2A\x4D\x18" },
    Signature { format: Compression::Xz, least: b"\xFD7zXZ\0", greatest: b"\xFD7zXZ\0" },
    // A text may start with "BZh1", so the mark of the first block, or of the end, must follow.
    Signature { format: Compression::Bzip2, least: b"BZh11AY&SY", greatest: b"BZh91AY&SY" },
    Signature { format: Compression::Bzip2, least: b"BZh1\x17rE8P\x90", greatest: b"BZh9\x17rE8P\x90" },
];

impl Signature {
    /// Compares as many bytes as both have.
    fn agrees_with(&self, head: &[u8]) -> bool {
        let shared = head.len().min(self.least.len());
        (0..shared).all(|at| (self.least[at]..=self.greatest[at]).contains(&head[at]))
    }
}

impl Compression {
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

impl fmt::Display for Compression {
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
pub(super) struct Decompressor<R> {
    format: Compression,
    /// `None` after the last member.
    decoder: Option<Decoder<BufReader<R>>>,
}

/// Those of gzip and bzip2 read one member, since their own multi-member forms refuse padding.
enum Decoder<R> {
    Gzip(GzDecoder<R>),
    Bzip2(BzDecoder<R>),
    Zstd(zstd::Decoder<'static, R>),
    Xz(XzDecoder<R>),
}

impl<R: Read> Decompressor<R> {
    pub(super) fn new(format: Compression, packed: R) -> io::Result<Self> {
        let decoder = Decoder::new(format, BufReader::with_capacity(PACKED_BYTES, packed))?;
        Ok(Self { format, decoder: Some(decoder) })
    }

    pub(super) fn format(&self) -> Compression {
        self.format
    }

    fn read_members(&mut self, into: &mut [u8]) -> io::Result<usize> {
        while let Some(decoder) = &mut self.decoder {
            let len = decoder.read(into)?;
            if len > 0 || into.is_empty() {
                return Ok(len);
            }
            let mut rest = match self.decoder.take() {
                Some(Decoder::Gzip(member)) => member.into_inner(),
                Some(Decoder::Bzip2(member)) => member.into_inner(),
                _ => break,
            };
            if skip_padding(&mut rest)? {
                self.decoder = Some(Decoder::new(self.format, rest)?);
            }
        }
        Ok(0)
    }

    fn explain(&self, error: io::Error) -> io::Error {
        let format = self.format;
        let message = match error.kind() {
            _ if error.raw_os_error().is_some() => return error,
            io::ErrorKind::UnexpectedEof => format!("its {format} data is cut off"),
            // Neither decoder gives this failure a kind of its own.
            _ if error.to_string().contains("memory") => format!(
                "its {format} data needs more than {} MiB to unpack; pipe it through {format} -dc{}",
                1 << (WINDOW_LOG - 20),
                if format == Compression::Zstd { " --long=31" } else { "" }
            ),
            _ => format!("its {format} data is damaged ({error})"),
        };
        io::Error::new(io::ErrorKind::InvalidData, message)
    }
}

/// Passes over the zeros with which tapes and `dd` fill a block. Returns whether anything follows.
fn skip_padding(packed: &mut impl BufRead) -> io::Result<bool> {
    loop {
        let held = match packed.fill_buf() {
            Err(error) if error.kind() == io::ErrorKind::Interrupted => continue,
            held => held?,
        };
        match held.iter().take_while(|&&byte| byte == 0).count() {
            0 => return Ok(!held.is_empty()),
            zeros => packed.consume(zeros),
        }
    }
}

impl<R: BufRead> Decoder<R> {
    fn new(format: Compression, packed: R) -> io::Result<Self> {
        Ok(match format {
            Compression::Gzip => Self::Gzip(GzDecoder::new(packed)),
            Compression::Bzip2 => Self::Bzip2(BzDecoder::new(packed)),
            Compression::Zstd => {
                let mut decoder = zstd::Decoder::with_buffer(packed)?;
                decoder.window_log_max(WINDOW_LOG)?;
                Self::Zstd(decoder)
            }
            Compression::Xz => {
                // The limit also covers the decoder's own state.
                let stream = Stream::new_stream_decoder((1 << WINDOW_LOG) + (1 << 20), CONCATENATED)?;
                Self::Xz(XzDecoder::new_stream(packed, stream))
            }
        })
    }

    fn read(&mut self, into: &mut [u8]) -> io::Result<usize> {
        match self {
            Self::Gzip(decoder) => decoder.read(into),
            Self::Bzip2(decoder) => decoder.read(into),
            Self::Zstd(decoder) => decoder.read(into),
            Self::Xz(decoder) => decoder.read(into),
        }
    }
}

impl<R: Read> Read for Decompressor<R> {
    fn read(&mut self, into: &mut [u8]) -> io::Result<usize> {
        self.read_members(into).map_err(|error| self.explain(error))
    }
}
