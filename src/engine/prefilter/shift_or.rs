//! Shift-or (bitap) on the first bytes of a few words, which tells that a short text has none of them.
//!
//! It takes five instructions for a byte and no set-up. As in Hyperscan's FDR, words are dealt into eight buckets,
//! and each byte of the state holds the buckets that have failed at one offset. Words end at the last offset.

use std::hint::select_unpredictable;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicU64, AtomicUsize};

/// The state's top byte is spare, so that a step of two bytes keeps the result of both.
const OFFSETS: usize = 7;
/// A bucket tests only as many bytes as its shortest word has, so words up to this long share the last one.
const SHORT_WORD: usize = 3;
const OTHER_BUCKETS: usize = 7;

pub(crate) struct ShiftOr {
    /// For each byte of text: the buckets that do not have it, at each offset.
    refused: [AtomicU64; 256],
    /// The buckets that test each offset, since none of their words starts after it.
    tested: AtomicU64,
    words: AtomicUsize,
}

impl Default for ShiftOr {
    fn default() -> Self {
        Self {
            refused: [const { AtomicU64::new(u64::MAX) }; 256],
            tested: AtomicU64::new(u64::MAX),
            words: AtomicUsize::new(0),
        }
    }
}

impl ShiftOr {
    /// For the writer only.
    pub(crate) fn insert(&self, key: &[u8]) {
        let number = self.words.fetch_add(1, Relaxed);
        let bucket = if key.len() <= SHORT_WORD { OTHER_BUCKETS } else { number % OTHER_BUCKETS };
        let first_offset = OFFSETS.saturating_sub(key.len());
        for offset in 0..OFFSETS {
            let bits = match offset.checked_sub(first_offset) {
                Some(at) => &self.refused[usize::from(key[at])],
                None => &self.tested,
            };
            bits.store(bits.load(Relaxed) & !(1 << (8 * offset + bucket)), Relaxed);
        }
    }

    #[inline(always)]
    pub(crate) fn may_match(&self, text: &[u8]) -> bool {
        let tested = self.tested.load(Relaxed) & u64::MAX >> 8;
        let refused = |byte: u8| self.refused[usize::from(byte)].load(Relaxed) & tested;
        let (odd, pairs) = text.as_rchunks();
        let mut failed = tested | u64::MAX << (8 * OFFSETS);
        if let Some(&first) = text.first() {
            failed = select_unpredictable(odd.is_empty(), failed, failed << 8 | refused(first));
        }
        let mut always_failed = failed;
        for &[first, second] in pairs {
            failed = failed << 16 | (refused(first) << 8 | refused(second));
            always_failed &= failed;
        }
        always_failed >> (8 * (OFFSETS - 1)) != u64::from(u16::MAX)
    }
}
