//! The listing of a dictionary.

use std::fmt;

use crate::engine::{Snapshot, WordId};

/// The words and values of a dictionary at one moment, from [`Dictionary::words`](crate::Dictionary::words).
///
/// ```
/// let dictionary = wordsieve::Dictionary::from_iter(["cent", "vine"]);
/// let words = dictionary.words();
/// dictionary.delete("cent");
/// assert_eq!(words.count(), 2);
/// ```
#[derive(Clone)]
pub struct WordIter {
    list: Option<Snapshot>,
    next: WordId,
    left: usize,
}

impl WordIter {
    pub(super) fn new(list: Option<Snapshot>) -> Self {
        Self { left: list.as_ref().map_or(0, Snapshot::len), list, next: WordId::FIRST }
    }
}

impl Iterator for WordIter {
    type Item = (Vec<u8>, u64);

    fn next(&mut self) -> Option<Self::Item> {
        let view = self.list.as_ref()?.view();
        let records = view.records();
        self.left = self.left.checked_sub(1)?;
        let word = view.words_from(self.next).next()?;
        self.next = records.next(word);
        let mut spelling = Vec::new();
        records.write_spelling(word, &mut spelling);
        Some((spelling, records.value(word)))
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        (self.left, Some(self.left))
    }
}

impl ExactSizeIterator for WordIter {}

impl fmt::Debug for WordIter {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("WordIter").field("left", &self.left).finish_non_exhaustive()
    }
}
