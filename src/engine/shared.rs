//! Words that threads share: one writer at a time, and readers that never wait for it or do its work.

use std::sync::{Arc, Weak};

use crossbeam_utils::CachePadded;
use parking_lot::{Condvar, Mutex, MutexGuard, RwLock};

use super::index::{Index, Outcome, Rebuilder, Snapshot, View, Writer};
use super::plan::Settings;
use super::sync::ArcSwap;
use super::words::Pending;
use crate::Error;

pub(crate) struct Shared(Arc<State>);

struct State {
    /// The newest generation, which readers borrow without a write to memory that they share.
    current: CachePadded<ArcSwap<Index>>,
    /// Locked only to copy or replace the snapshot.
    published: RwLock<Snapshot>,
    writer: Mutex<Writer>,
    /// The threads that are rebuilding.
    keepers: Mutex<Keepers>,
    keeper_done: Condvar,
}

#[derive(Default)]
struct Keepers {
    /// A forked child has the count but not the threads.
    process: u32,
    count: usize,
}

impl Shared {
    pub(crate) fn new(settings: Settings) -> Self {
        Self(Arc::new_cyclic(|state: &Weak<State>| {
            let writer = Writer::new(settings, Some(state.clone()));
            let snapshot = writer.snapshot();
            State {
                current: CachePadded::new(ArcSwap::new(Arc::clone(&snapshot.index))),
                published: RwLock::new(snapshot),
                writer: Mutex::new(writer),
                keepers: Mutex::default(),
                keeper_done: Condvar::new(),
            }
        }))
    }

    /// The published words, to keep.
    pub(crate) fn snapshot(&self) -> Snapshot {
        self.0.published.read().clone()
    }

    /// Lends `body` the published words. This is the cheap way for one query.
    #[inline(always)]
    pub(crate) fn read<R>(&self, body: impl FnOnce(View<'_>) -> R) -> R {
        let index = self.0.current.load();
        body(View::newest(&index))
    }

    /// The memory that the published words take, once a rebuild that queries have asked for is done.
    pub(crate) fn heap_bytes(&self) -> usize {
        let mut keepers = self.0.keepers.lock();
        while keepers.count > 0 && keepers.process == std::process::id() {
            self.0.keeper_done.wait(&mut keepers);
        }
        drop(keepers);
        size_of::<State>() + self.snapshot().heap_bytes()
    }

    /// Waits for the turn to write.
    pub(crate) fn lock(&self) -> WriteGuard<'_> {
        WriteGuard { state: &self.0, writer: self.0.writer.lock() }
    }

    #[cfg(test)]
    pub(crate) fn limit_to(&self, units: usize) {
        self.0.writer.lock().max_units = units;
    }
}

impl State {
    /// Shows readers the writer's words. Returns the snapshot before, which may be slow to drop.
    fn publish(&self, writer: &Writer) -> Snapshot {
        let snapshot = writer.snapshot();
        // The lock covers both ways in, so that no reader sees one of them go back behind the other.
        let mut published = self.published.write();
        snapshot.index.publish(snapshot.version);
        if !Arc::ptr_eq(&snapshot.index, &published.index) {
            self.current.store(Arc::clone(&snapshot.index));
        }
        std::mem::replace(&mut *published, snapshot)
    }

    /// Builds the next generation without the lock, so that neither an update nor a `fork` meets it held.
    /// An update that comes meanwhile finds the rebuild due and does it, and then this one is dropped.
    fn rebuild(&self) {
        let before = self.writer.lock().clone();
        let Some(next) = before.successor() else { return };
        let mut writer = self.writer.lock();
        if writer.is_same_as(&before) {
            *writer = next;
            // `before` keeps the old generation until the lock is released.
            self.publish(&writer);
        }
        drop(writer);
    }
}

/// Counts a thread among the keepers until it is dropped.
struct Keeper(Arc<State>);

impl Drop for Keeper {
    fn drop(&mut self) {
        self.0.keepers.lock().count -= 1;
        self.0.keeper_done.notify_all();
    }
}

impl Rebuilder for State {
    fn start(self: Arc<Self>) {
        {
            let mut keepers = self.keepers.lock();
            if keepers.process != std::process::id() {
                *keepers = Keepers { process: std::process::id(), count: 0 };
            }
            keepers.count += 1;
        }
        let keeper = Keeper(self);
        // If the system refuses a thread, the next update rebuilds.
        let _ = std::thread::Builder::new().name("wordsieve-rebuilder".into()).spawn(move || {
            keeper.0.rebuild();
            drop(keeper);
        });
    }
}

/// The right to update. Readers see nothing of it before [`WriteGuard::publish`], which must follow any update.
pub(crate) struct WriteGuard<'a> {
    state: &'a State,
    writer: MutexGuard<'a, Writer>,
}

impl WriteGuard<'_> {
    /// After this, applying `pending`, whole or in parts, cannot fail.
    pub(crate) fn reserve(&mut self, pending: &mut Pending) -> Result<(), Error> {
        self.writer.make_room(pending)
    }

    /// Applies and clears `pending`: all of it or, with an error, none.
    pub(crate) fn apply(
        &mut self,
        pending: &mut Pending,
        mut each: impl FnMut(Outcome),
    ) -> Result<(), Error> {
        self.writer.apply(pending, |_, outcome| each(outcome))
    }

    /// The words with the updates so far.
    pub(crate) fn snapshot(&self) -> Snapshot {
        self.writer.snapshot()
    }

    /// Shows the updates to readers, all at once. It is quick: a rebuild that is due waits for the drop.
    pub(crate) fn publish(&mut self) {
        self.state.publish(&self.writer);
    }
}

impl Drop for WriteGuard<'_> {
    fn drop(&mut self) {
        if self.writer.tidy() {
            self.publish();
        }
    }
}
