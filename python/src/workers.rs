//! Where a search runs: with the GIL, without it, or on threads while the caller listens for Ctrl-C.
//!
//! Threads last for one call, so a forked process misses none.

use std::num::NonZeroUsize;
use std::ops::ControlFlow;
use std::panic::resume_unwind;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::thread;
use std::time::{Duration, Instant};

use pyo3::prelude::*;

use crate::text::OwnedText;

/// A search of up to this many bytes keeps the GIL, since getting it back can take milliseconds.
pub const SHORT_BYTES: usize = 8 << 10;
/// Starting a thread costs about as much as searching this many bytes.
const BYTES_PER_THREAD: usize = 64 << 10;
/// A search of more bytes leaves the calling thread even if it cannot be split, to be interruptible.
const LONG_BYTES: usize = 1 << 20;
const TIME_BETWEEN_SIGNALS: Duration = Duration::from_millis(50);

/// Tells a job that nobody waits for its answer any more.
#[derive(Default)]
pub struct Cancel(AtomicBool);

impl Cancel {
    #[inline]
    pub fn flow(&self) -> ControlFlow<()> {
        if self.0.load(Ordering::Relaxed) { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }
}

/// The size of a call's work, and the threads that it may have.
pub struct Workload {
    pub tasks: usize,
    pub bytes: usize,
    /// `None` stands for all cores.
    pub max_threads: Option<NonZeroUsize>,
}

impl Workload {
    fn threads(&self) -> usize {
        let useful = self.tasks.min(self.bytes / BYTES_PER_THREAD);
        if useful <= 1 {
            return 1;
        }
        let allowed = self.max_threads.or_else(|| thread::available_parallelism().ok());
        allowed.map_or(1, NonZeroUsize::get).min(useful)
    }
}

/// The answer of `job` for one text.
pub fn run_one<T: Send + 'static>(
    py: Python<'_>,
    owned: OwnedText,
    job: impl Fn(&[u8], &Cancel) -> T + Send + Sync + 'static,
) -> PyResult<T> {
    let workload = Workload { tasks: 1, bytes: owned.text().bytes.len(), max_threads: None };
    let mut answers = run(py, &workload, move |_, cancel| job(owned.text().bytes, cancel))?;
    Ok(answers.remove(0))
}

/// The answers of `job` for each task, in order.
///
/// The job owns what it reads. After Ctrl-C the caller can thus leave at once, while the threads wind down.
pub fn run<T: Send + 'static>(
    py: Python<'_>,
    workload: &Workload,
    job: impl Fn(usize, &Cancel) -> T + Send + Sync + 'static,
) -> PyResult<Vec<T>> {
    let queue =
        Queue { job, tasks: workload.tasks, next_task: AtomicUsize::new(0), cancel: Cancel::default() };
    if workload.bytes <= SHORT_BYTES {
        return Ok(queue.run_here());
    }
    let threads = workload.threads();
    if threads == 1 && workload.bytes <= LONG_BYTES {
        return Ok(py.detach(|| queue.run_here()));
    }

    let queue = Arc::new(queue);
    let (sender, receiver) = mpsc::channel();
    let mut workers = Vec::new();
    for _ in 0..threads {
        let (queue, sender) = (Arc::clone(&queue), sender.clone());
        // If the system refuses a thread, the others do its share.
        workers.extend(thread::Builder::new().spawn(move || queue.work(&sender)));
    }
    drop(sender);
    if workers.is_empty() {
        return Ok(py.detach(|| queue.run_here()));
    }

    let mut results = Results { receiver, answers: Vec::with_capacity(workload.tasks) };
    while py.detach(|| results.receive_for(TIME_BETWEEN_SIGNALS)).is_continue() {
        py.check_signals().inspect_err(|_| queue.cancel.0.store(true, Ordering::Relaxed))?;
    }
    for worker in workers {
        worker.join().unwrap_or_else(|panic| resume_unwind(panic));
    }
    results.answers.sort_unstable_by_key(|done| done.task);
    Ok(results.answers.into_iter().map(|done| done.answer).collect())
}

struct Queue<F> {
    job: F,
    tasks: usize,
    next_task: AtomicUsize,
    cancel: Cancel,
}

impl<T, F: Fn(usize, &Cancel) -> T> Queue<F> {
    fn run_here(&self) -> Vec<T> {
        (0..self.tasks).map(|task| (self.job)(task, &self.cancel)).collect()
    }

    fn work(&self, sender: &Sender<Done<T>>) {
        loop {
            let task = self.next_task.fetch_add(1, Ordering::Relaxed);
            if task >= self.tasks
                || sender.send(Done { task, answer: (self.job)(task, &self.cancel) }).is_err()
            {
                return;
            }
        }
    }
}

struct Done<T> {
    task: usize,
    answer: T,
}

struct Results<T> {
    receiver: Receiver<Done<T>>,
    answers: Vec<Done<T>>,
}

impl<T> Results<T> {
    /// Breaks when the last worker has ended.
    fn receive_for(&mut self, time: Duration) -> ControlFlow<()> {
        let deadline = Instant::now() + time;
        loop {
            match self.receiver.recv_timeout(deadline.saturating_duration_since(Instant::now())) {
                Ok(done) => self.answers.push(done),
                Err(RecvTimeoutError::Timeout) => return ControlFlow::Continue(()),
                Err(RecvTimeoutError::Disconnected) => return ControlFlow::Break(()),
            }
        }
    }
}
