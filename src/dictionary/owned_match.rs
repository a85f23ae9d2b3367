//! A match that borrows nothing.

use std::fmt;
use std::ops::Range;

use super::matches::Match;
use super::span::Span;
use crate::engine::KeptRecords;

/// A [`Match`] that can outlive its query. It keeps the words of that moment in memory, so copy out what must
/// last.
///
/// ```
/// let found = wordsieve::Dictionary::from_iter(["cent"]).find_first("vincent").unwrap();
/// assert_eq!((found.start(), found.end(), found.range()), (3, 7, 3..7));
/// assert_eq!((found.word(), found.value()), (b"cent".to_vec(), 0));
/// assert_eq!(found.as_match().range(), 3..7);
/// ```
#[derive(Clone)]
pub struct OwnedMatch {
    pub(super) span: Span,
    pub(super) records: KeptRecords,
}

impl OwnedMatch {
    /// The same match, borrowed. See [`OwnedMatch`] for an example.
    #[inline]
    pub fn as_match(&self) -> Match<'_> {
        Match::new(self.records.get(), self.span)
    }

    /// The offset of the first byte. See [`OwnedMatch`] for an example.
    #[inline]
    pub fn start(&self) -> usize {
        self.span.start
    }

    /// The offset after the last byte. See [`OwnedMatch`] for an example.
    #[inline]
    pub fn end(&self) -> usize {
        self.span.end
    }

    /// `start..end`, to slice the text with. See [`OwnedMatch`] for an example.
    #[inline]
    pub fn range(&self) -> Range<usize> {
        self.span.start..self.span.end
    }

    /// The word's value. See [`OwnedMatch`] for an example.
    #[inline]
    pub fn value(&self) -> u64 {
        self.as_match().value()
    }

    /// A copy of the word as it was added. See [`OwnedMatch`] for an example.
    pub fn word(&self) -> Vec<u8> {
        self.as_match().word()
    }
}

impl PartialEq for OwnedMatch {
    fn eq(&self, other: &Self) -> bool {
        self.as_match() == other.as_match()
    }
}

impl Eq for OwnedMatch {}

impl fmt::Debug for OwnedMatch {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.as_match().fmt(f)
    }
}
