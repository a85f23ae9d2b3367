//! A file or standard input that is not touched before its first read.

use std::io::{self, Read};
use std::path::Path;

use encoding_rs::Encoding;

use super::text::{Text, Unread};
use crate::lists::text::Decoding;

/// Reading gives what a [`Text`] does.
pub(crate) struct Source {
    /// Taken by the first read, which finds out how the text is stored.
    unread: Option<Unread>,
    decoding: Decoding,
    text: Option<Text>,
}

impl Source {
    pub(crate) fn open(path: &Path) -> io::Result<Self> {
        Unread::file(path).map(Self::new)
    }

    pub(crate) fn stdin() -> io::Result<Self> {
        Unread::stdin().map(Self::new)
    }

    /// `-` is standard input. This source is unpacked if it is compressed.
    pub(crate) fn open_or_stdin(path: &Path) -> io::Result<Self> {
        let decoding = Decoding { decompresses: true, ..Decoding::default() };
        Ok(Self { decoding, ..Self::new(Unread::open(path)?) })
    }

    fn new(unread: Unread) -> Self {
        Self { unread: Some(unread), decoding: Decoding::default(), text: None }
    }

    pub(crate) fn with_encoding(self, encoding: Option<&'static Encoding>) -> Self {
        Self { decoding: Decoding { encoding, ..self.decoding }, ..self }
    }

    /// To be asked before the first read.
    pub(crate) fn is_terminal(&self) -> bool {
        self.unread.as_ref().is_some_and(Unread::is_terminal)
    }

    /// Whether a read is sure to return at once.
    pub(crate) fn is_ready(&self) -> bool {
        match &self.text {
            Some(text) => text.is_ready(),
            None => self.unread.as_ref().is_some_and(Unread::is_regular_file),
        }
    }
}

impl Read for Source {
    fn read(&mut self, into: &mut [u8]) -> io::Result<usize> {
        if let Some(unread) = self.unread.take() {
            self.text = Some(unread.start(self.decoding)?);
        }
        self.text.as_mut().ok_or_else(|| io::Error::other("an earlier read failed"))?.read(into)
    }
}
