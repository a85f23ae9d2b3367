//! Keeps a generation's records alive for an answer, without a reference count that all threads write.

use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, OnceLock};

use crossbeam_utils::CachePadded;

use crate::engine::words::{Records, Words};

/// More threads than this share counts again, in turns.
const SHARDS: usize = 32;

static THREADS: AtomicUsize = AtomicUsize::new(0);

thread_local! {
    static SHARD: usize = THREADS.fetch_add(1, Relaxed) % SHARDS;
}

/// Keeps records in memory.
#[derive(Clone)]
pub(crate) struct KeptRecords(Arc<CachePadded<Arc<Words>>>);

impl KeptRecords {
    #[inline]
    pub(crate) fn get(&self) -> Records<'_> {
        self.0.view()
    }
}

/// A reference count for each thread that has asked.
#[derive(Default)]
pub(super) struct ShardedArc([OnceLock<KeptRecords>; SHARDS]);

impl ShardedArc {
    #[inline]
    pub(super) fn keep(&self, words: &Arc<Words>) -> KeptRecords {
        let shard = &self.0[SHARD.with(|&shard| shard)];
        shard.get_or_init(|| KeptRecords(Arc::new(CachePadded::new(Arc::clone(words))))).clone()
    }
}
