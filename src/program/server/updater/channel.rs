//! What connections send to the updater, and what they get back.

use std::collections::VecDeque;
use std::sync::Arc;

use crossbeam_channel::{Receiver, Sender, unbounded};
use smallvec::SmallVec;
use tokio::sync::oneshot;

use crate::program::server::resp::Refusal;
use crate::program::server::state::{Catalog, Done, Update};
use crate::program::server::store::Wake;

/// The updates of one command, or of one transaction.
pub(crate) type Group = SmallVec<[Update; 1]>;

/// The updates that one connection sent together.
#[derive(Default)]
pub(crate) struct Work {
    pub(crate) groups: Vec<Group>,
    /// Rising numbers of updates after which a read needs the dictionaries.
    pub(crate) reads_after: Vec<usize>,
}

impl Work {
    pub(crate) fn argument_bytes(&self) -> usize {
        self.groups.iter().flatten().map(Update::argument_bytes).sum()
    }
}

#[derive(Default)]
pub(crate) struct Committed {
    /// One for each update.
    pub(crate) outcomes: VecDeque<Result<Done, Refusal>>,
    /// One for each of [`Work::reads_after`].
    pub(crate) catalogs: VecDeque<Catalog>,
}

pub(super) struct Submission {
    pub(super) work: Work,
    pub(super) done: oneshot::Sender<Result<Committed, Refusal>>,
}

pub(super) enum Message {
    Submission(Submission),
    /// The store has heard of a commit.
    StoreChanged,
    Close,
}

/// A connection waits for its submission before it sends another, which bounds the queue.
pub(crate) struct UpdateSender(Sender<Message>);

pub(crate) struct UpdateReceiver(pub(super) Receiver<Message>);

pub(crate) fn update_channel() -> (UpdateSender, UpdateReceiver) {
    let (sender, receiver) = unbounded();
    (UpdateSender(sender), UpdateReceiver(receiver))
}

impl UpdateSender {
    /// Returns once the updates are durable and visible. An error is for all of them.
    pub(crate) async fn apply(&self, work: Work) -> Result<Committed, Refusal> {
        let (done, result) = oneshot::channel();
        if self.0.send(Message::Submission(Submission { work, done })).is_err() {
            return Err(Refusal::new("nothing was changed: the server takes no more updates"));
        }
        result
            .await
            .unwrap_or_else(|_| Err(Refusal::new("the outcome is unknown: the server takes no more updates")))
    }

    pub(crate) fn waker(&self) -> Wake {
        let sender = self.0.clone();
        Arc::new(move || drop(sender.send(Message::StoreChanged)))
    }

    pub(crate) fn close(&self) {
        let _ = self.0.send(Message::Close);
    }
}
