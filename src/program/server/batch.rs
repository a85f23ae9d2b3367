//! Commands that have arrived together. Their updates share a commit and show to others all at once.

use std::collections::VecDeque;
use std::sync::Arc;

use parking_lot::Mutex;

use super::resp::{Read, Refusal, Replies, Resp};
use super::state::Update;
use super::transfer::Dump;
use super::updater::Work;

/// About the memory that a queued command takes beyond its bytes.
pub(super) const STEP_BYTES: usize = 128;

/// What one reply needs.
pub(super) enum Step {
    Done(Replies),
    Read(Read, Resp),
    /// The next piece of this dump.
    Dump(Arc<Mutex<Dump>>),
    /// The next of the batch's updates.
    Update,
}

impl Step {
    pub(super) fn status(status: &'static str) -> Self {
        Self::Done(Replies::with(|reply| reply.status(status)))
    }

    pub(super) fn refused(refusal: &Refusal) -> Self {
        Self::Done(Replies::with(|reply| reply.refusal(refusal)))
    }
}

#[derive(Default)]
pub(super) struct CommandBatch {
    pub(super) steps: VecDeque<Step>,
    pub(super) work: Work,
    /// About the memory that all this keeps in use.
    pub(super) bytes: usize,
}

impl CommandBatch {
    #[inline]
    pub(super) fn push(&mut self, step: Step) {
        self.bytes += STEP_BYTES;
        if let Step::Done(reply) = &step {
            self.bytes += reply.bytes.len();
        }
        self.steps.push_back(step);
    }

    pub(super) fn push_update(&mut self, update: Update) {
        self.work.groups.push([update].into());
        self.push(Step::Update);
    }

    /// Appends the commands of a transaction, and the start of the array that holds their replies.
    pub(super) fn push_transaction(&mut self, queued: Self) {
        self.push(Step::Done(Replies::with(|reply| reply.array(queued.steps.len()))));
        self.steps.extend(queued.steps);
        self.bytes += queued.bytes;
        if !queued.work.groups.is_empty() {
            self.work.groups.push(queued.work.groups.into_iter().flatten().collect());
        }
    }

    /// The updates, if there are any, with the places between them where reads come.
    #[inline]
    pub(super) fn take_work(&mut self) -> Option<Work> {
        if self.work.groups.is_empty() {
            return None;
        }
        let (mut work, mut updates) = (std::mem::take(&mut self.work), 0);
        for step in &self.steps {
            match step {
                Step::Update => updates += 1,
                Step::Read(..) | Step::Dump(_) if work.reads_after.last() != Some(&updates) => {
                    work.reads_after.push(updates);
                }
                _ => {}
            }
        }
        Some(work)
    }
}
