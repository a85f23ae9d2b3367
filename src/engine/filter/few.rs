//! The filter for a handful of words: byte shuffles, with no memory lookups.

use std::sync::atomic::Ordering::{Acquire, Relaxed, Release};
use std::sync::atomic::{AtomicU32, AtomicU64, AtomicUsize};

use crate::engine::words::WordId;

/// How many of a word's first bytes are tested.
pub(crate) const SHUFFLED_BYTES: usize = 4;
pub(crate) const BUCKETS: usize = 8;
pub(crate) const MAX_FEW: usize = 32;

/// A bit for each bucket of words.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Buckets(pub(super) u8);

impl Buckets {
    pub(crate) const NONE: Self = Self(0);
    pub(crate) const ALL: Self = Self(u8::MAX);
}

/// For one byte of the words: which buckets allow each low nibble, and each high nibble.
pub(super) type NibbleTables = [[u8; 16]; 2];

/// A band's first [`MAX_FEW`] records, dealt into buckets.
#[derive(Default)]
pub(crate) struct Few {
    /// Stops at one more than fits.
    count: AtomicUsize,
    words: [AtomicU32; MAX_FEW],
    tables: [[[AtomicU64; 2]; 2]; SHUFFLED_BYTES],
}

impl Few {
    /// The number of records, or more than [`MAX_FEW`].
    #[inline]
    pub(crate) fn count(&self) -> usize {
        self.count.load(Acquire)
    }

    /// For the writer only.
    #[inline]
    pub(crate) fn insert(&self, key: &[u8], word: WordId) {
        let index = self.count();
        if index < MAX_FEW {
            self.words[index].store(word.0, Relaxed);
            for (tables, byte) in self.tables.iter().zip(key) {
                for (table, nibble) in tables.iter().zip([byte & 15, byte >> 4].map(usize::from)) {
                    table[nibble / 8].fetch_or(1 << (8 * (nibble % 8) + index % BUCKETS), Relaxed);
                }
            }
        }
        if index <= MAX_FEW {
            self.count.store(index + 1, Release);
        }
    }

    /// The buckets that hold a record for which `wanted` is true.
    pub(crate) fn buckets(&self, wanted: impl Fn(WordId) -> bool) -> Buckets {
        let Some(words) = self.words.get(..self.count()) else { return Buckets::ALL };
        let bits = words
            .iter()
            .enumerate()
            .map(|(i, word)| u8::from(wanted(WordId(word.load(Relaxed)))) << (i % BUCKETS));
        Buckets(bits.fold(0, |all, bit| all | bit))
    }

    #[cfg_attr(not(target_arch = "x86_64"), allow(dead_code))]
    pub(super) fn tables(&self, byte: usize) -> NibbleTables {
        self.tables[byte].each_ref().map(|[low, high]| {
            (u128::from(high.load(Relaxed)) << 64 | u128::from(low.load(Relaxed))).to_le_bytes()
        })
    }
}
