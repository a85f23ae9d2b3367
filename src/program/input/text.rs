//! A text or a word list as it is stored: perhaps compressed, and in any encoding.

use std::fs::File;
use std::io::{self, Cursor, Read};
use std::ops::Range;
use std::path::Path;

use encoding_rs::{Encoding, UTF_8};

use super::compression::{Format, Unpacker};
use super::decode::{Decoder, find_mark, may_become_mark};
use super::messages::{Escaped, report};
use super::source::{has_input, read_some, unbuffered, widen_pipe};

/// The most that is read to recognise a format. A whole page keeps the later reads aligned.
const HEAD_BYTES: usize = 4096;

/// How to get from a file's bytes to its text.
#[derive(Clone, Copy, Default)]
pub(crate) struct Storage {
    /// Applies unless a byte-order mark says otherwise.
    pub(crate) encoding: Option<&'static Encoding>,
    /// What to tell the user if that encoding looks wrong.
    pub(crate) cure: &'static str,
    pub(crate) decompresses: bool,
    /// Makes [`Text::file_offsets`] work, which slows decoding down.
    pub(crate) keeps_offsets: bool,
}

/// A file or standard input that is open, and of which nothing has been read.
pub(crate) struct Unread {
    file: File,
    name: String,
    /// The length of a regular file. Its reads never wait for a writer.
    len: Option<u64>,
    /// Standard input may start anywhere in its file.
    is_stdin: bool,
}

impl Unread {
    /// `-` is standard input.
    pub(crate) fn open(path: &Path) -> io::Result<Self> {
        let is_stdin = path == Path::new("-");
        let (file, name) = match is_stdin {
            true => (unbuffered(io::stdin())?, "standard input".to_owned()),
            false => (File::open(path)?, Escaped::path(path).to_string()),
        };
        let len = file.metadata().ok().filter(|metadata| metadata.is_file()).map(|metadata| metadata.len());
        if len.is_none() {
            widen_pipe(&file);
        }
        Ok(Self { file, name, len, is_stdin })
    }

    /// Whether this is the regular file that standard output goes to.
    pub(crate) fn is_stdout(&self) -> bool {
        #[cfg(unix)]
        if let (Ok(input), Ok(output)) = (rustix::fs::fstat(&self.file), rustix::fs::fstat(io::stdout())) {
            return self.len.is_some() && (input.st_dev, input.st_ino) == (output.st_dev, output.st_ino);
        }
        false
    }

    /// Reads as much as it takes to tell how the text is stored, which may wait for a writer.
    pub(crate) fn start(self, storage: Storage) -> io::Result<Text> {
        let mut bytes = Bytes::Stored(self.file);
        let mut head = Vec::new();
        if storage.decompresses {
            read_while(&mut bytes, &mut head, Format::is_undecided)?;
            if let Some(format) = Format::of(&head) {
                let packed = Cursor::new(std::mem::take(&mut head)).chain(bytes);
                bytes = Bytes::Unpacked(Unpacker::new(format, packed)?);
            }
        }
        read_while(&mut bytes, &mut head, may_become_mark)?;
        let (encoding, mark_len) = find_mark(&head)?.unwrap_or((storage.encoding.unwrap_or(UTF_8), 0));
        head.drain(..mark_len);
        let stage = match encoding == UTF_8 {
            true => Stage::Plain(Cursor::new(head)),
            false => Stage::Decoded(Box::new(Decoder::new(
                encoding,
                &head,
                mark_len as u64,
                storage.keeps_offsets,
            ))),
        };
        Ok(Text {
            bytes,
            stage,
            name: self.name,
            len: self.len,
            is_stdin: self.is_stdin,
            mark_len,
            cure: storage.cure,
        })
    }
}

/// Reads no further than it takes to decide, since the writer may be waiting for an answer.
fn read_while(bytes: &mut Bytes, head: &mut Vec<u8>, is_undecided: fn(&[u8]) -> bool) -> io::Result<()> {
    while is_undecided(head) {
        let mut more = [0; HEAD_BYTES];
        match bytes.read(&mut more)? {
            0 => break,
            len => head.extend_from_slice(&more[..len]),
        }
    }
    Ok(())
}

/// Reading gives the text without its byte-order mark. UTF-16 with a mark, and a named encoding, are
/// turned into UTF-8; anything else is passed on unchanged.
pub(crate) struct Text {
    bytes: Bytes,
    stage: Stage,
    name: String,
    len: Option<u64>,
    is_stdin: bool,
    mark_len: usize,
    cure: &'static str,
}

enum Stage {
    /// What is left of the first bytes.
    Plain(Cursor<Vec<u8>>),
    Decoded(Box<Decoder>),
}

impl Text {
    pub(crate) fn is_compressed(&self) -> bool {
        matches!(self.bytes, Bytes::Unpacked(_))
    }

    pub(crate) fn follows_utf_8_mark(&self) -> bool {
        matches!(self.stage, Stage::Plain(_)) && self.mark_len > 0
    }

    /// The regular file that holds the text byte for byte, if one does, and where the text is in it.
    pub(crate) fn as_stored(&self) -> Option<(&File, Range<u64>)> {
        match (&self.bytes, &self.stage) {
            (Bytes::Stored(file), Stage::Plain(_)) if !self.is_stdin => {
                Some((file, self.mark_len as u64..self.len?))
            }
            _ => None,
        }
    }

    /// For decoded text: the file offset of each byte that is read and not forgotten, and of their end.
    pub(crate) fn file_offsets(&mut self) -> Option<&mut Vec<u64>> {
        if let Stage::Decoded(decoder) = &mut self.stage { decoder.offsets() } else { None }
    }

    /// Whether a read is sure to return at once.
    pub(crate) fn is_ready(&self) -> bool {
        match (&self.stage, &self.bytes) {
            _ if self.len.is_some() => true,
            // The bytes that have arrived may be half a character.
            (Stage::Decoded(decoder), _) => decoder.has_text(),
            (Stage::Plain(head), _) if head.position() < head.get_ref().len() as u64 => true,
            (Stage::Plain(_), Bytes::Stored(file)) => has_input(file),
            (Stage::Plain(_), Bytes::Unpacked(_)) => false,
        }
    }
}

impl Read for Text {
    fn read(&mut self, into: &mut [u8]) -> io::Result<usize> {
        match &mut self.stage {
            Stage::Plain(head) => match head.read(into)? {
                0 => self.bytes.read(into),
                len => Ok(len),
            },
            Stage::Decoded(decoder) => {
                let len = decoder.read(into, |raw| self.bytes.read(raw))?;
                match decoder.take_warning() {
                    None => {}
                    // No flag overrides a mark.
                    Some(warning) if self.mark_len > 0 => {
                        report(format_args!("warning: {} {warning}", self.name))
                    }
                    Some(warning) => report(format_args!("warning: {} {warning}; {}", self.name, self.cure)),
                }
                Ok(len)
            }
        }
    }
}

enum Bytes {
    Stored(File),
    Unpacked(Unpacker),
}

impl Read for Bytes {
    fn read(&mut self, into: &mut [u8]) -> io::Result<usize> {
        match self {
            Self::Stored(file) => read_some(file, into),
            Self::Unpacked(unpacker) => unpacker.read(into),
        }
    }
}
