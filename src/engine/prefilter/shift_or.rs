//! Shift-or (bitap) on the first bytes of a few words, which tells that a short text has none of them.
//!
//! It takes four instructions for a byte and no set-up. As in Hyperscan's FDR, words are dealt into eight buckets,
//! and a byte of the state holds the buckets that have failed at one offset.

use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicU64, AtomicUsize};

const MOST_BYTES: usize = 8;

pub(crate) struct ShiftOr {
    /// For each byte of text: the buckets that do not have it, at each offset.
    refused: [AtomicU64; 256],
    /// How many bytes of each word are tested: those of the shortest, or fewer.
    tested: AtomicUsize,
    next_bucket: AtomicUsize,
}

impl Default for ShiftOr {
    fn default() -> Self {
        Self {
            refused: [const { AtomicU64::new(u64::MAX) }; 256],
            tested: AtomicUsize::new(MOST_BYTES),
            next_bucket: AtomicUsize::new(0),
        }
    }
}

impl ShiftOr {
    /// For the writer only.
    pub(crate) fn insert(&self, key: &[u8]) {
        let bucket = self.next_bucket.load(Relaxed) % 8;
        self.next_bucket.store(bucket + 1, Relaxed);
        for (offset, &byte) in key.iter().take(MOST_BYTES).enumerate() {
            let entry = &self.refused[usize::from(byte)];
            entry.store(entry.load(Relaxed) & !(1 << (8 * offset + bucket)), Relaxed);
        }
        self.tested.store(self.tested.load(Relaxed).min(key.len()), Relaxed);
    }

    #[inline(always)]
    pub(crate) fn may_match(&self, text: &[u8]) -> bool {
        let (mut failed, mut always_failed) = (u64::MAX, u64::MAX);
        for &byte in text {
            failed = failed << 8 | self.refused[usize::from(byte)].load(Relaxed);
            always_failed &= failed;
        }
        (always_failed >> (8 * (self.tested.load(Relaxed) - 1))) as u8 != u8::MAX
    }
}
