//! Takes all the updates that are waiting, and commits them together.

use std::collections::VecDeque;
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use anyhow::Context;
use crossbeam_channel::RecvTimeoutError;

use super::channel::{Committed, Message, Submission, UpdateReceiver, Work};
use super::replica::Replica;
use crate::Builder;
use crate::program::server::log::limited;
use crate::program::server::resp::Refusal;
use crate::program::server::settings::Settings;
use crate::program::server::state::{Capacity, Done, Draft, Headroom, Rejection, Update};
use crate::program::server::store::{Busy, Failure, Intent};

const MAINTAIN_EVERY: Duration = Duration::from_millis(500);
/// A commit takes no further submission once it has this much, which bounds its working memory.
const COMMIT_GROUPS: usize = 8192;
const COMMIT_BYTES: usize = 1 << 20;

struct Updater {
    replica: Replica,
    capacity: Capacity,
    base: Builder,
}

/// The thread ends when the channel is closed, with the result of closing the store.
pub(crate) fn spawn(
    replica: Replica,
    receiver: UpdateReceiver,
    settings: &Settings,
) -> anyhow::Result<JoinHandle<anyhow::Result<()>>> {
    let capacity =
        Capacity { dictionaries: settings.limits.dictionaries, bytes: settings.limits.memory_bytes };
    let updater = Updater { replica, capacity, base: settings.base.clone() };
    let thread = thread::Builder::new().name("updater".to_owned());
    thread.spawn(move || updater.run(&receiver)).context("cannot start a thread")
}

impl Updater {
    fn run(mut self, UpdateReceiver(messages): &UpdateReceiver) -> anyhow::Result<()> {
        let (mut is_open, mut next_maintenance) = (true, Instant::now() + MAINTAIN_EVERY);
        while is_open {
            let first = messages.recv_deadline(next_maintenance);
            is_open = !matches!(first, Err(RecvTimeoutError::Disconnected));
            let (mut submissions, mut groups, mut bytes) = (Vec::new(), 0, 0);
            for message in first.into_iter().chain(messages.try_iter()) {
                match message {
                    Message::Submission(submission) => {
                        groups += submission.work.groups.len();
                        bytes += submission.work.argument_bytes();
                        submissions.push(submission);
                    }
                    Message::StoreChanged => {}
                    Message::Close => is_open = false,
                }
                if groups >= COMMIT_GROUPS || bytes >= COMMIT_BYTES {
                    break;
                }
            }
            if !submissions.is_empty() {
                self.serve(submissions);
            } else if self.replica.is_behind() {
                // The replica reports a failure, and the next poll tries again.
                let _ = self.replica.catch_up(Intent::Read);
            }
            if is_open && Instant::now() >= next_maintenance {
                self.replica.maintain();
                next_maintenance = Instant::now() + MAINTAIN_EVERY;
            }
        }
        self.replica.close()
    }

    fn serve(&mut self, submissions: Vec<Submission>) {
        match self.commit(&submissions) {
            Ok(results) => {
                for (submission, committed) in submissions.into_iter().zip(results) {
                    let _ = submission.done.send(Ok(committed));
                }
            }
            // One client's words that do not fit are no reason to refuse the others'.
            Err(Failure::NoRoom(_)) if submissions.len() > 1 => {
                for submission in submissions {
                    self.serve(vec![submission]);
                }
            }
            Err(failure) => {
                self.replica.published().status.lock().failed_commits += 1;
                // The replica logs the store's failures.
                match &failure {
                    Failure::NoRoom(cause) => limited!(error, "updates are failing: {cause}"),
                    Failure::Unchanged(cause) if cause.is::<Busy>() => {
                        limited!(warn, "an update is refused: {cause}")
                    }
                    _ => {}
                }
                let refusal = Refusal::new(failure);
                for submission in submissions {
                    let _ = submission.done.send(Err(refusal.clone()));
                }
            }
        }
    }

    /// Whether `--max-memory` would refuse some of these as things stand.
    fn lacks_memory_for(&self, submissions: &[Submission]) -> bool {
        if self.capacity.bytes.is_none() {
            return false;
        }
        let mut trial = Draft::new(self.replica.catalog(), self.capacity, &self.base);
        let mut groups = submissions.iter().flat_map(|submission| &submission.work.groups);
        groups.any(|group| matches!(trial.admit(group, 0), Err(Rejection::Memory { .. })))
    }

    fn commit(&mut self, submissions: &[Submission]) -> Result<Vec<Committed>, Failure> {
        let mut updates = submissions.iter().flat_map(|submission| &submission.work.groups).flatten();
        drop(Headroom::for_updates(updates.clone())?);
        let intent =
            if updates.all(|update| matches!(update, Update::Sync)) { Intent::Read } else { Intent::Write };
        self.replica.catch_up(intent).map_err(Failure::Unchanged)?;
        if self.lacks_memory_for(submissions) {
            self.replica.finish_rebuilds();
        }

        let mut draft = Draft::new(self.replica.catalog(), self.capacity, &self.base);
        let (mut results, mut marks) = (Vec::new(), Vec::new());
        for submission in submissions {
            let outcomes = draft_work(&mut draft, &submission.work, &mut marks);
            results.push(Committed { outcomes, catalogs: VecDeque::new() });
        }
        let changes = draft.into_changes().inspect_err(|_| self.replica.release())?;
        let mut catalogs = self.replica.commit(&changes, &marks)?.into_iter();

        let mut status = self.replica.published().status.lock();
        status.commits += u64::from(intent == Intent::Write);
        for (submission, committed) in submissions.iter().zip(&mut results) {
            committed.catalogs.extend(catalogs.by_ref().take(submission.work.reads_after.len()));
            for outcome in &committed.outcomes {
                if let Ok(Done::Changed(words)) = outcome {
                    status.changed_words += *words as u64;
                }
            }
        }
        Ok(results)
    }
}

/// Returns each update's outcome, and adds to `marks` the number of changes that each read must see.
fn draft_work(draft: &mut Draft<'_>, work: &Work, marks: &mut Vec<usize>) -> VecDeque<Result<Done, Refusal>> {
    let mut outcomes = VecDeque::new();
    let mut reads_after = work.reads_after.iter().copied().peekable();
    for group in &work.groups {
        let reads_until = |updates: usize| work.reads_after.partition_point(|&after| after <= updates);
        let reads_inside = reads_until(outcomes.len() + group.len() - 1) - reads_until(outcomes.len());
        let admitted = draft.admit(group, reads_inside);
        if let Err(rejection) = &admitted {
            limited!(warn, "an update is refused: {rejection}");
        }
        for update in group {
            if reads_after.next_if_eq(&outcomes.len()).is_some() {
                marks.push(draft.mark());
            }
            outcomes.push_back(admitted.clone().and_then(|()| draft.take(update)).map_err(refusal));
        }
    }
    if reads_after.next().is_some() {
        marks.push(draft.mark());
    }
    outcomes
}

fn refusal(rejection: Rejection) -> Refusal {
    match rejection {
        Rejection::Memory { .. } | Rejection::WorkingMemory { .. } => Refusal::with_code("OOM", rejection),
        _ => Refusal::new(rejection),
    }
}
