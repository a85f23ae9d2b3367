//! The replies that wait to be sent. They are kept in pieces, so that none is moved and each is freed when sent.

use std::collections::VecDeque;

use super::resp::Replies;

const PIECE_BYTES: usize = 32 << 10;
/// What an idle connection keeps.
const IDLE_BUFFER_BYTES: usize = 16 << 10;

#[derive(Default)]
pub(super) struct Outbox {
    full: VecDeque<Vec<u8>>,
    full_bytes: usize,
    last: Replies,
    /// How much of the first piece has been sent.
    sent: usize,
}

impl Outbox {
    /// Where to append the next reply.
    #[inline]
    pub(super) fn end(&mut self) -> &mut Replies {
        if self.last.bytes.len() >= PIECE_BYTES {
            self.close_last();
        }
        &mut self.last
    }

    pub(super) fn push(&mut self, reply: Replies) {
        if reply.bytes.len() < PIECE_BYTES {
            self.end().bytes.extend_from_slice(&reply.bytes);
        } else {
            self.close_last();
            self.last = reply;
        }
    }

    fn close_last(&mut self) {
        if !self.last.bytes.is_empty() {
            let mut piece = std::mem::take(&mut self.last.bytes);
            piece.shrink_to_fit();
            self.full_bytes += piece.len();
            self.full.push_back(piece);
        }
    }

    /// The memory that it keeps in use.
    #[inline]
    pub(super) fn bytes(&self) -> usize {
        self.full_bytes + self.last.bytes.len()
    }

    #[inline]
    pub(super) fn unsent_bytes(&self) -> usize {
        self.bytes() - self.sent
    }

    /// What to send next. It is empty only if all has been sent.
    #[inline]
    pub(super) fn front(&self) -> &[u8] {
        &self.full.front().unwrap_or(&self.last.bytes)[self.sent..]
    }

    #[inline]
    pub(super) fn note_sent(&mut self, written: usize) {
        self.sent += written;
        if !self.front().is_empty() {
            return;
        }
        self.sent = 0;
        match self.full.pop_front() {
            Some(piece) => self.full_bytes -= piece.len(),
            None if self.last.bytes.capacity() > IDLE_BUFFER_BYTES => self.last = Replies::default(),
            None => self.last.bytes.clear(),
        }
    }
}
