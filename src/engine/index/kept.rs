//! Keeps a generation's records alive for an answer, without a reference count that all threads write.

use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, OnceLock};

use crate::engine::memory::Apart;
use crate::engine::words::{Records, Words};

/// More threads than this share counts again, in turns.
const KEEPERS: usize = 32;

static THREADS: AtomicUsize = AtomicUsize::new(0);

thread_local! {
    static KEEPER: usize = THREADS.fetch_add(1, Relaxed) % KEEPERS;
}

/// Keeps records in memory.
#[derive(Clone)]
pub(crate) struct KeptRecords(Arc<Apart<Arc<Words>>>);

impl KeptRecords {
    #[inline]
    pub(crate) fn get(&self) -> Records<'_> {
        self.0.0.view()
    }
}

/// A reference count for each thread that has asked.
#[derive(Default)]
pub(super) struct Keepers([OnceLock<KeptRecords>; KEEPERS]);

impl Keepers {
    #[inline]
    pub(super) fn keep(&self, words: &Arc<Words>) -> KeptRecords {
        let keeper = &self.0[KEEPER.with(|&keeper| keeper)];
        keeper.get_or_init(|| KeptRecords(Arc::new(Apart(Arc::clone(words))))).clone()
    }
}
