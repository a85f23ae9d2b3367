//! Puts the tasks' output in order, and holds the input back when the output lags.

use std::collections::VecDeque;
use std::io::{self, Write};
use std::num::NonZeroUsize;

use crossbeam_channel::Sender;
use parking_lot::{Condvar, Mutex, MutexGuard};

use super::failure::Failure;

/// Enough that one slow task does not idle the other threads.
const TASKS_PER_THREAD: usize = 8;
/// No more is read while the tasks under way hold this much input.
const INPUT_BYTES_PER_THREAD: usize = 4 << 20;
/// A task with more output than this waits for its turn and writes as it goes.
const HELD_OUTPUT_BYTES: usize = 4 << 20;

/// A task's place in the output.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Ticket(u64);

struct UnderWay {
    input_bytes: usize,
    /// Set when the task finishes before its turn.
    output: Option<Vec<u8>>,
}

#[derive(Default)]
struct Queue {
    /// The ticket of `tasks[0]`. Only that task's thread writes.
    oldest: u64,
    tasks: VecDeque<UnderWay>,
    input_bytes: usize,
    spare_outputs: Vec<Vec<u8>>,
    has_failed: bool,
}

pub(super) struct Ordered {
    queue: Mutex<Queue>,
    advanced: Condvar,
    sink: Mutex<Box<dyn Write + Send>>,
    threads: usize,
    failures: Sender<Failure>,
}

impl Ordered {
    pub(super) fn new(sink: Box<dyn Write + Send>, threads: NonZeroUsize, failures: Sender<Failure>) -> Self {
        Self {
            queue: Mutex::default(),
            advanced: Condvar::new(),
            sink: Mutex::new(sink),
            threads: threads.get(),
            failures,
        }
    }

    pub(super) fn issue(&self, input_bytes: usize) -> Ticket {
        let mut queue = self.queue.lock();
        queue.input_bytes += input_bytes;
        queue.tasks.push_back(UnderWay { input_bytes, output: None });
        Ticket(queue.oldest + queue.tasks.len() as u64 - 1)
    }

    pub(super) fn is_full(&self) -> bool {
        self.fills(&self.queue.lock())
    }

    fn fills(&self, queue: &Queue) -> bool {
        queue.tasks.len() >= TASKS_PER_THREAD * self.threads
            || queue.input_bytes >= INPUT_BYTES_PER_THREAD * self.threads
    }

    /// Returns false after a failure.
    pub(super) fn wait_for_room(&self) -> bool {
        self.wait_until(|queue| !self.fills(queue))
    }

    fn wait_until(&self, condition: impl Fn(&Queue) -> bool) -> bool {
        let mut queue = self.queue.lock();
        self.advanced.wait_while(&mut queue, |queue| !queue.has_failed && !condition(queue));
        !queue.has_failed
    }

    /// Reports the first failure. Nothing is written after it.
    pub(super) fn fail(&self, failure: Failure) {
        let _ = self.failures.try_send(failure);
        self.queue.lock().has_failed = true;
        self.advanced.notify_all();
    }

    /// Writes and clears `bytes`.
    fn write(&self, bytes: &mut Vec<u8>) {
        let (mut sink, mut rest) = (self.sink.lock(), &bytes[..]);
        loop {
            if rest.is_empty() {
                break;
            }
            match sink.write(rest) {
                Ok(0) => break self.fail(Failure::Write(io::ErrorKind::WriteZero.into())),
                Ok(written) => rest = &rest[written..],
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                // A full pipe that its maker left non-blocking.
                Err(error) if error.kind() == io::ErrorKind::WouldBlock => {
                    std::thread::sleep(std::time::Duration::from_millis(1));
                }
                Err(error) => break self.fail(Failure::Write(error)),
            }
        }
        bytes.clear();
    }
}

/// Where a task puts its output.
pub(crate) struct Output<'a> {
    pub(crate) bytes: &'a mut Vec<u8>,
    ordered: &'a Ordered,
    ticket: Ticket,
}

impl<'a> Output<'a> {
    pub(super) fn new(ordered: &'a Ordered, ticket: Ticket, bytes: &'a mut Vec<u8>) -> Self {
        Self { bytes, ordered, ticket }
    }

    /// Call this now and then: it keeps a huge output from piling up in memory.
    #[inline]
    pub(crate) fn relieve(&mut self) {
        if self.bytes.len() >= HELD_OUTPUT_BYTES {
            self.flush();
        }
    }

    /// Waits until all earlier tasks' output is written, and writes this one's so far.
    #[cold]
    pub(crate) fn flush(&mut self) {
        if self.ordered.wait_until(|queue| queue.oldest == self.ticket.0) {
            self.ordered.write(self.bytes);
        }
        self.bytes.clear();
    }

    /// Ends the whole run with [`Failure::Stopped`].
    pub(crate) fn stop(&self) {
        self.ordered.fail(Failure::Stopped);
    }

    pub(super) fn finish(self) {
        let Self { bytes, ordered, ticket } = self;
        let mut queue = ordered.queue.lock();
        let place = (ticket.0 - queue.oldest) as usize;
        if place > 0 {
            let spare = queue.spare_outputs.pop().unwrap_or_default();
            queue.tasks[place].output = Some(std::mem::replace(bytes, spare));
            return;
        }
        while !queue.has_failed {
            MutexGuard::unlocked(&mut queue, || ordered.write(bytes));
            queue.input_bytes -= queue.tasks.pop_front().map_or(0, |task| task.input_bytes);
            queue.oldest += 1;
            ordered.advanced.notify_all();
            let Some(next) = queue.tasks.front_mut().and_then(|task| task.output.take()) else { break };
            queue.spare_outputs.push(std::mem::replace(bytes, next));
        }
    }
}
