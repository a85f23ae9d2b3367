//! Teddy, the prefilter for a handful of words: byte shuffles look up nibble masks, with no table in memory.
//!
//! Unlike Hyperscan's, it tests the low nibbles of up to six bytes, and takes words one at a time. Words with the
//! same nibbles are one *pattern*. Patterns are dealt into four banks of eight buckets, and a search merges the
//! banks into as few as keep false candidates rare.

use std::sync::atomic::Ordering::{Acquire, Relaxed, Release};
use std::sync::atomic::{AtomicU8, AtomicU32, AtomicU64, AtomicUsize};

use super::rare_bytes::RareBytes;
use crate::engine::words::WordId;

/// A shuffle answers with a byte, and so for eight buckets of words.
pub(crate) const BUCKETS: usize = 8;
/// Each bank has buckets of its own, and costs shuffles of its own.
pub(super) const BANKS: usize = 4;
pub(crate) const MAX_TEDDY_WORDS: usize = 64;
pub(super) const MAX_MASKS: usize = 6;

/// A bit for each bucket of words, a byte for each bank.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Buckets(u32);

impl Buckets {
    pub(crate) const NONE: Self = Self(0);
    pub(crate) const ALL: Self = Self(u32::MAX);

    fn of_bank(self, bank: usize) -> u8 {
        self.0.to_le_bytes()[bank]
    }
}

/// The nibbles of a word that are tested, each by one shuffle.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Nibbles {
    /// Both nibbles of the first one to three bytes.
    Whole { bytes: usize },
    /// The low nibbles of four to six bytes, which tell far more of a letter than the high ones. They are
    /// the last of every `step` bytes, so that the first bytes of two-byte characters are left out.
    Low { bytes: usize, step: usize },
}

impl Nibbles {
    /// The best nibbles for words of at least `shortest` bytes, in characters of `char_bytes`.
    pub(crate) fn for_words(shortest: usize, char_bytes: usize) -> Self {
        let step = if char_bytes == 2 && shortest >= 8 { 2 } else { 1 };
        match shortest {
            ..=3 => Self::Whole { bytes: shortest },
            _ => Self::Low { bytes: (shortest / step).min(MAX_MASKS), step },
        }
    }

    pub(crate) fn count(self) -> usize {
        match self {
            Self::Whole { bytes } => 2 * bytes,
            Self::Low { bytes, .. } => bytes,
        }
    }

    pub(super) fn offset(self, mask: usize) -> usize {
        match self {
            Self::Whole { .. } => mask / 2,
            Self::Low { step, .. } => step * mask + step - 1,
        }
    }

    fn nibble(self, mask: usize, key: &[u8]) -> usize {
        let byte = usize::from(key[self.offset(mask)]);
        let is_high = matches!(self, Self::Whole { .. }) && mask % 2 == 1;
        if is_high { byte >> 4 } else { byte & 15 }
    }
}

/// Sixteen bytes for a shuffle, in which a writer sets bits while readers look on.
#[derive(Default)]
pub(super) struct NibbleTable([AtomicU64; 2]);

impl NibbleTable {
    /// For the writer only.
    #[inline]
    pub(super) fn set(&self, nibble: usize, bit: usize) {
        set_bits(&self.0[nibble / 8], 1 << (8 * (nibble % 8) + bit));
    }

    fn get(&self, nibble: usize) -> u8 {
        (self.0[nibble / 8].load(Relaxed) >> (8 * (nibble % 8))) as u8
    }

    #[inline(always)]
    pub(super) fn load(&self) -> [u64; 2] {
        [self.0[0].load(Relaxed), self.0[1].load(Relaxed)]
    }
}

/// For the writer only. It leaves alone a cache line that has the bits, since readers share it.
#[inline(always)]
pub(super) fn set_bits(slot: &AtomicU64, bits: u64) {
    let old = slot.load(Relaxed);
    if old & bits != bits {
        slot.store(old | bits, Relaxed);
    }
}

