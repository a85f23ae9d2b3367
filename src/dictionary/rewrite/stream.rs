//! A text that is still arriving: its matches, and the text between them, as soon as they are certain.

use std::ops::{ControlFlow, Range};

use super::hold_back::HoldBack;
use super::sorted_patterns::COMPARED_BYTES;
use crate::dictionary::span::MatchBatch;
use crate::dictionary::window_pool::PooledWindow;
use crate::dictionary::{Match, Snapshot};
use crate::engine::{Records, SearchMode, incomplete_tail};

/// A large chunk is taken in parts, so that it is never copied whole.
const PART_BYTES: usize = 64 << 10;
/// Each look at the held text costs its length. So while much is held, the next look waits until an eighth
/// as much has arrived.
const MUCH_HELD: usize = 4 * COMPARED_BYTES;

/// Takes what a stream has settled. `text` is the part of the stream that is still held.
pub(super) trait Consumer {
    fn take_match(&mut self, text: &[u8], range: Range<usize>, found: Match<'_>);

    /// No later match starts before `end`. The next calls get the text from there on.
    fn take_until(&mut self, text: &[u8], end: usize);
}

pub(super) struct Stream {
    snapshot: Snapshot,
    window: PooledWindow,
    hold_back: HoldBack,
    /// The original text that is not settled, and its offset in the stream.
    held: Vec<u8>,
    base: usize,
    /// So many bytes at the end of `held` begin a character, and the window has not got them.
    incomplete: usize,
    /// The bytes that have arrived since the last look at the held text.
    fresh: usize,
}

impl Stream {
    pub(super) fn new(snapshot: Snapshot, mode: SearchMode) -> Self {
        let mut window = PooledWindow::take();
        window.begin(&snapshot.read_view(), mode);
        let hold_back = HoldBack::new(&snapshot.read_view());
        Self { snapshot, window, hold_back, held: Vec::new(), base: 0, incomplete: 0, fresh: 0 }
    }

    pub(super) fn push(&mut self, chunk: &[u8], consumer: &mut dyn Consumer) {
        for part in chunk.chunks(PART_BYTES) {
            self.search(part, consumer);
            let settled = self.window.settled() - self.base;
            let end = settled - incomplete_tail(&self.held[..settled]);
            consumer.take_until(&self.held, end);
            self.held.drain(..end);
            self.base += end;
        }
    }

    pub(super) fn finish(mut self, consumer: &mut dyn Consumer) {
        let read_view = self.snapshot.read_view();
        {
            let mut sink = sink(read_view.records(), &self.held, self.base, consumer);
            let _never_stopped =
                self.window.push(&read_view, &self.held[self.held.len() - self.incomplete..], &mut sink);
            let _never_stopped = self.window.finish(&read_view, &mut sink);
        }
        consumer.take_until(&self.held, self.held.len());
    }

    /// Takes `part`, and hands over every match that later text cannot change.
    fn search(&mut self, part: &[u8], consumer: &mut dyn Consumer) {
        let first_new = self.held.len() - self.incomplete;
        self.held.extend_from_slice(part);
        self.incomplete = incomplete_tail(&self.held[first_new..]);
        self.fresh += part.len();

        let Self { snapshot, window, hold_back, held, .. } = self;
        let read_view = snapshot.read_view();
        let mut sink = sink(read_view.records(), held, self.base, consumer);
        let _never_stopped =
            window.push(&read_view, &held[first_new..held.len() - self.incomplete], &mut sink);

        let waiting = window.unsearched().starts.len().saturating_sub(self.fresh);
        if waiting > MUCH_HELD && self.fresh < waiting / 8 {
            return;
        }
        self.fresh = 0;
        loop {
            let piece = window.unsearched();
            let unsettled = hold_back.first_unsettled(&read_view, &piece, window.selector.resume);
            if unsettled == piece.base + piece.starts.start {
                return;
            }
            let _never_stopped = window.search_until(&read_view, unsettled, &mut sink);
            // A longest match rules out the starts inside it, and so may settle more.
            if window.selector.resume <= unsettled {
                return;
            }
        }
    }
}

fn sink<'a>(
    records: Records<'a>,
    held: &'a [u8],
    base: usize,
    consumer: &'a mut dyn Consumer,
) -> impl FnMut(MatchBatch<'_>) -> ControlFlow<()> {
    move |batch| {
        batch.try_for_each(|span| {
            consumer.take_match(held, span.start - base..span.end - base, Match::new(records, span));
            ControlFlow::Continue(())
        })
    }
}
