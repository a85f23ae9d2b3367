//! Writes a text in the encoding and with the compression that it was read from.

use std::fs::File;
use std::io::{self, Write};

use anyhow::{bail, ensure};
use bzip2::write::BzEncoder;
use encoding_rs::{Encoding, UTF_16BE, UTF_16LE};
use flate2::write::GzEncoder;
use liblzma::write::XzEncoder;

use crate::program::input::{Compression, StoredForm};

pub(super) struct Encoder {
    encoding: Option<&'static Encoding>,
    compressor: Compressor,
}

/// Each at its tool's default level.
enum Compressor {
    None(File),
    Gzip(GzEncoder<File>),
    Zstd(zstd::Encoder<'static, File>),
    Xz(XzEncoder<File>),
    Bzip2(BzEncoder<File>),
}

impl Encoder {
    pub(super) fn new(file: File, form: StoredForm) -> anyhow::Result<Self> {
        if let Some(encoding) = form.encoding {
            // These can spell one character in two ways, so even the text between the matches could change.
            ensure!(
                encoding.is_single_byte() || [UTF_16LE, UTF_16BE].contains(&encoding),
                "{} cannot be written back byte for byte; convert the file to UTF-8",
                encoding.name()
            );
        }
        let mut encoder =
            Self { encoding: form.encoding, compressor: Compressor::new(file, form.compression)? };
        if form.encoding.is_some() && form.mark_len > 0 {
            encoder.write("\u{FEFF}".as_bytes())?;
        }
        Ok(encoder)
    }

    /// `text` ends with a whole character.
    pub(super) fn write(&mut self, text: &[u8]) -> anyhow::Result<()> {
        let Some(encoding) = self.encoding else { return Ok(self.compressor.write_all(text)?) };
        let Ok(text) = str::from_utf8(text) else { bail!("a word or the replacement is not UTF-8") };
        let encoded: Vec<u8> = if encoding == UTF_16LE {
            text.encode_utf16().flat_map(u16::to_le_bytes).collect()
        } else if encoding == UTF_16BE {
            text.encode_utf16().flat_map(u16::to_be_bytes).collect()
        } else {
            let (encoded, _, has_lost_characters) = encoding.encode(text);
            ensure!(!has_lost_characters, "the replacement cannot be written in {}", encoding.name());
            encoded.into_owned()
        };
        Ok(self.compressor.write_all(&encoded)?)
    }

    pub(super) fn finish(self) -> io::Result<File> {
        match self.compressor {
            Compressor::None(file) => Ok(file),
            Compressor::Gzip(encoder) => encoder.finish(),
            Compressor::Zstd(encoder) => encoder.finish(),
            Compressor::Xz(encoder) => encoder.finish(),
            Compressor::Bzip2(encoder) => encoder.finish(),
        }
    }
}

impl Compressor {
    fn new(file: File, compression: Option<Compression>) -> io::Result<Self> {
        Ok(match compression {
            None => Self::None(file),
            Some(Compression::Gzip) => Self::Gzip(GzEncoder::new(file, flate2::Compression::default())),
            Some(Compression::Xz) => Self::Xz(XzEncoder::new(file, 6)),
            Some(Compression::Bzip2) => Self::Bzip2(BzEncoder::new(file, bzip2::Compression::best())),
            Some(Compression::Zstd) => {
                let mut encoder = zstd::Encoder::new(file, zstd::DEFAULT_COMPRESSION_LEVEL)?;
                encoder.include_checksum(true)?;
                Self::Zstd(encoder)
            }
        })
    }

    fn write_all(&mut self, bytes: &[u8]) -> io::Result<()> {
        match self {
            Self::None(file) => file.write_all(bytes),
            Self::Gzip(encoder) => encoder.write_all(bytes),
            Self::Zstd(encoder) => encoder.write_all(bytes),
            Self::Xz(encoder) => encoder.write_all(bytes),
            Self::Bzip2(encoder) => encoder.write_all(bytes),
        }
    }
}
