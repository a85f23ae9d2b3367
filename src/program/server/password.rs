//! The password. It has no `Debug` or `Display`, so it cannot be logged.

use std::path::Path;

use anyhow::{Context, ensure};
use subtle::ConstantTimeEq;

use crate::program::input::{Escaped, Lines, Source};

pub(crate) const PASSWORD_VARIABLE: &str = "WORDSIEVE_PASSWORD";
const MAX_BYTES: usize = 512;

/// Padded to one size, so that the time of a comparison does not show the length either.
pub(crate) struct Password {
    padded: Box<[u8; MAX_BYTES]>,
    len: usize,
}

impl Password {
    pub(crate) fn from_file_or_environment(file: Option<&Path>) -> anyhow::Result<Option<Self>> {
        match (file, std::env::var_os(PASSWORD_VARIABLE)) {
            (Some(path), _) => Self::from_file(path).map(Some),
            (None, Some(text)) => Self::new(text.as_encoded_bytes()).map(Some).context(PASSWORD_VARIABLE),
            (None, None) => Ok(None),
        }
    }

    pub(super) fn from_file(path: &Path) -> anyhow::Result<Self> {
        Self::from_first_line(path).with_context(|| Escaped::path(path).to_string())
    }

    fn from_first_line(path: &Path) -> anyhow::Result<Self> {
        let mut lines = Lines::new(Source::open(path)?, 1 << 20);
        let Some(mut block) = lines.block()? else { return Self::new(b"") };
        let first = lines.next_in(&mut block).unwrap_or_default();
        Self::new(&block.buffer.bytes()[first])
    }

    fn new(text: &[u8]) -> anyhow::Result<Self> {
        ensure!(!text.is_empty(), "the password is empty");
        ensure!(text.len() <= MAX_BYTES, "the password is longer than {MAX_BYTES} bytes");
        Ok(Self::pad(text))
    }

    fn pad(text: &[u8]) -> Self {
        let mut padded = Box::new([0; MAX_BYTES]);
        padded.iter_mut().zip(text).for_each(|(slot, byte)| *slot = *byte);
        Self { padded, len: text.len() }
    }

    /// To log in with.
    pub(super) fn reveal(&self) -> &[u8] {
        &self.padded[..self.len]
    }

    pub(super) fn accepts(&self, attempt: &[u8]) -> bool {
        let attempt = Self::pad(attempt);
        (self.padded[..].ct_eq(&attempt.padded[..]) & self.len.ct_eq(&attempt.len)).into()
    }
}
