//! Words that threads share: one writer at a time, and readers that never wait for it or do its work.

use std::sync::{Arc, Weak};

use crossbeam_utils::CachePadded;
use parking_lot::RwLock;

use super::index::{Index, Outcome, Rebuilder as _, Snapshot, View, Writer};
use super::plan::Settings;
use super::sync::{ArcSwap, Mutex, MutexGuard};
use super::words::Pending;
use crate::Error;

mod background;
#[cfg(test)]
mod tests;

use background::{RebuildThread, Running};

pub(crate) struct Shared(Arc<State>);

struct State {
    /// The newest generation, which readers borrow without a write to memory that they share.
    current: CachePadded<ArcSwap<Index>>,
    /// Locked only to copy or replace the snapshot.
    published: RwLock<Snapshot>,
    writing: Mutex<Writing>,
    thread: RebuildThread,
}

/// What the write lock guards.
struct Writing {
    writer: Writer,
    rebuild: Option<Running>,
}

impl Shared {
    pub(crate) fn new(settings: Settings) -> Self {
        Self(Arc::new_cyclic(|state: &Weak<State>| {
            let writer = Writer::new(settings, Some(state.clone()));
            let snapshot = writer.snapshot();
            State {
                current: CachePadded::new(ArcSwap::new(Arc::clone(&snapshot.index))),
                published: RwLock::new(snapshot),
                writing: Mutex::new(Writing { writer, rebuild: None }),
                thread: RebuildThread::default(),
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

    /// The memory that the published words take, once a rebuild that is under way is done.
    pub(crate) fn heap_bytes(&self) -> usize {
        self.0.thread.wait();
        size_of::<State>() + self.snapshot().heap_bytes()
    }

    /// Waits for the right to write.
    pub(crate) fn lock(&self) -> WriteGuard<'_> {
        WriteGuard { state: &self.0, writing: self.0.writing.lock(), has_changed: false }
    }

    /// Runs what the rebuild thread runs, whether or not a rebuild is due.
    #[cfg(all(test, loom))]
    pub(super) fn rebuild_now(&self) {
        self.0.rebuild(Writer::begin_forced_rebuild);
    }

    #[cfg(test)]
    pub(crate) fn limit_to(&self, units: usize) {
        self.0.writing.lock().writer.max_units = units;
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
}

/// The right to update. Readers see nothing of it before [`WriteGuard::publish`], which must follow any update.
pub(crate) struct WriteGuard<'a> {
    state: &'a Arc<State>,
    writing: MutexGuard<'a, Writing>,
    has_changed: bool,
}

impl WriteGuard<'_> {
    /// After this, applying `pending`, whole or in parts, cannot fail.
    #[inline]
    pub(crate) fn reserve(&mut self, pending: &mut Pending) -> Result<(), Error> {
        if self.writing.writer.has_room_for(pending) { Ok(()) } else { self.make_room(pending) }
    }

    /// The writer has outrun any rebuild under way, and waits for it.
    #[cold]
    fn make_room(&mut self, pending: &Pending) -> Result<(), Error> {
        self.writing.take_over_rebuild();
        self.writing.writer.make_room(pending)
    }

    /// Applies and clears `pending`: all of it or, with an error, none.
    pub(crate) fn apply(
        &mut self,
        pending: &mut Pending,
        mut each: impl FnMut(Outcome),
    ) -> Result<(), Error> {
        self.reserve(pending).inspect_err(|_| pending.clear())?;
        self.writing.writer.apply_in_room(pending, |_, outcome| {
            self.has_changed |= outcome != Outcome::Unchanged;
            each(outcome);
        });
        Ok(())
    }

    /// The words with the updates so far.
    pub(crate) fn snapshot(&self) -> Snapshot {
        self.writing.writer.snapshot()
    }

    /// Shows the updates to readers, all at once. It is quick: a rebuild that is due waits for the drop.
    pub(crate) fn publish(&mut self) {
        self.state.publish(&self.writing.writer);
    }
}

impl Drop for WriteGuard<'_> {
    fn drop(&mut self) {
        if !self.has_changed || !self.writing.writer.is_rebuild_due() || self.writing.is_rebuilding() {
            return;
        }
        let is_left_to_thread = self.writing.writer.is_large() && Arc::clone(self.state).start();
        if !is_left_to_thread && self.writing.writer.tidy() {
            self.publish();
        }
    }
}
