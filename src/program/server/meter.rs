//! Measures a command's work while it runs, since a text's size does not tell it.
//!
//! A command starts on its connection's thread. If it passes what that allows, it is given up and starts
//! again in the next size class of the pool. Each allowance is many times the last, so little work is lost.

use std::time::{Duration, Instant};

use super::clients::ClientSlot;
use super::log::limited;
use super::pool::SizeClass;
use super::resp::Refusal;

/// The bytes of text, and of reply, that each place allows. A search is linear in those two.
const INLINE_TEXT_BYTES: usize = 8 << 10;
const INLINE_REPLY_BYTES: usize = 32 << 10;
const MEDIUM_BYTES: usize = 1 << 20;
/// A growing reply is counted towards the bound on buffers in steps of this size.
const COUNT_EVERY: usize = 256 << 10;
/// How long a reply waits for the memory of clients that have been dropped.
const LONGEST_WAIT: Duration = Duration::from_secs(1);

pub(super) enum Stop {
    /// Start again in this size class.
    MoveTo(SizeClass),
    Refused(Refusal),
}

impl From<Refusal> for Stop {
    fn from(refusal: Refusal) -> Self {
        Self::Refused(refusal)
    }
}

pub(super) struct Meter<'a> {
    /// `None` on the connection's thread.
    class: Option<SizeClass>,
    pub(super) slot: &'a ClientSlot,
    pub(super) reply_limit: usize,
    /// A reply up to this length needs no further look.
    granted: usize,
    /// The search that it has let start, in bytes of text.
    pub(super) work: usize,
}

impl<'a> Meter<'a> {
    #[inline]
    pub(super) fn new(class: Option<SizeClass>, slot: &'a ClientSlot, reply_limit: usize) -> Self {
        Self { class, slot, reply_limit, granted: INLINE_REPLY_BYTES.min(reply_limit), work: 0 }
    }

    /// Before a search of so many bytes, or work like it.
    #[inline]
    pub(super) fn search(&mut self, bytes: usize) -> Result<(), Stop> {
        self.check_place(bytes)?;
        self.work = bytes;
        Ok(())
    }

    #[inline]
    fn check_place(&self, bytes: usize) -> Result<(), Stop> {
        match self.class {
            None | Some(SizeClass::Medium) if bytes > MEDIUM_BYTES => Err(Stop::MoveTo(SizeClass::Heavy)),
            None if bytes > INLINE_TEXT_BYTES => Err(Stop::MoveTo(SizeClass::Medium)),
            _ => Ok(()),
        }
    }

    /// Before work whose size is not known.
    pub(super) fn leave_connection(&self) -> Result<(), Stop> {
        self.check_place(MEDIUM_BYTES)
    }

    /// Whenever the reply has grown, or is about to grow, to so many bytes.
    #[inline]
    pub(super) fn reply(&mut self, bytes: usize) -> Result<(), Stop> {
        if bytes <= self.granted { Ok(()) } else { self.grant(bytes) }
    }

    #[cold]
    fn grant(&mut self, bytes: usize) -> Result<(), Stop> {
        let limit = self.reply_limit;
        if bytes > limit {
            limited!(warn, peer = %self.slot.peer(), limit, "a query is refused: --max-reply-bytes is reached");
            return Err(Refusal::new(format_args!("the reply is over the limit of {limit} bytes")).into());
        }
        self.check_place(bytes)?;
        self.granted = (bytes + COUNT_EVERY).min(limit);
        self.slot.hold_unfinished(self.granted);
        let started = Instant::now();
        while self.slot.must_wait() && !self.slot.is_dropped() && started.elapsed() < LONGEST_WAIT {
            std::thread::sleep(Duration::from_millis(1));
        }
        if self.slot.is_dropped() || started.elapsed() >= LONGEST_WAIT {
            return Err(Refusal::with_code("OOM", "the clients' buffers have no room for the reply").into());
        }
        Ok(())
    }
}
