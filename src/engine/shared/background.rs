//! Rebuilds on a thread of their own, while updates and queries go on.
//!
//! The thread copies the live words without the write lock, replays the updates that came meanwhile until few
//! are left, and replays those and switches generations under the lock. The write lock is always taken before a
//! rebuild's own, so a writer that runs out of room can wait for the rebuild and finish it.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;

use parking_lot::Condvar;

use super::{State, Writing};
use crate::engine::index::{Rebuild, Rebuilder, Writer};
use crate::engine::sync::Mutex;

/// A replay of up to this many updates shows that the rebuild has caught up with the writer.
const SHORT_BACKLOG: usize = 64;

type Begin = fn(&mut Writer) -> Option<Rebuild>;

/// A rebuild under way. It is locked while it is worked on, and empty once it has ended.
#[derive(Clone)]
pub(super) struct Running {
    rebuild: Arc<Mutex<Option<Rebuild>>>,
    /// A forked child has the lock but not the thread that would release it.
    process: u32,
}

impl Writing {
    /// Whether a thread of this process is rebuilding. Any other rebuild is forgotten.
    pub(super) fn is_rebuilding(&mut self) -> bool {
        if self.rebuild.as_ref().is_some_and(|running| running.process != std::process::id()) {
            self.forget_rebuild();
        }
        self.rebuild.is_some()
    }

    /// Waits for the rebuild under way, if any, and goes on in its generation. If memory ran out there, this
    /// one stays.
    pub(super) fn take_over_rebuild(&mut self) {
        let running = self.rebuild.take().filter(|running| running.process == std::process::id());
        let rebuild = running.and_then(|running| running.rebuild.lock().take());
        if rebuild.is_none_or(|rebuild| self.writer.finish_rebuild(rebuild).is_err()) {
            self.forget_rebuild();
        }
    }

    fn forget_rebuild(&mut self) {
        self.rebuild = None;
        self.writer.abandon_rebuild();
    }

    fn is_running(&self, running: &Running) -> bool {
        self.rebuild.as_ref().is_some_and(|own| Arc::ptr_eq(&own.rebuild, &running.rebuild))
    }
}

impl State {
    /// Builds the next generation if `begin` starts one, and switches to it. Returns whether it did.
    pub(super) fn rebuild(&self, begin: Begin) -> bool {
        let Some(running) = self.begin_rebuild(begin) else { return false };
        // The first round builds the generation. A backlog that does not shrink after that will not by waiting.
        self.catch_up(&running);
        let mut last_backlog = usize::MAX;
        while let Some(backlog) = self.catch_up(&running)
            && (SHORT_BACKLOG..last_backlog).contains(&backlog)
        {
            last_backlog = backlog;
        }

        let mut writing = self.writing.lock();
        if !writing.is_running(&running) {
            return false;
        }
        let old = writing.writer.snapshot();
        writing.take_over_rebuild();
        let has_switched = !Arc::ptr_eq(&old.index, &writing.writer.snapshot().index);
        self.publish(&writing.writer);
        // The old generation is slow to free, so that comes after the lock.
        drop(writing);
        has_switched
    }

    /// Replays the updates so far without the write lock. Returns their number, unless the rebuild has ended.
    fn catch_up(&self, running: &Running) -> Option<usize> {
        let mut writing = self.writing.lock();
        if !writing.is_running(running) {
            return None;
        }
        let backlog = writing.writer.take_backlog();
        let mut slot = running.rebuild.lock();
        drop(writing);
        // If memory runs out, the slot stays empty.
        let mut rebuild = slot.take()?;
        let updates = rebuild.catch_up(&backlog).ok()?;
        *slot = Some(rebuild);
        Some(updates)
    }

    fn begin_rebuild(&self, begin: Begin) -> Option<Running> {
        let mut writing = self.writing.lock();
        // Only one thread of a process rebuilds, so any rebuild that is known is from before a fork.
        writing.forget_rebuild();
        let rebuild = Arc::new(Mutex::new(Some(begin(&mut writing.writer)?)));
        Some(writing.rebuild.insert(Running { rebuild, process: std::process::id() }).clone())
    }
}

/// The thread that rebuilds, of which a dictionary has one at most.
#[derive(Default)]
pub(super) struct RebuildThread {
    status: parking_lot::Mutex<Status>,
    ended: Condvar,
}

#[derive(Default)]
struct Status {
    /// The process in which the thread runs, if it does.
    runs_in: Option<u32>,
    /// The thread is to look once more whether a rebuild is due.
    is_asked: bool,
}

impl RebuildThread {
    pub(super) fn wait(&self) {
        let mut status = self.status.lock();
        while status.runs_in == Some(std::process::id()) {
            self.ended.wait(&mut status);
        }
    }

    /// Whether there is a request to serve. If not, the thread counts as ended.
    fn take_request(&self) -> bool {
        let mut status = self.status.lock();
        let is_asked = std::mem::take(&mut status.is_asked);
        if !is_asked {
            status.runs_in = None;
            self.ended.notify_all();
        }
        is_asked
    }
}

impl Rebuilder for State {
    fn start(self: Arc<Self>) -> bool {
        let mut status = self.thread.status.lock();
        status.is_asked = true;
        if status.runs_in == Some(std::process::id()) {
            return true;
        }
        let state = Arc::clone(&self);
        let thread = std::thread::Builder::new().name("wordsieve-rebuild".into()).spawn(move || {
            // Deletes that came during one rebuild may have made the next one due.
            let rebuild_all = || while state.rebuild(Writer::begin_rebuild_if_due) {};
            while state.thread.take_request() {
                // The panic has been reported. Those who wait for this thread must still see it end.
                if catch_unwind(AssertUnwindSafe(rebuild_all)).is_err() {
                    state.writing.lock().forget_rebuild();
                }
            }
        });
        status.runs_in = thread.is_ok().then(std::process::id);
        thread.is_ok()
    }
}
