//! One connection's reading and writing.

use std::io;
use std::pin::pin;
use std::sync::Arc;
use std::time::Duration;

use bytes::BufMut;
use tokio::io::{AsyncRead, AsyncReadExt, AsyncWrite, AsyncWriteExt};
use tokio::task::{block_in_place, yield_now};
use tokio::time::{Instant, sleep, sleep_until, timeout};

use super::clients::{ClientSlot, FREE_BYTES};
use super::log::limited;
use super::resp::{Refusal, Replies, Requests};
use super::responder::{Pause, Responder};
use super::session::Session;
use super::shared::Server;
use super::state::Update;
use super::updater::Work;

/// The most that one read takes, which bounds a batch.
const READ_BYTES: usize = 64 << 10;
/// The room for a read while nothing says that more is on its way.
const FIRST_READ_BYTES: usize = 4 << 10;
/// The most that one write hands over, which bounds the time that it keeps the thread.
const WRITE_BYTES: usize = 256 << 10;
/// How often a connection that waits for others' memory looks again.
const MEMORY_PAUSE: Duration = Duration::from_millis(5);
/// A closing connection is read from until it has been silent for this long, or for `LONGEST_LINGER`.
const LINGER: Duration = Duration::from_millis(100);
const LONGEST_LINGER: Duration = Duration::from_secs(2);

struct Connection<'a> {
    server: &'a Server,
    slot: &'a ClientSlot,
    session: Session<'a>,
    requests: Requests,
    responder: Responder<'a>,
}

enum End {
    /// All replies have been sent.
    Finished,
    Broken,
    /// For the memory that it held.
    Dropped {
        is_between_replies: bool,
    },
}

/// Serves a client until it leaves or breaks a limit, or the server stops.
pub(super) async fn serve(
    server: &Arc<Server>,
    slot: &Arc<ClientSlot>,
    mut reader: impl AsyncRead + Unpin,
    mut writer: impl AsyncWrite + Unpin,
) {
    let mut connection = Connection {
        server,
        slot,
        session: Session::new(server, slot),
        requests: Requests::default(),
        responder: Responder::new(server, slot),
    };
    let end = connection.run(&mut reader, &mut writer).await;
    let temporary = std::mem::take(&mut connection.session.temporary);
    drop(connection);
    slot.leave();
    // A read that is still in the pool keeps its text, and stays counted.
    if Arc::strong_count(slot) == 1 {
        slot.hold(0);
        slot.hold_unfinished(0);
    }
    match end {
        End::Finished => close(reader, writer).await,
        End::Dropped { is_between_replies: true } if Arc::strong_count(slot) == 1 => {
            let limit = server.settings.limits.buffer_bytes;
            let refusal = Refusal::with_code(
                "OOM",
                format_args!("the clients' buffers are over the limit of {limit} bytes"),
            );
            let _ = timeout(LINGER, writer.write_all(&Replies::with(|reply| reply.refusal(&refusal)).bytes))
                .await;
            close(reader, writer).await;
        }
        End::Dropped { .. } | End::Broken => {}
    }
    if !temporary.is_empty() {
        let groups = temporary.into_iter().map(|name| [Update::Drop(name)].into()).collect();
        // Most have been renamed by now, and dropping those is refused.
        if server.updates.apply(Work { groups, reads_after: Vec::new() }).await.is_err() {
            limited!(warn, peer = %slot.peer(), "a client's temporary dictionaries may be left: the store failed");
        }
    }
}

