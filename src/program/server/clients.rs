//! The connected clients, and the bound on all their buffers together.
//!
//! Past half of the bound, no client gets further replies while it has unread ones. Past all of it, those
//! that hold the most and move the least are dropped.

use std::collections::HashMap;
use std::sync::Arc;
use std::sync::atomic::Ordering::{Relaxed, SeqCst};
use std::sync::atomic::{AtomicBool, AtomicU64, AtomicUsize};
use std::time::Instant;

use parking_lot::Mutex;
use tokio::sync::Notify;
use tokio::sync::futures::Notified;

/// So much of each connection is not counted, so ordinary clients never write the shared total.
pub(super) const FREE_BYTES: usize = 64 << 10;
/// A client's bytes weigh by the milliseconds since it last moved any, within these bounds.
const LEAST_WEIGHT: u64 = 50;
const MOST_WEIGHT: u64 = 1000;

#[derive(Default)]
struct Usage {
    /// The requests and replies that the connection holds.
    buffers: AtomicUsize,
    /// The reply that a thread of the pool is writing for it.
    unfinished: AtomicUsize,
    /// In milliseconds since the start.
    moved: AtomicU64,
    is_dropped: AtomicBool,
    wake: Notify,
}

impl Usage {
    fn bytes(&self) -> usize {
        self.buffers.load(Relaxed) + self.unfinished.load(Relaxed)
    }
}

pub(super) struct Clients {
    limit: usize,
    /// It falls only when memory is given back, and not already when a client is told to go.
    held: AtomicUsize,
    usages: Mutex<HashMap<u64, Arc<Usage>>>,
    is_stopping: AtomicBool,
    started: Instant,
    pub(super) accepted: AtomicU64,
    pub(super) refused: AtomicU64,
    pub(super) dropped: AtomicU64,
}

impl Clients {
    pub(super) fn new(limit: usize) -> Arc<Self> {
        Arc::new(Self {
            limit,
            held: AtomicUsize::new(0),
            usages: Mutex::default(),
            is_stopping: AtomicBool::new(false),
            started: Instant::now(),
            accepted: AtomicU64::new(0),
            refused: AtomicU64::new(0),
            dropped: AtomicU64::new(0),
        })
    }

    pub(super) fn add(self: &Arc<Self>) -> Arc<ClientSlot> {
        let (id, usage) = (self.accepted.fetch_add(1, Relaxed) + 1, Arc::<Usage>::default());
        self.usages.lock().insert(id, Arc::clone(&usage));
        Arc::new(ClientSlot { id, usage, clients: Arc::clone(self) })
    }

    pub(super) fn len(&self) -> usize {
        self.usages.lock().len()
    }

    pub(super) fn held(&self) -> usize {
        self.held.load(Relaxed)
    }

    pub(super) fn is_under_pressure(&self) -> bool {
        self.held() > self.limit / 2
    }

    pub(super) fn is_full(&self) -> bool {
        self.held() > self.limit
    }

    /// Tells every client to finish the commands that it has begun.
    pub(super) fn stop(&self) {
        self.is_stopping.store(true, SeqCst);
        for usage in self.usages.lock().values() {
            usage.wake.notify_one();
        }
    }

    pub(super) fn is_stopping(&self) -> bool {
        self.is_stopping.load(SeqCst)
    }

    fn now(&self) -> u64 {
        self.started.elapsed().as_millis() as u64
    }

    fn evict_largest(&self) {
        let (usages, now) = (self.usages.lock(), self.now());
        let staying = || usages.values().filter(|usage| !usage.is_dropped.load(SeqCst));
        let weight = |usage: &&Arc<Usage>| {
            let still_for = now.saturating_sub(usage.moved.load(Relaxed));
            usage.bytes() as u64 * still_for.clamp(LEAST_WEIGHT, MOST_WEIGHT)
        };
        while staying().map(|usage| usage.bytes()).sum::<usize>() > self.limit
            && let Some(usage) = staying().max_by_key(weight)
        {
            usage.is_dropped.store(true, SeqCst);
            usage.wake.notify_one();
            self.dropped.fetch_add(1, Relaxed);
        }
    }
}

/// One client's place. Its work in the pool shares it, so it is given back when all its memory is.
pub(super) struct ClientSlot {
    pub(super) id: u64,
    usage: Arc<Usage>,
    clients: Arc<Clients>,
}

impl ClientSlot {
    /// Says what the connection holds now.
    #[inline]
    pub(super) fn hold(&self, bytes: usize) {
        let counted = bytes.saturating_sub(FREE_BYTES);
        if counted > 0 || self.usage.buffers.load(Relaxed) > 0 {
            self.set(&self.usage.buffers, counted);
        }
    }

    /// Says how long the reply is that the pool is writing.
    pub(super) fn hold_unfinished(&self, bytes: usize) {
        if bytes > 0 || self.usage.unfinished.load(Relaxed) > 0 {
            self.set(&self.usage.unfinished, bytes);
        }
    }

    fn set(&self, part: &AtomicUsize, bytes: usize) {
        self.usage.moved.store(self.clients.now(), Relaxed);
        let before = part.swap(bytes, Relaxed);
        // The sum wraps, so this also subtracts.
        self.clients.held.fetch_add(bytes.wrapping_sub(before), Relaxed);
        if bytes > before && self.clients.is_full() {
            self.clients.evict_largest();
        }
    }

    /// Whether it must not take more memory until others have given theirs back.
    #[inline]
    pub(super) fn must_wait(&self) -> bool {
        self.usage.bytes() > 0 && self.clients.is_full()
    }

    pub(super) fn is_dropped(&self) -> bool {
        self.usage.is_dropped.load(SeqCst)
    }

    /// Its work in the pool is of no use any more.
    pub(super) fn leave(&self) {
        self.usage.is_dropped.store(true, SeqCst);
    }

    /// Ready when the client is dropped or the server stops.
    pub(super) fn notified(&self) -> Notified<'_> {
        self.usage.wake.notified()
    }
}

impl Drop for ClientSlot {
    fn drop(&mut self) {
        self.clients.held.fetch_sub(self.usage.bytes(), Relaxed);
        self.clients.usages.lock().remove(&self.id);
    }
}
