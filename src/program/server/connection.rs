//! One connection's reading, answering and writing.

use std::pin::pin;
use std::time::Duration;

use bytes::BufMut;
use tokio::io::{AsyncRead, AsyncReadExt, AsyncWrite, AsyncWriteExt};
use tokio::sync::watch;
use tokio::time::{Instant, sleep_until, timeout};

use super::Server;
use super::reply::{Refusal, Replies};
use super::request::Requests;
use super::session::{Batch, Session, Step};
use super::updater::Committed;
use crate::Snapshot;

/// The most that one read takes, which bounds a batch and the time that it keeps a thread.
const READ_BYTES: usize = 64 << 10;
/// What an idle connection keeps of each buffer.
const KEPT_BYTES: usize = 16 << 10;
/// A closing connection is read from until it has been silent for this long, or for `LONGEST_LINGER`.
const LINGER: Duration = Duration::from_millis(100);
const LONGEST_LINGER: Duration = Duration::from_secs(2);

struct Connection<'a> {
    server: &'a Server,
    session: Session<'a>,
    requests: Requests,
    batch: Batch,
    /// What the batch's updates did, if it had any.
    committed: Option<Result<Committed, Refusal>>,
    /// What the batch's reads see otherwise. It outlasts a pause, since a transaction sees one state.
    snapshot: Option<Snapshot>,
    replies: Replies,
    /// How much of `replies` has been sent.
    sent: usize,
    word: Vec<u8>,
}

/// Serves a client until it leaves, breaks a limit, or `stop` changes.
pub(super) async fn serve(
    server: &Server,
    mut reader: impl AsyncRead + Unpin,
    mut writer: impl AsyncWrite + Unpin,
    mut stop: watch::Receiver<()>,
) {
    let mut this = Connection {
        server,
        session: Session::new(server),
        requests: Requests::default(),
        batch: Batch::default(),
        committed: None,
        snapshot: None,
        replies: Replies::default(),
        sent: 0,
        word: Vec::new(),
    };
    let (limits, mut stop, opened) = (server.options.limits, pin!(stop.changed()), Instant::now());
    let mut is_stopping = false;
    loop {
        this.answer();
        let (unsent, is_over) = (&this.replies.bytes[this.sent..], this.session.is_over);
        if is_over && unsent.is_empty() {
            return close(reader, writer).await;
        }
        // Clients send a whole pipeline before they read, so reading goes on while replies wait.
        let reads = !is_over && this.batch.steps.is_empty();
        let (is_trusted, room) = (this.session.is_trusted, this.session.allowance(READ_BYTES));
        let may_stall = !is_trusted || !unsent.is_empty() || !this.requests.buffer.is_empty();
        let stalled =
            async { sleep_until(if is_trusted { Instant::now() } else { opened } + limits.stall).await };
        this.requests.buffer.reserve(room.min(KEPT_BYTES / 4));
        let mut space = (&mut this.requests.buffer).limit(room);

        tokio::select! {
            biased;
            written = writer.write(unsent), if !unsent.is_empty() => match written {
                Ok(written @ 1..) => this.note_sent(written),
                _ => return,
            },
            _ = &mut stop, if !is_stopping => (is_stopping, this.session.is_over) = (true, true),
            read = reader.read_buf(&mut space), if reads => match read {
                Ok(0) => this.end_input(),
                Ok(_) if !is_trusted && opened.elapsed() > limits.stall => this.time_out(),
                Ok(read) => this.take_input(read).await,
                Err(_) => return,
            },
            () = stalled, if may_stall => match unsent.is_empty() {
                true => this.time_out(),
                false => return,
            },
        }
    }
}

impl Connection<'_> {
    async fn take_input(&mut self, read: usize) {
        let held = self.requests.buffer.len();
        self.session.take(&mut self.requests, &mut self.batch);
        if read >= KEPT_BYTES / 4 {
            // More is on its way. The other connections of this thread get their turn first.
            self.requests.buffer.reserve(READ_BYTES);
            tokio::task::yield_now().await;
        }
        if held > 2 * READ_BYTES && self.requests.buffer.len() < held {
            self.requests.buffer = self.requests.buffer[..].into();
        }
        if !self.batch.updates.is_empty() {
            self.committed = Some(self.server.inbox.apply(std::mem::take(&mut self.batch.updates)).await);
        }
    }

    /// A request that is cut off is never run: half a word would be another word.
    fn end_input(&mut self) {
        if !self.requests.buffer.trim_ascii().is_empty() {
            self.replies.refusal(&Refusal::new("Protocol error: the input ends inside a request"));
        }
        self.session.is_over = true;
    }

    fn time_out(&mut self) {
        let awaited = if self.session.is_trusted { "the rest of the request" } else { "AUTH" };
        let limit = self.server.options.limits.stall;
        self.replies.refusal(&Refusal::new(format_args!("{awaited} did not come within {limit:?}")));
        self.session.is_over = true;
    }

    /// Answers the batch until it ends, or until the unread replies reach their limit.
    fn answer(&mut self) {
        let limit = self.session.allowance(self.server.options.limits.reply_bytes);
        while self.replies.bytes.len() - self.sent < limit
            && let Some(step) = self.batch.steps.pop_front()
        {
            match (step, &mut self.committed) {
                (Step::Done(reply), _) => self.replies.bytes.extend_from_slice(&reply.bytes),
                (Step::Update, Some(Ok(committed))) => {
                    self.replies.integer(committed.updates.next().map_or(0, |update| update.changed));
                }
                (Step::Update, Some(Err(refusal))) => self.replies.refusal(refusal),
                (Step::Update, None) => unreachable!("a batch's updates are applied before it is answered"),
                (Step::Read(read), Some(Ok(Committed { updates, after }))) => {
                    let snapshot = updates.as_slice().first().map_or(&*after, |next| &next.before);
                    self.server.answer(&read, snapshot, &mut self.replies, &mut self.word);
                }
                (Step::Read(read), _) => {
                    let snapshot = self.snapshot.get_or_insert_with(|| self.server.dictionary.snapshot());
                    self.server.answer(&read, snapshot, &mut self.replies, &mut self.word);
                }
            }
        }
        if self.batch.steps.is_empty() {
            (self.committed, self.snapshot) = (None, None);
            self.batch.steps.shrink_to(KEPT_BYTES / size_of::<Step>());
            self.word.shrink_to(KEPT_BYTES);
        }
    }

    fn note_sent(&mut self, written: usize) {
        self.sent += written;
        if 2 * self.sent >= self.replies.bytes.len() {
            self.replies.bytes.drain(..std::mem::take(&mut self.sent));
            if self.replies.bytes.is_empty() {
                self.replies.bytes.shrink_to(KEPT_BYTES);
            }
        }
    }
}

/// Closing with unread input resets the connection, and the client would lose the last replies.
pub(super) async fn close(mut reader: impl AsyncRead + Unpin, mut writer: impl AsyncWrite + Unpin) {
    let _ = writer.shutdown().await;
    let (mut dropped, started) = (vec![0; KEPT_BYTES], Instant::now());
    while started.elapsed() < LONGEST_LINGER
        && matches!(timeout(LINGER, reader.read(&mut dropped)).await, Ok(Ok(1..)))
    {}
}
