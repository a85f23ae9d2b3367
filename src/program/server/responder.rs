//! Turns a connection's batches into replies, a short turn at a time.

use std::sync::Arc;
use std::time::{Duration, Instant};

use parking_lot::Mutex;

use super::answer::Answer;
use super::batch::{CommandBatch, Step};
use super::clients::ClientSlot;
use super::meter::Meter;
use super::outbox::Outbox;
use super::pool::{Finished, Share, SizeClass, Ticket};
use super::resp::{Read, Refusal, Replies, Resp};
use super::shared::Server;
use super::slow_log::Summary;
use super::state::{Catalog, Done};
use super::transfer::Dump;
use super::updater::Committed;

/// After this the thread's other connections get their turn.
const TURN: Duration = Duration::from_micros(100);
/// The clock is read only after so many bytes of texts and replies.
const BYTES_PER_LOOK: usize = 4 << 10;
const DUMP_PIECE_BYTES: usize = 256 << 10;
/// What an idle connection keeps of each buffer.
const IDLE_BUFFER_BYTES: usize = 8 << 10;

/// What the pool made of a read.
pub(super) enum Pooled {
    Reply(Replies),
    Moved(SizeClass, Read, Resp),
}

#[derive(PartialEq, Eq)]
pub(super) enum Pause {
    /// For a request, for the client to read, or for the pool.
    Waiting,
    TurnOver,
}

pub(super) struct Responder<'a> {
    server: &'a Arc<Server>,
    slot: &'a Arc<ClientSlot>,
    pub(super) batch: CommandBatch,
    pub(super) outbox: Outbox,
    /// The read that the pool has. Later steps wait for it.
    pub(super) pooled: Option<Ticket<Pooled>>,
    /// What the batch's updates did, if it had any.
    committed: Option<Result<Committed, Refusal>>,
    /// What reads see until the next update. It outlasts a pause, since a transaction sees one state.
    pinned: Option<Arc<Catalog>>,
    share: Share,
    word: Vec<u8>,
}

impl<'a> Responder<'a> {
    pub(super) fn new(server: &'a Arc<Server>, slot: &'a Arc<ClientSlot>) -> Self {
        Self {
            server,
            slot,
            batch: CommandBatch::default(),
            outbox: Outbox::default(),
            pooled: None,
            committed: None,
            pinned: None,
            share: Share::default(),
            word: Vec::new(),
        }
    }

    pub(super) fn is_idle(&self) -> bool {
        self.batch.steps.is_empty() && self.pooled.is_none()
    }

    /// Has the updates of a new batch applied. It comes before [`Self::answer`].
    pub(super) async fn commit(&mut self) {
        if let Some(work) = self.batch.take_work() {
            let (summary, started) = (Summary::of_updates(&work), Instant::now());
            self.committed = Some(self.server.updates.apply(work).await);
            self.server.slow_log.note(started, self.slot, || summary);
        }
    }

    /// Answers the batch until it ends, until `limit` bytes of replies are unread, or for one turn.
    pub(super) fn answer(&mut self, limit: usize) -> Pause {
        let mut pause = Pause::Waiting;
        if !self.batch.steps.is_empty() && self.pooled.is_none() {
            let newest = self.server.published.catalog.load();
            pause = self.take_turn(&newest, limit);
            if !self.is_idle() && self.pinned.is_none() && !matches!(self.committed, Some(Ok(_))) {
                self.pinned = Some(Arc::clone(&newest));
            }
        }
        if self.is_idle() {
            (self.committed, self.pinned, self.batch.bytes) = (None, None, 0);
            self.batch.steps.shrink_to(IDLE_BUFFER_BYTES / size_of::<Step>());
            self.word.shrink_to(IDLE_BUFFER_BYTES);
        }
        pause
    }

