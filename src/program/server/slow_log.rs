//! The latest slow commands, for `SLOWLOG` and for the log. Of words and texts it keeps only their size.

use std::collections::VecDeque;
use std::time::{Duration, Instant, SystemTime};

use parking_lot::Mutex;

use super::client_list::Peer;
use super::clients::ClientSlot;
use super::log::limited;
use super::resp::{QueryKind, Read, Replies, SlowLogCommand};
use super::state::{MAX_NAME_BYTES, Update};
use super::updater::Work;
use crate::dictionary::Action;

const MAX_ENTRIES: usize = 128;
/// A command on a connection's own thread is metered to be quicker than this.
const SHORT_COMMAND: Duration = Duration::from_millis(1);

/// A query, or all the updates that a client sent together, which share a commit.
pub(super) struct Summary {
    /// Of the first.
    name: &'static str,
    dictionary: Vec<u8>,
    commands: usize,
    bytes: usize,
}

impl Summary {
    pub(super) fn of_read(read: &Read) -> Self {
        let (name, dictionary, bytes): (_, &[u8], _) = match read {
            Read::Query(query) => {
                let name = match query.kind {
                    QueryKind::Words => "WS.QUERY",
                    QueryKind::Any => "WS.MATCH",
                    QueryKind::Matches { .. } => "WS.FIND",
                    QueryKind::Mask(_) => "WS.MASK",
                };
                (name, &query.name, query.text.len())
            }
            Read::Page(page) => ("WS.WORDS", &page.name, 0),
            Read::Describe(name) => ("WS.INFO", name, 0),
            Read::List => ("WS.LIST", b"", 0),
            Read::Info => ("INFO", b"", 0),
            Read::Clients(_) => ("CLIENT", b"", 0),
            Read::SlowLog(_) => ("SLOWLOG", b"", 0),
        };
        // An unknown name can be of any length.
        let dictionary = dictionary.iter().copied().take(MAX_NAME_BYTES).collect();
        Self { name, dictionary, commands: 1, bytes }
    }

    pub(super) fn of_updates(work: &Work) -> Self {
        let (name, dictionary) = match work.groups.iter().flatten().next() {
            Some(Update::Create(name, _)) => ("WS.CREATE", name.bytes()),
            Some(Update::Rename { from, .. }) => ("WS.RENAME", from.bytes()),
            Some(Update::Drop(name)) => ("WS.DROP", name.bytes()),
            Some(Update::Clear(name)) => ("WS.CLEAR", name.bytes()),
            Some(Update::Edit { name, action, .. }) => (command_of(*action), name.bytes()),
            Some(Update::Sync) | None => ("WS.SYNC", &b""[..]),
        };
        let commands = work.groups.iter().flatten().count();
        Self { name, dictionary: dictionary.to_vec(), commands, bytes: work.argument_bytes() }
    }
}

fn command_of(action: Action) -> &'static str {
    match action {
        Action::Add => "WS.ADD",
        Action::Set => "WS.SET",
        Action::Delete => "WS.DEL",
        Action::Allow => "WS.ALLOW",
        Action::Disallow => "WS.DISALLOW",
    }
}

struct SlowCommand {
    id: usize,
    ended: SystemTime,
    took: Duration,
    summary: Summary,
    peer: Peer,
    client_name: Vec<u8>,
}

#[derive(Default)]
struct Latest {
    /// The newest comes first.
    commands: VecDeque<SlowCommand>,
    next_id: usize,
}

pub(super) struct SlowLog {
    threshold: Duration,
    latest: Mutex<Latest>,
}

impl SlowLog {
    pub(super) fn new(threshold: Duration) -> Self {
        Self { threshold, latest: Mutex::default() }
    }

    /// Whether short commands can count as slow. If not, they are spared two readings of the clock.
    #[inline]
    pub(super) fn times_short_commands(&self) -> bool {
        self.threshold <= SHORT_COMMAND
    }

    pub(super) fn note(&self, started: Instant, slot: &ClientSlot, summary: impl FnOnce() -> Summary) {
        let took = started.elapsed();
        if took < self.threshold {
            return;
        }
        let (summary, peer) = (summary(), slot.peer());
        let Summary { name: command, commands, bytes, .. } = summary;
        limited!(warn, %peer, command, commands, bytes, milliseconds = took.as_millis() as u64, "a slow command");
        let client_name = slot.summary().profile.name;
        let mut latest = self.latest.lock();
        let id = latest.next_id;
        latest.next_id += 1;
        latest.commands.truncate(MAX_ENTRIES - 1);
        latest.commands.push_front(SlowCommand {
            id,
            ended: SystemTime::now(),
            took,
            summary,
            peer,
            client_name,
        });
    }

    pub(super) fn answer(&self, command: SlowLogCommand, replies: &mut Replies) {
        let commands = &mut self.latest.lock().commands;
        match command {
            SlowLogCommand::Get(count) => {
                replies.array(count.min(commands.len()));
                commands.iter().take(count).for_each(|slow| slow.write(replies));
            }
            SlowLogCommand::Len => replies.integer(commands.len()),
            SlowLogCommand::Reset => {
                commands.clear();
                replies.status("OK");
            }
        }
    }
}

impl SlowCommand {
    /// As Redis does.
    fn write(&self, replies: &mut Replies) {
        let Summary { name, dictionary, commands, bytes } = &self.summary;
        replies.array(6);
        replies.integer(self.id);
        replies.integer(self.ended.duration_since(SystemTime::UNIX_EPOCH).unwrap_or_default().as_secs() as usize);
        replies.integer(self.took.as_micros() as usize);
        replies.array(3);
        replies.string(name);
        replies.string(dictionary);
        replies.string(match commands {
            1 => format!("({bytes} bytes)"),
            _ => format!("({bytes} bytes in {commands} updates)"),
        });
        replies.string(self.peer.to_string());
        replies.string(&self.client_name);
    }
}
