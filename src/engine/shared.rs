//! Words that threads share: one writer at a time, and readers that never wait for it.

use parking_lot::{Mutex, MutexGuard, RwLock};

use super::index::{Outcome, Settings, Snapshot, View, Writer};
use super::words::Pending;
use crate::Error;

pub(crate) struct Shared {
    writer: Mutex<Writer>,
    /// Locked only to copy or replace the snapshot.
    published: RwLock<Snapshot>,
}

impl Shared {
    pub(crate) fn new(settings: Settings) -> Self {
        let writer = Writer::new(settings);
        Self { published: RwLock::new(writer.snapshot()), writer: Mutex::new(writer) }
    }

    /// The published words, to keep.
    pub(crate) fn snapshot(&self) -> Snapshot {
        self.published.read().clone()
    }

    /// Lends `body` the published words. This is the cheap way for one query.
    #[inline]
    pub(crate) fn read<R>(&self, body: impl FnOnce(View<'_>) -> R) -> R {
        let snapshot = self.snapshot();
        if snapshot.wastes_time() {
            self.lock().publish();
        }
        body(snapshot.view())
    }

    /// The memory that the published words take.
    pub(crate) fn heap_bytes(&self) -> usize {
        self.snapshot().heap_bytes()
    }

    /// Waits for the turn to write.
    pub(crate) fn lock(&self) -> Turn<'_> {
        Turn { shared: self, writer: self.writer.lock() }
    }

    #[cfg(test)]
    pub(crate) fn limit_to(&self, units: usize) {
        self.writer.lock().max_units = units;
    }
}

/// The right to update. Readers see nothing of it before [`Turn::publish`], which must follow any update.
pub(crate) struct Turn<'a> {
    shared: &'a Shared,
    writer: MutexGuard<'a, Writer>,
}

impl Turn<'_> {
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
        self.writer.apply(pending, |_, outcome| each(outcome)).map(drop)
    }

    /// The words with the updates so far.
    pub(crate) fn snapshot(&self) -> Snapshot {
        self.writer.snapshot()
    }

    /// Shows the updates to readers, all at once. It is quick: a rebuild that is due waits for the drop.
    pub(crate) fn publish(&mut self) {
        // Bound to a name, so that an old generation is freed after the lock is released.
        let _previous = std::mem::replace(&mut *self.shared.published.write(), self.writer.snapshot());
    }
}

impl Drop for Turn<'_> {
    fn drop(&mut self) {
        if self.writer.tidy() {
            self.publish();
        }
    }
}
