//! The name of a dictionary.

use std::borrow::Borrow;
use std::fmt;
use std::sync::Arc;

use crate::program::input::Excerpt;

/// The dictionary of the commands that take no name.
pub(crate) const DEFAULT: &[u8] = b"default";
pub(crate) const MAX_NAME_BYTES: usize = 256;

#[derive(Debug, thiserror::Error)]
#[error("a dictionary's name has 1 to {MAX_NAME_BYTES} bytes, not {0}")]
pub(crate) struct BadName(usize);

/// Any bytes. It is a copy, so it keeps no client's buffer in memory.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Name(Arc<[u8]>);

impl Name {
    pub(crate) fn new(bytes: &[u8]) -> Result<Self, BadName> {
        match bytes.len() {
            1..=MAX_NAME_BYTES => Ok(Self(bytes.into())),
            length => Err(BadName(length)),
        }
    }

    pub(crate) fn of_default() -> Self {
        Self(DEFAULT.into())
    }

    pub(crate) fn bytes(&self) -> &[u8] {
        &self.0
    }

    pub(crate) fn is_default(&self) -> bool {
        self.bytes() == DEFAULT
    }
}

impl Borrow<[u8]> for Name {
    fn borrow(&self) -> &[u8] {
        &self.0
    }
}

impl fmt::Display for Name {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        Excerpt(&self.0).fmt(f)
    }
}
