//! The password. It has no `Debug` or `Display`, so it cannot be logged.

use anyhow::ensure;
use subtle::ConstantTimeEq;

const MAX_BYTES: usize = 512;

/// Padded to one size, so that the time of a comparison does not show the length either.
pub(crate) struct Password {
    padded: Box<[u8; MAX_BYTES]>,
    len: usize,
}

impl Password {
    pub(crate) fn new(text: &[u8]) -> anyhow::Result<Self> {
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
