//! A count that many threads raise without sharing a cache line.

use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicU64, AtomicUsize};

const SHARDS: usize = 32;

/// Two lines, since processors fetch them in pairs.
#[derive(Default)]
#[repr(align(128))]
struct Shard(AtomicU64);

#[derive(Default)]
pub(super) struct ShardedCounter([Shard; SHARDS]);

impl ShardedCounter {
    #[inline]
    pub(super) fn add(&self, count: u64) {
        static THREADS: AtomicUsize = AtomicUsize::new(0);
        thread_local!(static OWN: usize = THREADS.fetch_add(1, Relaxed) % SHARDS);
        self.0[OWN.with(|own| *own)].0.fetch_add(count, Relaxed);
    }

    pub(super) fn sum(&self) -> u64 {
        self.0.iter().map(|shard| shard.0.load(Relaxed)).sum()
    }
}
