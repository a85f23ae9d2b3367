//! The threads for commands that are too much work for a connection's own thread.
//!
//! There are two size classes, so that a medium command never waits behind a heavy one. In each, the client
//! that has had the least time goes first.

use std::collections::BTreeMap;
use std::num::NonZeroUsize;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::time::{Duration, Instant};

use anyhow::Context;
use parking_lot::{Condvar, Mutex};
use tokio::sync::oneshot;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum SizeClass {
    Medium,
    Heavy,
}

/// The time that a client has had in each size class, on that size class's clock.
#[derive(Clone, Copy, Default)]
pub(super) struct Share([Duration; 2]);

pub(super) struct Finished<T> {
    pub(super) result: T,
    pub(super) share: Share,
}

type Task = Box<dyn FnOnce() + Send>;

/// A connection has one task at a time, which bounds the queue.
#[derive(Default)]
struct Queue {
    /// By the time that the client has had, and then by arrival.
    tasks: BTreeMap<(Duration, u64), Task>,
    arrivals: u64,
    /// The share of the last task to start. A client that was idle starts from here, and saves nothing up.
    clock: Duration,
    is_closed: bool,
}

#[derive(Default)]
struct Waiting {
    queue: Mutex<Queue>,
    has_tasks: Condvar,
}

impl Waiting {
    fn next(&self) -> Option<Task> {
        let mut queue = self.queue.lock();
        while !queue.is_closed {
            if let Some(((share, _), task)) = queue.tasks.pop_first() {
                queue.clock = share;
                return Some(task);
            }
            self.has_tasks.wait(&mut queue);
        }
        None
    }
}

/// Dropping it takes a task that has not started out of the queue, and so frees its text.
pub(super) struct Ticket<T> {
    pub(super) finished: oneshot::Receiver<Finished<T>>,
    waiting: Arc<Waiting>,
    place: (Duration, u64),
}

impl<T> Drop for Ticket<T> {
    fn drop(&mut self) {
        // Bound to a name, so that it is freed after the lock is released.
        let _task = self.waiting.queue.lock().tasks.remove(&self.place);
    }
}

pub(super) struct Pool([Arc<Waiting>; 2]);

impl Pool {
    pub(super) fn new(threads_per_class: NonZeroUsize) -> anyhow::Result<Self> {
        let pool = Self(Default::default());
        for (class, name) in pool.0.iter().zip(["medium", "heavy"]) {
            for _ in 0..threads_per_class.get() {
                let class = Arc::clone(class);
                let work = move || {
                    while let Some(task) = class.next() {
                        // A panic closes that client's connection, and the thread goes on.
                        let _ = catch_unwind(AssertUnwindSafe(task));
                    }
                };
                std::thread::Builder::new()
                    .name(name.to_owned())
                    .spawn(work)
                    .context("cannot start a thread")?;
            }
        }
        Ok(pool)
    }

    pub(super) fn run<T: Send + 'static>(
        &self,
        class: SizeClass,
        mut share: Share,
        work: impl FnOnce() -> T + Send + 'static,
    ) -> Ticket<T> {
        let (done, finished) = oneshot::channel();
        let waiting = &self.0[class as usize];
        let mut queue = waiting.queue.lock();
        let had = share.0[class as usize].max(queue.clock);
        let task = move || {
            let started = Instant::now();
            let result = work();
            share.0[class as usize] = had + started.elapsed();
            let _ = done.send(Finished { result, share });
        };
        queue.arrivals += 1;
        let place = (had, queue.arrivals);
        queue.tasks.insert(place, Box::new(task));
        waiting.has_tasks.notify_one();
        Ticket { finished, waiting: Arc::clone(waiting), place }
    }
}

impl Drop for Pool {
    fn drop(&mut self) {
        for class in &self.0 {
            class.queue.lock().is_closed = true;
            class.has_tasks.notify_all();
        }
    }
}
