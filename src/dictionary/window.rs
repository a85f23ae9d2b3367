//! Moves a text of any length through a small padded buffer, folding its case on the way.

use std::cell::RefCell;
use std::ops::ControlFlow;

use smallvec::SmallVec;

use super::MatchKind;
use crate::engine::Snapshot;
use crate::engine::WordId;
use crate::engine::{Boundary, Case, OffsetMap, fold_into, incomplete_tail};
use crate::engine::{Found, Search, Want};

/// The first piece is short, so that a query which stops at once has copied little.
const FIRST_PIECE: usize = 4 << 10;
/// Pieces stay within the second-level cache, unless the words are longer.
const LARGEST_PIECE: usize = 64 << 10;

/// A match, in offsets of the original text.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Span {
    pub(crate) start: usize,
    pub(crate) end: usize,
    pub(crate) word: WordId,
}

/// Offsets count bytes of the folded text unless they say otherwise.
#[derive(Default)]
pub(crate) struct Window {
    searcher: Search,
    case: Case,
    want: Want,
    /// The original offset before which no match may start, where matches may not overlap.
    resume: Option<usize>,
    buffer: Vec<u8>,
    /// The offset of `buffer[0]`.
    base: usize,
    /// The first start that has not been searched.
    next: usize,
    offsets: OffsetMap,
    /// The first bytes of a character, which is folded when it is whole.
    partial: SmallVec<[u8; 4]>,
    spans: Vec<Span>,
}

thread_local! {
    /// A stack, because a caller's closure may run a query of its own.
    #[expect(clippy::vec_box, reason = "every query moves a window out and back")]
    static IDLE: RefCell<Vec<Box<Window>>> = const { RefCell::new(Vec::new()) };
}

impl Window {
    /// Lends `body` one of this thread's windows.
    #[inline]
    pub(crate) fn lend<R>(body: impl FnOnce(&mut Self) -> R) -> R {
        // The stack is gone while the thread ends, when a caller's destructor may still query.
        let mut window = IDLE.try_with(|idle| idle.borrow_mut().pop()).ok().flatten().unwrap_or_default();
        let result = body(&mut window);
        if window.buffer.capacity() <= 16 * LARGEST_PIECE {
            let _ = IDLE.try_with(|idle| idle.borrow_mut().push(window));
        }
        result
    }

    /// Starts a text.
    pub(crate) fn begin(&mut self, snapshot: &Snapshot, case: Case, kind: MatchKind) {
        (self.want, self.resume) = match kind {
            MatchKind::Distinct => (Want::FirstOfEach, None),
            MatchKind::All => (Want::Every, None),
            MatchKind::Longest => (Want::LongestAtEachStart, Some(0)),
        };
        self.searcher.begin(snapshot.view(), self.want);
        (self.case, self.base, self.next) = (case, 0, 0);
        self.buffer.clear();
        self.offsets.clear();
        self.partial.clear();
    }

    /// Leaves it to the caller to drop the overlaps among the longest matches.
    #[cfg(feature = "cli")]
    pub(super) fn keep_overlaps(&mut self) {
        self.resume = None;
    }

    /// Takes more text, and hands `sink` matches that no later text can change.
    pub(crate) fn push(
        &mut self,
        snapshot: &Snapshot,
        text: &[u8],
        sink: &mut dyn FnMut(&[Span]) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        let rest = self.feed(snapshot, text, sink)?;
        self.append(rest);
        self.search_settled(snapshot, sink)
    }

    /// Takes the last of the text, and hands `sink` all remaining matches.
    pub(crate) fn finish(
        &mut self,
        snapshot: &Snapshot,
        text: &[u8],
        sink: &mut dyn FnMut(&[Span]) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        let rest = self.feed(snapshot, text, sink)?;
        self.append(rest);
        self.buffer.extend(self.partial.drain(..));
        self.search(snapshot, self.buffer.len(), sink)
    }

    /// Searches all but the last piece of `text`, which it returns.
    fn feed<'t>(
        &mut self,
        snapshot: &Snapshot,
        mut text: &'t [u8],
        sink: &mut dyn FnMut(&[Span]) -> ControlFlow<()>,
    ) -> ControlFlow<(), &'t [u8]> {
        loop {
            let size = (4 * self.next).clamp(FIRST_PIECE, LARGEST_PIECE).max(snapshot.view().longest());
            if text.len() <= size {
                return ControlFlow::Continue(text);
            }
            self.append(&text[..size]);
            self.search_settled(snapshot, sink)?;
            text = &text[size..];
        }
    }

    fn append(&mut self, mut text: &[u8]) {
        if self.case == Case::Exact {
            return self.buffer.extend_from_slice(text);
        }
        let Self { buffer, offsets, base, partial, .. } = self;
        let mut fold_whole = |text: &[u8]| {
            let (whole, tail) = text.split_at(text.len() - incomplete_tail(text));
            fold_into(whole, buffer, |end, from, to| offsets.push(*base + end, from, to));
            SmallVec::from_slice(tail)
        };
        while let (false, Some((&byte, rest))) = (partial.is_empty(), text.split_first()) {
            partial.push(byte);
            (*partial, text) = (fold_whole(partial), rest);
        }
        if !text.is_empty() {
            *partial = fold_whole(text);
        }
    }

    /// Searches the starts whose matches and boundaries lie wholly in the buffer, and drops their text.
    fn search_settled(
        &mut self,
        snapshot: &Snapshot,
        sink: &mut dyn FnMut(&[Span]) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        let settled = self.buffer.len().saturating_sub(snapshot.view().longest() + Boundary::CONTEXT);
        // A search reads up to a word's length beyond its starts, so it needs as many to stay linear.
        if self.base + settled <= self.next + snapshot.view().longest() {
            return ControlFlow::Continue(());
        }
        self.search(snapshot, settled, sink)?;
        let dropped = settled.saturating_sub(Boundary::CONTEXT);
        self.buffer.drain(..dropped);
        self.base += dropped;
        self.offsets.forget_before(self.base);
        ControlFlow::Continue(())
    }

    /// Searches the starts before `buffer[end]`.
    fn search(
        &mut self,
        snapshot: &Snapshot,
        end: usize,
        sink: &mut dyn FnMut(&[Span]) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        let Self { searcher, buffer, offsets, base, next, resume, spans, .. } = self;
        let starts = std::mem::replace(next, *base + end) - *base..end;
        let span = |found: &Found| Span {
            start: offsets.start(*base + found.start),
            end: offsets.end(*base + found.end()),
            word: found.word,
        };
        searcher.run(snapshot.view(), buffer, starts, &mut |found| {
            spans.clear();
            spans.extend(found.iter().map(span));
            if let Some(resume) = resume {
                drop_overlaps(spans, resume);
            }
            if spans.is_empty() { ControlFlow::Continue(()) } else { sink(spans) }
        })
    }
}

/// Keeps each span that starts at or after `resume`, which moves to its end.
pub(crate) fn drop_overlaps(spans: &mut Vec<Span>, resume: &mut usize) {
    spans.retain(|span| {
        let kept = span.start >= *resume;
        *resume = if kept { span.end } else { *resume };
        kept
    });
}