impl Connection<'_> {
    async fn run(
        &mut self,
        reader: &mut (impl AsyncRead + Unpin),
        writer: &mut (impl AsyncWrite + Unpin),
    ) -> End {
        let (slot, stall) = (self.slot, self.server.settings.limits.stall);
        let mut notified = pin!(slot.notified());
        loop {
            if slot.is_dropped() {
                let is_between_replies = self.responder.is_idle() && self.responder.outbox.bytes() == 0;
                return End::Dropped { is_between_replies };
            }
            let pause = self.responder.answer(self.unread_limit());
            self.count_memory();
            if pause == Pause::TurnOver {
                yield_now().await;
            }
            let (is_idle, unsent) = (self.responder.is_idle(), self.responder.outbox.front());
            if self.session.is_over && is_idle && unsent.is_empty() {
                return End::Finished;
            }
            // Clients send a whole pipeline before they read, so reading goes on while replies wait.
            let wants_input = !self.session.is_over && is_idle;
            let must_wait = wants_input && slot.must_wait();
            let may_stall = !unsent.is_empty() || (wants_input && self.awaited().is_some());
            let unauthenticated_since = self.session.unauthenticated_since;
            let stalled =
                async { sleep_until(unauthenticated_since.unwrap_or_else(Instant::now) + stall).await };
            let room = self.session.allowance(READ_BYTES);
            if wants_input {
                self.requests.make_room(room.min(FIRST_READ_BYTES));
            }
            let mut space = (&mut self.requests.buffer).limit(room);
            let pooled = self.responder.pooled.as_mut().map(|ticket| &mut ticket.finished);

            tokio::select! {
                            biased;
                            written = writer.write(&unsent[..unsent.len().min(WRITE_BYTES)]), if !unsent.is_empty() => {
                                let Ok(written @ 1..) = written else { return End::Broken };
                                self.responder.outbox.note_sent(written);
                                if written >= FREE_BYTES / 2 {
                                    yield_now().await;
                                }
                            }
                            () = &mut notified => {
                                notified.set(slot.notified());
                                self.session.is_over |= self.server.clients.is_stopping();
                            }
                            read = reader.read_buf(&mut space), if wants_input && !must_wait => match read {
                                Ok(0) => self.end_input(),
                                Ok(_) if unauthenticated_since.is_some_and(|since| since.elapsed() > stall) => self.time_out(),
                                Ok(read) => self.take_input(read).await,
                                // Many TLS clients close without saying so first.
                                Err(error) if error.kind() == io::ErrorKind::UnexpectedEof => self.end_input(),
                                Err(_) => return End::Broken,
                            },
                            Some(finished) = async { Some(pooled?.await) } => match finished {
                                Ok(finished) => self.responder.take_pooled(finished),
                                Err(_) => return End::Broken,
                            },
                            () = std::future::ready(()), if pause == Pause::TurnOver => {}
                            () = async { sleep(MEMORY_PAUSE).await }, if must_wait && unsent.is_empty() => {}
                            () = stalled, if may_stall => match unsent.is_empty() {
                                true => self.time_out(),
                                false => {
            limited!(warn, peer = %slot.peer(), "a client is closed: it read nothing for {stall:?}");
            return End::Broken;
            }
                            },
                        }
        }
    }

    /// How many bytes of replies may wait for the client.
    fn unread_limit(&self) -> usize {
        let limit = self.session.allowance(self.server.settings.limits.reply_bytes);
        if self.server.clients.is_under_pressure() { limit.min(FREE_BYTES / 2) } else { limit }
    }

    fn count_memory(&self) {
        let requests = self.requests.buffer.len() + self.session.bytes() + self.responder.batch.bytes;
        self.slot.hold(requests + self.responder.outbox.bytes());
    }

    /// What the client owes, and has a limited time for.
    fn awaited(&self) -> Option<&'static str> {
        if self.session.unauthenticated_since.is_some() {
            Some("AUTH")
        } else if !self.requests.buffer.is_empty() {
            Some("the rest of the request")
        } else {
            self.session.is_dumping().then_some("WS.DUMP NEXT")
        }
    }

    async fn take_input(&mut self, read: usize) {
        let held = self.requests.buffer.len();
        let is_large = self.requests.is_first_large();
        let mut take = || self.session.take(&mut self.requests, &mut self.responder.batch);
        // Another thread takes over the other connections meanwhile.
        if is_large {
            block_in_place(take)
        } else {
            take()
        }
        if held > 2 * READ_BYTES && self.requests.buffer.len() < held {
            self.requests.buffer = self.requests.buffer[..].into();
        }
        self.count_memory();
        if read >= FIRST_READ_BYTES {
            // More is on its way. The other connections of this thread get their turn first.
            self.requests.make_room(READ_BYTES);
            yield_now().await;
        }
        if !self.slot.is_dropped() {
            self.responder.commit().await;
        }
    }

    /// A request that is cut off is never run: half a word would be another word.
    fn end_input(&mut self) {
        if !self.requests.buffer.trim_ascii().is_empty() {
            self.responder
                .outbox
                .end()
                .refusal(&Refusal::new("Protocol error: the input ends inside a request"));
        }
        self.session.is_over = true;
    }

    fn time_out(&mut self) {
        let (awaited, limit) = (self.awaited().unwrap_or("a request"), self.server.settings.limits.stall);
        limited!(warn, peer = %self.slot.peer(), "a client is closed: {awaited} did not come within {limit:?}");
        self.responder
            .outbox
            .end()
            .refusal(&Refusal::new(format_args!("{awaited} did not come within {limit:?}")));
        self.session.is_over = true;
    }
}

/// Closing with unread input resets the connection, and the client would lose the last replies.
pub(super) async fn close(mut reader: impl AsyncRead + Unpin, mut writer: impl AsyncWrite + Unpin) {
    let _ = timeout(LONGEST_LINGER, writer.shutdown()).await;
    let (mut dropped, started) = (vec![0; 16 << 10], Instant::now());
    while started.elapsed() < LONGEST_LINGER
        && matches!(timeout(LINGER, reader.read(&mut dropped)).await, Ok(Ok(1..)))
    {}
}