/// The first [`MAX_TEDDY_WORDS`] records of a range of lengths.
pub(crate) struct Teddy {
    pub(super) nibbles: Nibbles,
    /// Stops at one more than fits.
    count: AtomicUsize,
    patterns: AtomicUsize,
    /// The first word's [`RareBytes`].
    first: AtomicU64,
    words: [AtomicU32; MAX_TEDDY_WORDS],
    /// Each word's bucket, counted through all banks.
    bucket_of: [AtomicU8; MAX_TEDDY_WORDS],
    /// For each bank and mask: the buckets that allow each nibble.
    tables: [[NibbleTable; MAX_MASKS]; BANKS],
}

impl Teddy {
    pub(crate) fn new(nibbles: Nibbles) -> Self {
        Self {
            nibbles,
            count: AtomicUsize::new(0),
            patterns: AtomicUsize::new(0),
            first: AtomicU64::new(0),
            words: [const { AtomicU32::new(0) }; MAX_TEDDY_WORDS],
            bucket_of: [const { AtomicU8::new(0) }; MAX_TEDDY_WORDS],
            tables: Default::default(),
        }
    }

    /// The number of records, or more than [`MAX_TEDDY_WORDS`].
    #[inline]
    pub(crate) fn count(&self) -> usize {
        self.count.load(Acquire)
    }

    /// At least those of the words that [`Self::count`] has counted.
    #[inline]
    pub(crate) fn patterns(&self) -> usize {
        self.patterns.load(Relaxed)
    }

    /// For the writer only.
    #[inline]
    pub(crate) fn insert(&self, key: &[u8], word: WordId) {
        let number = self.count();
        if number == 0 {
            self.first.store(RareBytes::of(key).to_bits(), Relaxed);
        }
        if number < MAX_TEDDY_WORDS {
            let bucket = self.bucket_that_passes(key).unwrap_or_else(|| self.add_pattern(key));
            self.words[number].store(word.0, Relaxed);
            self.bucket_of[number].store(bucket as u8, Relaxed);
        }
        if number <= MAX_TEDDY_WORDS {
            self.count.store(number + 1, Release);
        }
    }

    fn bucket_that_passes(&self, key: &[u8]) -> Option<usize> {
        for (bank, tables) in self.tables.iter().enumerate() {
            let mut buckets = u8::MAX;
            for (mask, table) in tables[..self.nibbles.count()].iter().enumerate() {
                buckets &= table.get(self.nibbles.nibble(mask, key));
            }
            if buckets != 0 {
                return Some(bank * BUCKETS + buckets.trailing_zeros() as usize);
            }
        }
        None
    }

    /// Returns its bucket.
    fn add_pattern(&self, key: &[u8]) -> usize {
        let bucket = self.patterns() % (BUCKETS * BANKS);
        for (mask, table) in self.tables[bucket / BUCKETS][..self.nibbles.count()].iter().enumerate() {
            table.set(self.nibbles.nibble(mask, key), bucket % BUCKETS);
        }
        self.patterns.store(self.patterns() + 1, Relaxed);
        bucket
    }

    /// The test for the first word alone.
    pub(crate) fn first(&self) -> RareBytes {
        RareBytes::from_bits(self.first.load(Relaxed))
    }

    /// The buckets that hold a record for which `wanted` is true.
    pub(crate) fn buckets(&self, wanted: impl Fn(WordId) -> bool) -> Buckets {
        let Some(words) = self.words.get(..self.count()) else { return Buckets::ALL };
        let mut buckets = Buckets::NONE;
        for (word, bucket) in words.iter().zip(&self.bucket_of) {
            buckets.0 |= u32::from(wanted(WordId(word.load(Relaxed)))) << bucket.load(Relaxed);
        }
        buckets
    }

    /// The nibble masks of the words in `buckets`, with the banks merged into `N`.
    #[inline(always)]
    pub(super) fn masks<const N: usize, const MASKS: usize>(
        &self,
        buckets: Buckets,
    ) -> [[[u64; 2]; MASKS]; N] {
        let mut merged = [[[0; 2]; MASKS]; N];
        for (bank, tables) in self.tables.iter().enumerate().take(self.patterns().div_ceil(BUCKETS)) {
            let wanted = u64::from_le_bytes([buckets.of_bank(bank); 8]);
            for (merged, table) in merged[bank % N].iter_mut().zip(tables) {
                let [low, high] = table.load();
                *merged = [merged[0] | low & wanted, merged[1] | high & wanted];
            }
        }
        merged
    }
}
