//! Runs tasks on worker threads and writes their output in order.
//!
//! The workers take turns to lead. The leader reads input and cuts it into tasks, passes the lead on, and
//! runs the first task itself while its bytes are still in the cache. Whoever finishes the oldest task
//! writes. So no thread only reads or only writes, and none waits for input while it owes output.

mod failure;
mod output;
#[cfg(test)]
mod tests;

use std::io::Write;
use std::num::NonZeroUsize;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::thread;

use crossbeam_channel::{Receiver, Sender, bounded, select_biased, unbounded};

pub(crate) use failure::Failure;
pub(crate) use output::Output;
use output::{Ordered, Ticket};

/// A batch of fewer bytes, with no input behind it, is done by the leader: waking a thread costs more.
pub(crate) const SMALL_BATCH: usize = 16 << 10;

/// The serial part of the work.
pub(crate) trait Producer: Send + 'static {
    type Task: Task;

    /// Whether [`Self::produce`] is sure not to wait for input.
    fn is_ready(&self) -> bool;

    /// Reads at most once, and appends the tasks that result. Returns whether more may follow.
    fn produce(&mut self, tasks: &mut Vec<Self::Task>) -> bool;
}

/// The parallel part. Tasks start in order, so one may wait for an earlier one.
pub(crate) trait Task: Send + 'static {
    /// What a thread keeps from one task to the next.
    type Scratch: Default;

    /// The bytes of input that the task holds in memory.
    fn bytes(&self) -> usize;

    fn run(self, scratch: &mut Self::Scratch, output: &mut Output<'_>);
}

/// The right to produce. The queue closes when it is dropped.
struct Lead<P: Producer> {
    producer: P,
    queue: Sender<(Ticket, P::Task)>,
    /// Where the next leader picks this up.
    pass_on: Sender<Box<Self>>,
    finished: Sender<P>,
}

struct Worker<P: Producer> {
    leads: Receiver<Box<Lead<P>>>,
    queue: Receiver<(Ticket, P::Task)>,
    ordered: Arc<Ordered>,
    is_alone: bool,
    scratch: <P::Task as Task>::Scratch,
    bytes: Vec<u8>,
}

/// Runs `producer` to its end and gives it back once all output is written.
///
/// A failure returns at once and leaves the workers behind, since one may be waiting for input.
pub(crate) fn run<P: Producer>(
    producer: P,
    threads: NonZeroUsize,
    sink: impl Write + Send + 'static,
) -> Result<P, Failure> {
    let (fail, failures) = bounded(1);
    let ordered = Arc::new(Ordered::new(Box::new(sink), threads, fail));
    // `Ordered` bounds the tasks that are under way, and with them this queue.
    let ((queue_in, queue), (pass_on, leads), (finished, result)) = (unbounded(), bounded(1), bounded(1));
    let (alive, all_ended) = bounded::<()>(0);
    for started in 0..threads.get() {
        let (leads, queue, ordered, alive) =
            (leads.clone(), queue.clone(), Arc::clone(&ordered), alive.clone());
        let spawned = thread::Builder::new().name("worker".to_owned()).spawn(move || {
            let (is_alone, scratch) = (threads.get() == 1, Default::default());
            let mut worker = Worker::<P> { leads, queue, ordered, is_alone, scratch, bytes: Vec::new() };
            if catch_unwind(AssertUnwindSafe(|| worker.work())).is_err() {
                worker.ordered.fail(Failure::Panic);
            }
            drop(alive);
        });
        match spawned {
            Err(error) if started == 0 => return Err(Failure::Spawn(error)),
            Err(_) => break,
            Ok(_) => {}
        }
    }
    drop(alive);
    Box::new(Lead { producer, queue: queue_in, pass_on, finished }).pass_on();
    select_biased! {
        recv(failures) -> failure => Err(failure.unwrap_or(Failure::Panic)),
        recv(all_ended) -> _ => failures.try_recv().map_or_else(|_| result.recv().map_err(|_| Failure::Panic), Err),
    }
}

impl<P: Producer> Lead<P> {
    fn pass_on(self: Box<Self>) {
        let _ = self.pass_on.clone().send(self);
    }
}

impl<P: Producer> Worker<P> {
    fn work(&mut self) {
        // The lead comes first, so that reading overlaps with the pieces of a large query.
        loop {
            select_biased! {
                recv(self.leads) -> lead => match lead {
                    Ok(lead) => self.lead(lead),
                    Err(_) => break,
                },
                recv(self.queue) -> task => match task {
                    Ok(task) => self.run(task),
                    Err(_) => break,
                },
            }
        }
        while self.run_queued() {}
    }

    fn lead(&mut self, mut lead: Box<Lead<P>>) {
        let mut tasks = Vec::new();
        loop {
            let must_help =
                |this: &Self| this.is_alone || this.ordered.is_full() || !lead.producer.is_ready();
            while !self.queue.is_empty() && must_help(self) {
                self.run_queued();
            }
            if !self.ordered.wait_for_room() {
                return;
            }
            let goes_on = lead.producer.produce(&mut tasks);
            let is_small = tasks.iter().map(Task::bytes).sum::<usize>() < SMALL_BATCH;
            let stays = self.is_alone || tasks.is_empty() || (is_small && !lead.producer.is_ready());

            let mut issued = tasks.drain(..).map(|task| (self.ordered.issue(task.bytes()), task));
            let own = if self.queue.is_empty() { issued.next() } else { None };
            issued.for_each(|task| drop(lead.queue.send(task)));
            if goes_on && stays {
                own.into_iter().for_each(|task| self.run(task));
                continue;
            }
            if goes_on {
                lead.pass_on();
            } else {
                let _ = lead.finished.send(lead.producer);
            }
            match own {
                Some(task) => self.run(task),
                None => drop(self.run_queued()),
            }
            return;
        }
    }

    fn run_queued(&mut self) -> bool {
        self.queue.try_recv().map(|task| self.run(task)).is_ok()
    }

    fn run(&mut self, (ticket, task): (Ticket, P::Task)) {
        let mut output = Output::new(&self.ordered, ticket, &mut self.bytes);
        task.run(&mut self.scratch, &mut output);
        output.finish();
    }
}
