//! The words that one query has dealt with. Each searcher has its own, so shared states carry no marks.

use crate::engine::memory::Zeroed;
use crate::engine::memory::capacity_bytes;
use crate::engine::memory::compact;
use crate::engine::words::{WordId, Words};

/// A set of records that is cleared in time proportional to its size.
#[derive(Default)]
pub(super) struct Seen {
    /// Large ones are pages that the system hands out when they are first touched.
    bits: Zeroed<u64>,
    members: Vec<WordId>,
}

/// Records are at least two units apart.
#[inline(always)]
fn place(word: WordId) -> (usize, u64) {
    (word.index() / 128, 1 << (word.index() / 2 % 64))
}

impl Seen {
    /// Empties the set and makes room for every record that `words` can ever hold.
    #[inline]
    pub(super) fn reset(&mut self, words: &Words) {
        for word in self.members.drain(..) {
            self.bits[place(word).0] = 0;
        }
        let needed = words.capacity() / 128 + 1;
        if self.bits.len() < needed {
            self.bits = Zeroed::reserve(2 * needed, 0).expect("there is memory for a query");
        }
    }

    pub(super) fn heap_bytes(&self) -> usize {
        self.bits.heap_bytes(self.bits.len() / 2) + capacity_bytes(&self.members)
    }

    #[inline(always)]
    pub(super) fn is_empty(&self) -> bool {
        self.members.is_empty()
    }

    #[inline(always)]
    pub(super) fn contains(&self, word: WordId) -> bool {
        let (slot, bit) = place(word);
        self.bits[slot] & bit != 0
    }

    /// Returns whether the word is new.
    #[inline(always)]
    pub(super) fn insert(&mut self, word: WordId) -> bool {
        let (slot, bit) = place(word);
        let new = self.bits[slot] & bit == 0;
        if new {
            self.bits[slot] |= bit;
            self.members.push(word);
        }
        new
    }

    /// Inserts the items' words, and moves the items whose word was new to the front. Returns their number.
    #[inline]
    pub(super) fn keep_new<T: Copy>(&mut self, items: &mut [T], word_of: impl Fn(&T) -> WordId) -> usize {
        let bits = &mut self.bits[..];
        let kept = compact(items, |item| {
            let (slot, bit) = place(word_of(item));
            let old = bits[slot];
            bits[slot] = old | bit;
            old & bit == 0
        });
        self.members.extend(items[..kept].iter().map(word_of));
        kept
    }
}
