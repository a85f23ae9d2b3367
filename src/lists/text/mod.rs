//! A text or a list as it is stored: perhaps compressed, and in any encoding.

mod compression;
mod decode;

use std::fmt::Display;
use std::io::{self, Chain, Cursor, Read};

pub(crate) use compression::Compression;
use compression::Decompressor;
use decode::{Decoder, find_mark, may_become_mark};
use encoding_rs::{Encoding, UTF_8};

use super::remedy::{Message, Remedy};

pub(crate) const UTF_8_MARK: &[u8] = b"\xEF\xBB\xBF";
/// The most that is read to recognise a format. A whole page keeps the later reads aligned.
const HEAD_BYTES: usize = 4096;

/// How to get from a file's bytes to its text.
#[derive(Clone, Copy, Default)]
pub(crate) struct Decoding {
    /// Applies unless a byte-order mark says otherwise.
    pub(crate) encoding: Option<&'static Encoding>,
    pub(crate) decompresses: bool,
    /// Makes [`Text::file_offsets`] work, which slows decoding down.
    pub(crate) keeps_offsets: bool,
}

/// How a text turned out to be stored.
#[derive(Clone, Copy)]
pub(crate) struct StoredForm {
    pub(crate) compression: Option<Compression>,
    /// `None` if the bytes are taken as they are.
    pub(crate) encoding: Option<&'static Encoding>,
    /// The length of the byte-order mark, or 0.
    pub(crate) mark_len: usize,
}

/// Reading gives the text without its byte-order mark. UTF-16 with a mark, and a named encoding, are
/// turned into UTF-8; anything else is passed on unchanged.
pub(crate) struct Text<R> {
    bytes: Bytes<R>,
    stage: Stage,
    mark_len: usize,
}

enum Stage {
    /// What is left of the first bytes.
    Plain(Cursor<Vec<u8>>),
    Decoded(Box<Decoder>),
}

enum Bytes<R> {
    Stored(R),
    Compressed(Box<Decompressor<Chain<Cursor<Vec<u8>>, R>>>),
}

impl<R: Read> Text<R> {
    /// Reads as much as it takes to tell how the text is stored, which may wait for a writer.
    pub(crate) fn new(mut source: R, decoding: Decoding) -> io::Result<Self> {
        let mut head = Vec::new();
        if decoding.decompresses {
            read_while(&mut source, &mut head, Compression::is_undecided)?;
        }
        let mut bytes = match Compression::of(&head) {
            Some(format) => {
                let packed = Cursor::new(std::mem::take(&mut head)).chain(source);
                Bytes::Compressed(Box::new(Decompressor::new(format, packed)?))
            }
            None => Bytes::Stored(source),
        };
        read_while(&mut bytes, &mut head, may_become_mark)?;
        let (encoding, mark_len) = find_mark(&head)?.unwrap_or((decoding.encoding.unwrap_or(UTF_8), 0));
        head.drain(..mark_len);
        let stage = if encoding == UTF_8 {
            Stage::Plain(Cursor::new(head))
        } else {
            Stage::Decoded(Box::new(Decoder::new(encoding, &head, mark_len as u64, decoding.keeps_offsets)))
        };
        Ok(Self { bytes, stage, mark_len })
    }

    pub(crate) fn form(&self) -> StoredForm {
        let compression = match &self.bytes {
            Bytes::Stored(_) => None,
            Bytes::Compressed(decompressor) => Some(decompressor.format()),
        };
        let encoding =
            if let Stage::Decoded(decoder) = &self.stage { Some(decoder.encoding()) } else { None };
        StoredForm { compression, encoding, mark_len: self.mark_len }
    }

    /// Whether some bytes so far could not be decoded.
    pub(crate) fn has_lost_bytes(&self) -> bool {
        matches!(&self.stage, Stage::Decoded(decoder) if decoder.has_lost_bytes)
    }

    /// The source, if it holds the text byte for byte.
    pub(crate) fn verbatim_source(&self) -> Option<&R> {
        match (&self.bytes, &self.stage) {
            (Bytes::Stored(source), Stage::Plain(_)) => Some(source),
            _ => None,
        }
    }

    /// Whether a read will return text without asking the source.
    pub(crate) fn has_buffered_text(&self) -> bool {
        match &self.stage {
            Stage::Plain(head) => head.position() < head.get_ref().len() as u64,
            Stage::Decoded(decoder) => decoder.has_text(),
        }
    }

    /// For decoded text: the file offset of each byte that is read and not forgotten, and of their end.
    pub(crate) fn file_offsets(&mut self) -> Option<&mut Vec<u64>> {
        if let Stage::Decoded(decoder) = &mut self.stage { decoder.offsets() } else { None }
    }

    /// The first sign that the encoding is wrong. It is given once.
    pub(crate) fn take_warning(&mut self, name: impl Display) -> Option<Message> {
        let Stage::Decoded(decoder) = &mut self.stage else { return None };
        let message = Message::new(format_args!("{name} {}", decoder.take_warning()?));
        // No option overrides a mark.
        Some(if self.mark_len > 0 { message } else { message.with(Remedy::Encoding) })
    }
}

/// Reads no further than it takes to decide, since the writer may be waiting for an answer.
fn read_while(source: &mut impl Read, head: &mut Vec<u8>, is_undecided: fn(&[u8]) -> bool) -> io::Result<()> {
    while is_undecided(head) {
        let mut more = [0; HEAD_BYTES];
        match source.read(&mut more) {
            Ok(0) => break,
            Ok(len) => head.extend_from_slice(&more[..len]),
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            Err(error) => return Err(error),
        }
    }
    Ok(())
}

impl<R: Read> Read for Text<R> {
    fn read(&mut self, into: &mut [u8]) -> io::Result<usize> {
        match &mut self.stage {
            Stage::Plain(head) => match head.read(into)? {
                0 => self.bytes.read(into),
                len => Ok(len),
            },
            Stage::Decoded(decoder) => decoder.read(into, |raw| self.bytes.read(raw)),
        }
    }
}

impl<R: Read> Read for Bytes<R> {
    fn read(&mut self, into: &mut [u8]) -> io::Result<usize> {
        match self {
            Self::Stored(source) => source.read(into),
            Self::Compressed(decompressor) => decompressor.read(into),
        }
    }
}
