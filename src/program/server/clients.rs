//! The connected clients, and the bound on all their buffers together.
//!
//! Past half of the bound, no client gets further replies while it has unread ones. Past all of it, those
//! that hold the most and move the least are dropped.

use std::collections::BTreeMap;
use std::sync::Arc;
use std::sync::atomic::Ordering::{Relaxed, SeqCst};
use std::sync::atomic::{AtomicBool, AtomicU64, AtomicUsize};
use std::time::Instant;

use parking_lot::Mutex;
use tokio::sync::Notify;
use tokio::sync::futures::Notified;

use super::client_list::{ClientSummary, Peer, Profile};
use super::log::limited;

/// So much of each connection is not counted, so ordinary clients never write the shared total.
pub(super) const FREE_BYTES: usize = 64 << 10;
/// A client's bytes weigh by the milliseconds since it last moved any, within these bounds.
const LEAST_WEIGHT: u64 = 50;
const MOST_WEIGHT: u64 = 1000;

/// What other threads see of one client. Times are in milliseconds since the start.
struct Client {
    peer: Peer,
    connected: u64,
    last_command: AtomicU64,
    commands: AtomicU64,
    profile: Mutex<Profile>,
    /// The requests and replies that the connection holds.
    buffers: AtomicUsize,
    /// The reply that a thread of the pool is writing for it.
    unfinished: AtomicUsize,
    moved: AtomicU64,
    is_dropped: AtomicBool,
    wake: Notify,
}

impl Client {
    fn new(peer: Peer, now: u64) -> Self {
        Self {
            peer,
            connected: now,
            last_command: AtomicU64::new(now),
            commands: AtomicU64::new(0),
            profile: Mutex::default(),
            buffers: AtomicUsize::new(0),
            unfinished: AtomicUsize::new(0),
            moved: AtomicU64::new(0),
            is_dropped: AtomicBool::new(false),
            wake: Notify::new(),
        }
    }

    fn summary(&self, id: u64, now: u64) -> ClientSummary {
        ClientSummary {
            id,
            peer: self.peer,
            profile: self.profile.lock().clone(),
            age_seconds: now.saturating_sub(self.connected) / 1000,
            idle_seconds: now.saturating_sub(self.last_command.load(Relaxed)) / 1000,
            commands: self.commands.load(Relaxed),
            buffer_bytes: self.bytes(),
        }
    }

    fn bytes(&self) -> usize {
        self.buffers.load(Relaxed) + self.unfinished.load(Relaxed)
    }
}

pub(super) struct Clients {
    limit: usize,
    /// It falls only when memory is given back, and not already when a client is told to go.
    held: AtomicUsize,
    connected: Mutex<BTreeMap<u64, Arc<Client>>>,
    is_stopping: AtomicBool,
    started: Instant,
    pub(super) accepted: AtomicU64,
    pub(super) refused: AtomicU64,
    pub(super) dropped: AtomicU64,
    pub(super) wrong_passwords: AtomicU64,
}

impl Clients {
    pub(super) fn new(limit: usize) -> Arc<Self> {
        Arc::new(Self {
            limit,
            held: AtomicUsize::new(0),
            connected: Mutex::default(),
            is_stopping: AtomicBool::new(false),
            started: Instant::now(),
            accepted: AtomicU64::new(0),
            refused: AtomicU64::new(0),
            dropped: AtomicU64::new(0),
            wrong_passwords: AtomicU64::new(0),
        })
    }

    pub(super) fn add(self: &Arc<Self>, peer: Peer) -> Arc<ClientSlot> {
        let (id, client) = (self.accepted.fetch_add(1, Relaxed) + 1, Arc::new(Client::new(peer, self.now())));
        self.connected.lock().insert(id, Arc::clone(&client));
        Arc::new(ClientSlot { id, client, clients: Arc::clone(self) })
    }

    pub(super) fn len(&self) -> usize {
        self.connected.lock().len()
    }

    /// The oldest comes first.
    pub(super) fn summaries(&self) -> Vec<ClientSummary> {
        let now = self.now();
        self.connected.lock().iter().map(|(&id, client)| client.summary(id, now)).collect()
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
        for client in self.connected.lock().values() {
            client.wake.notify_one();
        }
    }

    pub(super) fn is_stopping(&self) -> bool {
        self.is_stopping.load(SeqCst)
    }

    fn now(&self) -> u64 {
        self.started.elapsed().as_millis() as u64
    }

    fn evict_largest(&self) {
        let (connected, now) = (self.connected.lock(), self.now());
        let staying = || connected.values().filter(|client| !client.is_dropped.load(SeqCst));
        let weight = |client: &&Arc<Client>| {
            let still_for = now.saturating_sub(client.moved.load(Relaxed));
            client.bytes() as u64 * still_for.clamp(LEAST_WEIGHT, MOST_WEIGHT)
        };
        while staying().map(|client| client.bytes()).sum::<usize>() > self.limit
            && let Some(client) = staying().max_by_key(weight)
        {
            client.is_dropped.store(true, SeqCst);
            client.wake.notify_one();
            self.dropped.fetch_add(1, Relaxed);
            limited!(warn, peer = %client.peer, bytes = client.bytes(), "a client is dropped: --max-client-buffers is reached");
        }
    }
}

/// One client's place. Its work in the pool shares it, so it is given back when all its memory is.
pub(super) struct ClientSlot {
    pub(super) id: u64,
    client: Arc<Client>,
    clients: Arc<Clients>,
}

impl ClientSlot {
    pub(super) fn peer(&self) -> Peer {
        self.client.peer
    }

    pub(super) fn summary(&self) -> ClientSummary {
        self.client.summary(self.id, self.clients.now())
    }

    pub(super) fn show_profile(&self, profile: &Profile) {
        self.client.profile.lock().clone_from(profile);
    }

    /// For the connection's own thread.
    #[inline]
    pub(super) fn count_commands(&self, count: u64) {
        self.client.commands.store(self.client.commands.load(Relaxed) + count, Relaxed);
        self.client.last_command.store(self.clients.now(), Relaxed);
    }

    /// Says what the connection holds now.
    #[inline]
    pub(super) fn hold(&self, bytes: usize) {
        let counted = bytes.saturating_sub(FREE_BYTES);
        if counted > 0 || self.client.buffers.load(Relaxed) > 0 {
            self.set(&self.client.buffers, counted);
        }
    }

    /// Says how long the reply is that the pool is writing.
    pub(super) fn hold_unfinished(&self, bytes: usize) {
        if bytes > 0 || self.client.unfinished.load(Relaxed) > 0 {
            self.set(&self.client.unfinished, bytes);
        }
    }

    fn set(&self, part: &AtomicUsize, bytes: usize) {
        self.client.moved.store(self.clients.now(), Relaxed);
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
        self.client.bytes() > 0 && self.clients.is_full()
    }

    pub(super) fn is_dropped(&self) -> bool {
        self.client.is_dropped.load(SeqCst)
    }

    /// Its work in the pool is of no use any more.
    pub(super) fn leave(&self) {
        self.client.is_dropped.store(true, SeqCst);
    }

    /// Ready when the client is dropped or the server stops.
    pub(super) fn notified(&self) -> Notified<'_> {
        self.client.wake.notified()
    }
}

impl Drop for ClientSlot {
    fn drop(&mut self) {
        self.clients.held.fetch_sub(self.client.bytes(), Relaxed);
        self.clients.connected.lock().remove(&self.id);
    }
}
