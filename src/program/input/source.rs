//! A file or standard input, read as UTF-8 or plain bytes.

use std::fs::File;
use std::io::{self, IsTerminal, Read};
use std::path::Path;

use encoding_rs::{Encoding, UTF_8};

use super::decode::{Decoder, find_mark, may_become_mark};
use super::messages::{Escaped, report};

pub(crate) const UTF_8_MARK: &[u8] = b"\xEF\xBB\xBF";

/// Reading gives the text without its byte-order mark. UTF-16 with a mark, and a named encoding, are
/// turned into UTF-8; anything else is passed on unchanged.
pub(crate) struct Source {
    file: File,
    name: String,
    /// Reads of a regular file never wait for a writer.
    is_regular: bool,
    /// Applies unless a byte-order mark says otherwise.
    encoding: &'static Encoding,
    stage: Stage,
}

enum Stage {
    /// The first bytes, while they may still become a byte-order mark.
    Start(Vec<u8>),
    /// What is left of the first bytes.
    Plain(io::Cursor<Vec<u8>>),
    Decoded(Box<Decoder>),
}

impl Source {
    pub(crate) fn open(path: &Path) -> io::Result<Self> {
        Self::new(File::open(path)?, Escaped::path(path).to_string())
    }

    pub(crate) fn stdin() -> io::Result<Self> {
        Self::new(unbuffered(io::stdin())?, "standard input".to_owned())
    }

    /// `-` is standard input.
    pub(crate) fn open_or_stdin(path: &Path) -> io::Result<Self> {
        if path == Path::new("-") { Self::stdin() } else { Self::open(path) }
    }

    fn new(file: File, name: String) -> io::Result<Self> {
        let is_regular = file.metadata().is_ok_and(|metadata| metadata.is_file());
        if !is_regular {
            widen_pipe(&file);
        }
        let stage = Stage::Start(Vec::new());
        Ok(Self { file, name, is_regular, encoding: UTF_8, stage })
    }

    pub(crate) fn with_encoding(self, encoding: Option<&'static Encoding>) -> Self {
        Self { encoding: encoding.unwrap_or(UTF_8), ..self }
    }

    pub(crate) fn is_terminal(&self) -> bool {
        self.file.is_terminal()
    }

    /// Whether a read is sure to return at once.
    pub(crate) fn is_ready(&self) -> bool {
        match &self.stage {
            _ if self.is_regular => true,
            Stage::Plain(_) => has_input(&self.file),
            // The bytes that have arrived may be half a character.
            Stage::Start(_) => false,
            Stage::Decoded(decoder) => decoder.has_text(),
        }
    }

    /// Reads no further than it takes to rule a mark out, since the writer may be waiting for an answer.
    fn sniff(&mut self, mut first: Vec<u8>) -> io::Result<Stage> {
        while may_become_mark(&first) {
            let mut more = [0; 4];
            match read_some(&mut self.file, &mut more)? {
                0 => break,
                len => first.extend_from_slice(&more[..len]),
            }
        }
        let (encoding, mark_len) = find_mark(&first)?.unwrap_or((self.encoding, 0));
        first.drain(..mark_len);
        Ok(match encoding == UTF_8 {
            true => Stage::Plain(io::Cursor::new(first)),
            false => Stage::Decoded(Box::new(Decoder::new(encoding, &first, mark_len as u64, false))),
        })
    }
}

impl Read for Source {
    fn read(&mut self, into: &mut [u8]) -> io::Result<usize> {
        match &mut self.stage {
            Stage::Start(first) => {
                let first = std::mem::take(first);
                self.stage = self.sniff(first)?;
                self.read(into)
            }
            Stage::Plain(first) => match first.read(into)? {
                0 => read_some(&mut self.file, into),
                len => Ok(len),
            },
            Stage::Decoded(decoder) => {
                let len = decoder.read(into, |raw| read_some(&mut self.file, raw))?;
                if let Some(warning) = decoder.take_warning() {
                    report(format_args!("warning: {} {warning}", self.name));
                }
                Ok(len)
            }
        }
    }
}

/// Waits for at least one byte or the end, even on a pipe that its maker left non-blocking.
pub(super) fn read_some(file: &mut File, into: &mut [u8]) -> io::Result<usize> {
    loop {
        match file.read(into) {
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            #[cfg(unix)]
            Err(error) if error.kind() == io::ErrorKind::WouldBlock => drop(poll_input(file, None)),
            result => return result,
        }
    }
}

#[cfg(unix)]
fn poll_input(file: &File, timeout: Option<&rustix::event::Timespec>) -> bool {
    use rustix::event::{PollFd, PollFlags, poll};
    poll(&mut [PollFd::new(file, PollFlags::IN)], timeout).is_ok_and(|ready| ready > 0)
}

pub(super) fn has_input(_file: &File) -> bool {
    #[cfg(unix)]
    return poll_input(_file, Some(&rustix::event::Timespec::default()));
    #[cfg(not(unix))]
    false
}

/// Asks for a 1 MiB pipe in place of the usual 64 KiB, so that each side sleeps and wakes less often.
pub(crate) fn widen_pipe(_pipe: &File) {
    #[cfg(target_os = "linux")]
    let _ = rustix::pipe::fcntl_setpipe_size(_pipe, 1 << 20);
}

/// Standard output without the line buffer of `io::Stdout`.
pub(crate) fn stdout_file() -> io::Result<File> {
    unbuffered(io::stdout()).inspect(widen_pipe)
}

#[cfg(unix)]
pub(super) fn unbuffered(stream: impl std::os::fd::AsFd) -> io::Result<File> {
    Ok(stream.as_fd().try_clone_to_owned()?.into())
}

#[cfg(windows)]
pub(super) fn unbuffered(stream: impl std::os::windows::io::AsHandle) -> io::Result<File> {
    Ok(stream.as_handle().try_clone_to_owned()?.into())
}
