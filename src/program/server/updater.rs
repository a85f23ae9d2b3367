//! The thread that changes the dictionary.

use std::collections::HashMap;
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::thread::{self, JoinHandle};

use anyhow::Context;
use crossbeam_channel::{Receiver, Sender, unbounded};
use tokio::sync::oneshot;

use super::Server;
use super::command::Update;
use super::reply::Refusal;
use super::store::{Presence, Store};
use crate::Snapshot;
use crate::dictionary::Action;
use crate::dictionary::Applied;
use crate::program::input::report;

/// What a connection's updates did.
pub(super) struct Committed {
    pub(super) updates: std::vec::IntoIter<Applied>,
    pub(super) after: Snapshot,
}

struct Job {
    updates: Vec<Update>,
    done: oneshot::Sender<Result<Committed, Refusal>>,
}

enum Message {
    Job(Job),
    Close,
}

/// A connection waits for its job before it sends another, which bounds the queue.
pub(super) struct Inbox(Sender<Message>);

impl Inbox {
    /// Applies `updates` in order, all or none. Returns once they are durable.
    pub(super) async fn apply(&self, updates: Vec<Update>) -> Result<Committed, Refusal> {
        let (done, result) = oneshot::channel();
        let _ = self.0.send(Message::Job(Job { updates, done }));
        result.await.unwrap_or_else(|_| Err(Refusal::new("the server takes no more updates")))
    }

    pub(super) fn close(&self) {
        let _ = self.0.send(Message::Close);
    }
}

pub(super) struct Updater {
    messages: Receiver<Message>,
    next_number: u64,
    /// A failure is logged when it starts, not for every update.
    is_failing: bool,
}

impl Updater {
    pub(super) fn new(first_number: u64) -> (Inbox, Self) {
        let (inbox, messages) = unbounded();
        (Inbox(inbox), Self { messages, next_number: first_number, is_failing: false })
    }

    /// The value for the next word, by which listings go.
    pub(super) fn next_number(&mut self) -> u64 {
        self.next_number += 1;
        self.next_number - 1
    }

    /// The thread ends at [`Inbox::close`], with the result of closing the store.
    pub(super) fn spawn(
        mut self,
        server: Arc<Server>,
        mut store: Option<Store>,
    ) -> anyhow::Result<JoinHandle<anyhow::Result<()>>> {
        let work = move || {
            let mut is_open = true;
            while is_open && let Ok(first) = self.messages.recv() {
                let mut jobs = Vec::new();
                for message in [first].into_iter().chain(self.messages.try_iter()) {
                    match message {
                        Message::Job(job) => jobs.push(job),
                        Message::Close => is_open = false,
                    }
                }
                if !jobs.is_empty() {
                    self.commit(&server, store.as_mut(), jobs);
                }
            }
            store.map_or(Ok(()), Store::close)
        };
        thread::Builder::new().name("updater".to_owned()).spawn(work).context("cannot start a thread")
    }

    fn commit(&mut self, server: &Server, mut store: Option<&mut Store>, jobs: Vec<Job>) {
        let (groups, after) = match self.apply(server, store.as_deref_mut(), &jobs) {
            Ok(applied) => applied,
            // One client's words that do not fit are no reason to refuse the others'.
            Err(error) if jobs.len() > 1 && error.is::<crate::Error>() => {
                return jobs.into_iter().for_each(|job| self.commit(server, store.as_deref_mut(), vec![job]));
            }
            Err(error) => {
                server.counters.failed_commits.fetch_add(1, Relaxed);
                if !std::mem::replace(&mut self.is_failing, true) {
                    report(format_args!("updates are failing: {error:#}"));
                }
                let refusal = Refusal::new(format_args!("nothing was changed: {error:#}"));
                return jobs.into_iter().for_each(|job| drop(job.done.send(Err(refusal.clone()))));
            }
        };
        let changed = groups.iter().map(|group| group.changed as u64).sum();
        self.is_failing &= changed == 0;
        server.counters.commits.fetch_add(1, Relaxed);
        server.counters.changed_words.fetch_add(changed, Relaxed);
        let mut groups = groups.into_iter();
        for job in jobs {
            let updates = groups.by_ref().take(job.updates.len()).collect::<Vec<_>>().into_iter();
            let after = groups.as_slice().first().map_or(&after, |next| &next.before).clone();
            let _ = job.done.send(Ok(Committed { updates, after }));
        }
    }

    fn apply(
        &mut self,
        server: &Server,
        store: Option<&mut Store>,
        jobs: &[Job],
    ) -> anyhow::Result<(Vec<Applied>, Snapshot)> {
        let updates = || jobs.iter().flat_map(|job| &job.updates);
        let mut staged = server.dictionary.stage();
        for Update { action, words } in updates() {
            staged.start_group();
            words.iter().try_for_each(|word| staged.push(*action, word, self.next_number()))?;
        }
        staged.apply_after(|| store.map_or(Ok(()), |store| store.commit(net_changes(server, updates()))))
    }
}

/// How the stored spellings must change for `updates`, which have not been applied.
fn net_changes<'a>(server: &Server, updates: impl Iterator<Item = &'a Update>) -> Vec<(Vec<u8>, Presence)> {
    let (snapshot, mut spellings) = (server.dictionary.snapshot(), HashMap::new());
    for Update { action, words } in updates {
        for word in words {
            let Ok(key) = server.dictionary.key(word) else { continue };
            let (_, after) = spellings.entry(key).or_insert_with(|| {
                let before = snapshot.entry(crate::dictionary::List::Words, word).map(|entry| entry.word());
                (before.clone(), before)
            });
            *after = (*action != Action::Delete).then(|| after.take().unwrap_or_else(|| word.to_vec()));
        }
    }
    let changes =
        spellings.into_values().filter(|(before, after)| before != after).flat_map(|(before, after)| {
            [before.map(|word| (word, Presence::Absent)), after.map(|word| (word, Presence::Present))]
        });
    changes.flatten().collect()
}
