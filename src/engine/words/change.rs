//! One update to one word.

use crate::Error;
use crate::engine::text::Padded;

pub(crate) const MAX_WORD_BYTES: usize = 16 << 20;

pub(crate) fn check_length(word: &[u8]) -> Result<(), Error> {
    match word.len() {
        0 => Err(Error::EmptyWord),
        1..=MAX_WORD_BYTES => Ok(()),
        length => Err(Error::WordTooLong { length, limit: MAX_WORD_BYTES }),
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Action {
    /// Add the word unless it is present.
    Add,
    /// Add the word, or give the present one this value.
    Set,
    Delete,
}

#[derive(Clone, Copy)]
pub(crate) struct Change<'a> {
    pub(crate) action: Action,
    /// The word as it is matched.
    pub(crate) key: Padded<'a>,
    /// The word as the user wrote it, where that differs.
    pub(crate) spelling: Option<Padded<'a>>,
    pub(crate) value: u64,
}