    fn take_turn(&mut self, newest: &Arc<Catalog>, limit: usize) -> Pause {
        let (mut first_look, mut unlooked) = (None, 0);
        while self.outbox.unsent_bytes() < limit
            && self.pooled.is_none()
            && let Some(step) = self.batch.steps.pop_front()
        {
            let before = self.outbox.bytes();
            match step {
                Step::Done(reply) => self.outbox.push(reply),
                Step::Update => self.write_outcome(),
                Step::Dump(dump) => self.dump(dump, newest),
                Step::Read(read, resp) => {
                    unlooked += self.read(read, resp, newest);
                }
            }
            unlooked += self.outbox.bytes() - before;
            if unlooked >= BYTES_PER_LOOK {
                unlooked = 0;
                if first_look.get_or_insert_with(Instant::now).elapsed() >= TURN {
                    return Pause::TurnOver;
                }
            }
        }
        Pause::Waiting
    }

    fn write_outcome(&mut self) {
        let outcome = match &mut self.committed {
            Some(Ok(committed)) => {
                self.pinned = None;
                committed.outcomes.pop_front()
            }
            Some(Err(refusal)) => Some(Err(refusal.clone())),
            None => None,
        };
        let replies = self.outbox.end();
        match outcome.expect("a batch's updates are applied before it is answered") {
            Ok(Done::Ok) => replies.status("OK"),
            Ok(Done::Changed(words)) => replies.integer(words),
            Err(refusal) => replies.refusal(&refusal),
        }
    }

    /// In a batch with updates, a read sees the dictionaries as the updates before it leave them.
    #[inline]
    fn pin_committed(&mut self) {
        if let (None, Some(Ok(committed))) = (&self.pinned, &mut self.committed) {
            self.pinned = committed.catalogs.pop_front().map(Arc::new);
        }
    }

    /// Returns the work that it did on this thread, apart from the reply.
    #[inline]
    fn read(&mut self, read: Read, resp: Resp, newest: &Arc<Catalog>) -> usize {
        self.pin_committed();
        let started = self.server.slow_log.times_short_commands().then(Instant::now);
        let mut answer = Answer {
            server: self.server,
            catalog: self.pinned.as_ref().unwrap_or(newest),
            resp,
            meter: Meter::new(None, self.slot, self.server.settings.limits.reply_bytes),
            replies: self.outbox.end(),
            word: &mut self.word,
        };
        let written = answer.write(&read);
        let work = answer.meter.work;
        if let Err(class) = written {
            self.pinned.get_or_insert_with(|| Arc::clone(newest));
            self.hand_over(class, read, resp);
        } else if let Some(started) = started {
            self.server.slow_log.note(started, self.slot, || Summary::of_read(&read));
        }
        work
    }

    fn hand_over(&mut self, class: SizeClass, read: Read, resp: Resp) {
        let (server, slot) = (Arc::clone(self.server), Arc::clone(self.slot));
        let catalog = self.pinned.clone().expect("a read in the pool has its catalog pinned");
        let work = move || {
            let (mut replies, started) = (Replies::default(), Instant::now());
            let meter = Meter::new(Some(class), &slot, server.settings.limits.reply_bytes);
            let mut answer = Answer {
                server: &server,
                catalog: &catalog,
                resp,
                meter,
                replies: &mut replies,
                word: &mut Vec::new(),
            };
            match answer.write(&read) {
                Ok(()) => {
                    server.slow_log.note(started, &slot, || Summary::of_read(&read));
                    Pooled::Reply(replies)
                }
                Err(class) => Pooled::Moved(class, read, resp),
            }
        };
        self.pooled = Some(self.server.pool.run(class, self.share, work));
    }

    fn dump(&mut self, dump: Arc<Mutex<Dump>>, newest: &Arc<Catalog>) {
        self.pin_committed();
        let catalog = Arc::clone(self.pinned.as_ref().unwrap_or(newest));
        let bytes = DUMP_PIECE_BYTES.min(self.server.settings.limits.reply_bytes);
        let work = move || {
            Pooled::Reply(Replies::with(|reply| reply.string(dump.lock().next_piece(&catalog, bytes))))
        };
        self.pooled = Some(self.server.pool.run(SizeClass::Medium, self.share, work));
    }

    pub(super) fn take_pooled(&mut self, finished: Finished<Pooled>) {
        (self.pooled, self.share) = (None, finished.share);
        self.slot.hold_unfinished(0);
        match finished.result {
            Pooled::Reply(reply) => self.outbox.push(reply),
            Pooled::Moved(class, read, resp) => self.hand_over(class, read, resp),
        }
    }
}
