//! A text in a file or on standard input, and whether reading it would wait.

use std::fs::{File, Metadata};
use std::io::{self, IsTerminal, Read};
use std::ops::Range;
use std::path::{Path, PathBuf};

use super::messages::report;
use super::pipes::{Blocking, has_input, unbuffered, widen_pipe};
use crate::lists::quoting::Escaped;
use crate::lists::remedy::Naming;
use crate::lists::text::{self, Decoding, StoredForm};

/// Tells a regular file from every other, whatever its names.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct FileId {
    device: u64,
    inode: u64,
}

impl FileId {
    fn of(_metadata: &Metadata) -> Option<Self> {
        #[cfg(unix)]
        if _metadata.is_file() {
            use std::os::unix::fs::MetadataExt;
            return Some(Self { device: _metadata.dev(), inode: _metadata.ino() });
        }
        None
    }

    pub(crate) fn of_stdout() -> Option<Self> {
        Self::of(&unbuffered(io::stdout()).ok()?.metadata().ok()?)
    }
}

/// A file or standard input that is open, and of which nothing has been read.
pub(crate) struct Unread {
    file: File,
    origin: Origin,
    id: Option<FileId>,
}

struct Origin {
    /// `None` for standard input, which may start anywhere in its file.
    path: Option<PathBuf>,
    /// Reads of a regular file never wait for a writer.
    is_regular: bool,
    len: Option<u64>,
}

/// Whether a path is `-`.
pub(crate) fn means_stdin(path: &Path) -> bool {
    path.as_os_str() == "-"
}

impl Unread {
    /// `-` is standard input.
    pub(crate) fn open(path: &Path) -> io::Result<Self> {
        if means_stdin(path) { Self::stdin() } else { Self::file(path) }
    }

    /// Saves a system call for a file that is known to be regular. It has no length and no identity.
    pub(crate) fn open_regular(path: &Path) -> io::Result<Self> {
        let origin = Origin { path: Some(path.into()), is_regular: true, len: None };
        Ok(Self { file: File::open(path)?, origin, id: None })
    }

    pub(super) fn stdin() -> io::Result<Self> {
        Ok(Self::new(unbuffered(io::stdin())?, None))
    }

    pub(super) fn file(path: &Path) -> io::Result<Self> {
        Ok(Self::new(File::open(path)?, Some(path.into())))
    }

    fn new(file: File, path: Option<PathBuf>) -> Self {
        let metadata = file.metadata().ok().filter(Metadata::is_file);
        if metadata.is_none() {
            widen_pipe(&file);
        }
        let origin =
            Origin { path, is_regular: metadata.is_some(), len: metadata.as_ref().map(Metadata::len) };
        Self { file, origin, id: metadata.as_ref().and_then(FileId::of) }
    }

    pub(super) fn is_regular_file(&self) -> bool {
        self.origin.is_regular
    }

    pub(super) fn is_terminal(&self) -> bool {
        self.file.is_terminal()
    }

    pub(crate) fn id(&self) -> Option<FileId> {
        self.id
    }

    pub(super) fn into_bytes(self) -> impl Read {
        Blocking(self.file)
    }

    /// Reads as much as it takes to tell how the text is stored, which may wait for a writer.
    pub(crate) fn start(self, decoding: Decoding) -> io::Result<Text> {
        let inner = text::Text::new(Blocking(self.file), decoding)?;
        Ok(Text { inner, origin: self.origin })
    }
}

/// Reading gives the text, unpacked and decoded, and reports an encoding that looks wrong.
pub(crate) struct Text {
    inner: text::Text<Blocking>,
    origin: Origin,
}

impl Text {
    pub(crate) fn form(&self) -> StoredForm {
        self.inner.form()
    }

    pub(crate) fn is_regular_file(&self) -> bool {
        self.origin.is_regular
    }

    /// Whether some bytes so far could not be decoded.
    pub(crate) fn has_lost_bytes(&self) -> bool {
        self.inner.has_lost_bytes()
    }

    /// The regular file that holds the text byte for byte, if one does, and where the text is in it.
    pub(crate) fn as_stored(&self) -> Option<(&File, Range<u64>)> {
        let source = self.inner.verbatim_source().filter(|_| self.origin.path.is_some())?;
        Some((&source.0, self.form().mark_len as u64..self.origin.len?))
    }

    /// For decoded text: the file offset of each byte that is read and not forgotten, and of their end.
    pub(crate) fn file_offsets(&mut self) -> Option<&mut Vec<u64>> {
        self.inner.file_offsets()
    }

    /// Whether a read is sure to return at once. Bytes that must be decoded may be half a character.
    pub(crate) fn is_ready(&self) -> bool {
        self.origin.is_regular
            || self.inner.has_buffered_text()
            || self.inner.verbatim_source().is_some_and(|source| has_input(&source.0))
    }
}

impl Read for Text {
    fn read(&mut self, into: &mut [u8]) -> io::Result<usize> {
        let len = self.inner.read(into)?;
        let name = self.origin.path.as_deref().map_or(Escaped(b"standard input"), Escaped::path);
        if let Some(warning) = self.inner.take_warning(name) {
            report(format_args!("warning: {}", warning.worded(Naming::Flags)));
        }
        Ok(len)
    }
}
