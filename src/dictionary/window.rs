//! Moves a text of any length through a small buffer, converting it on the way.

use std::cell::{Cell, RefCell};
use std::ops::ControlFlow;

use super::piece::{Piece, ReadView};
use super::select::Selector;
use super::span::Sink;
use crate::engine::{Boundary, Padded, SearchMode, Searcher};
use crate::normalize::Converted;

/// The first piece is short, so that a query which stops at once has converted little.
const FIRST_PIECE: usize = 4 << 10;
/// Pieces stay within the second-normalization cache, unless the words are longer.
const LARGEST_PIECE: usize = 32 << 10;
/// A thread keeps no window with more text and offsets, and no more windows than this.
const RETAINED_BYTES: usize = 4 << 20;
const RETAINED_WINDOWS: usize = 8;

/// One query's working memory. Offsets count from the start of the whole converted text.
#[derive(Default)]
pub(super) struct Window {
    selector: Selector,
    text: Converted,
    /// The first start that has not been searched.
    next: usize,
}

thread_local! {
    /// For queries on whole texts. It is cheaper to reach than the idle ones.
    static OWN: Cell<Option<Box<Window>>> = const { Cell::new(None) };
    /// For scanners, and for the queries that a caller's closure runs.
    #[expect(clippy::vec_box, reason = "every use moves a window out and back")]
    static IDLE: RefCell<Vec<Box<Window>>> = const { RefCell::new(Vec::new()) };
}

impl Window {
    /// Lends `body` one of this thread's windows, once.
    #[inline(always)]
    pub(super) fn lend(body: impl FnOnce(&mut Self) -> ControlFlow<()>) -> ControlFlow<()> {
        let mut window = OWN.try_with(Cell::take).ok().flatten().unwrap_or_else(Self::take);
        let flow = body(&mut window);
        if let Ok(Some(of_inner_query)) = OWN.try_with(|own| own.replace(Some(window))) {
            of_inner_query.give_back();
        }
        flow
    }

    /// One of this thread's idle windows, or a new one.
    #[inline(never)]
    pub(super) fn take() -> Box<Self> {
        // The stack is gone while the thread ends, when a caller's destructor may still query.
        IDLE.try_with(|idle| idle.borrow_mut().pop()).ok().flatten().unwrap_or_default()
    }

    pub(super) fn give_back(self: Box<Self>) {
        let _ = IDLE.try_with(|idle| {
            let mut idle = idle.borrow_mut();
            if self.heap_bytes() <= RETAINED_BYTES && idle.len() < RETAINED_WINDOWS {
                idle.push(self);
            }
        });
    }

    #[inline]
    pub(super) fn heap_bytes(&self) -> usize {
        self.text.heap_bytes()
    }

    #[cfg(test)]
    pub(super) fn dropped(&self) -> usize {
        self.selector.post_filter.dropped
    }

    /// The engine's working memory and the text to hand it, if a query needs nothing more.
    #[inline(always)]
    pub(super) fn direct<'a>(
        &'a mut self,
        read_view: &ReadView<'_>,
        text: &'a [u8],
    ) -> Option<(&'a mut Searcher, Padded<'a>)> {
        if read_view.lists.phrases.is_some() {
            return None;
        }
        Some((&mut self.selector.search, self.text.quickly(&read_view.rules.form, text)?))
    }

    /// Starts a text.
    #[inline]
    pub(super) fn begin(&mut self, read_view: &ReadView<'_>, mode: SearchMode) {
        self.selector.begin(read_view, mode);
        self.text.clear();
        self.next = 0;
    }

    /// Hands `sink` the matches of a whole text.
    pub(super) fn run(
        &mut self,
        read_view: &ReadView<'_>,
        mode: SearchMode,
        text: &[u8],
        sink: &mut Sink<'_>,
    ) -> ControlFlow<()> {
        self.begin(read_view, mode);
        if read_view.rules.form.is_exact() {
            return self.search_in_place(read_view, text, 0, true, sink);
        }
        let flow = self.feed(read_view, text, true, sink);
        if self.heap_bytes() > RETAINED_BYTES {
            self.text = Converted::default();
        }
        flow
    }

    /// Takes more text, and hands `sink` matches that no later text can change.
    pub(super) fn push(
        &mut self,
        read_view: &ReadView<'_>,
        text: &[u8],
        sink: &mut Sink<'_>,
    ) -> ControlFlow<()> {
        // Enough of the chunk to settle every start before it, and its first few, which need what was there.
        let overlap = read_view.lookahead() + Boundary::CONTEXT;
        if !read_view.rules.form.is_exact() || text.len() < FIRST_PIECE.max(4 * overlap) {
            return self.feed(read_view, text, false, sink);
        }
        let base = self.text.base() + self.text.bytes().len();
        self.text.push(&read_view.rules.form, &text[..overlap], false);
        self.search_buffer(read_view, self.text.bytes().len() - read_view.lookahead(), false, sink)?;
        self.search_in_place(read_view, text, base, false, sink)?;
        self.text.restart_at(base + text.len() - overlap);
        self.text.push(&read_view.rules.form, &text[text.len() - overlap..], false);
        ControlFlow::Continue(())
    }

    /// Ends the text, and hands `sink` all remaining matches.
    pub(super) fn finish(&mut self, read_view: &ReadView<'_>, sink: &mut Sink<'_>) -> ControlFlow<()> {
        self.feed(read_view, &[], true, sink)
    }

    #[inline]
    fn piece_size(&self, read_view: &ReadView<'_>) -> usize {
        self.next.saturating_mul(4).clamp(FIRST_PIECE, LARGEST_PIECE).max(read_view.longest())
    }

    #[inline]
    fn feed(
        &mut self,
        read_view: &ReadView<'_>,
        mut text: &[u8],
        is_last: bool,
        sink: &mut Sink<'_>,
    ) -> ControlFlow<()> {
        let form = &read_view.rules.form;
        while text.len() > FIRST_PIECE
            && let Some(piece) = text.split_off(..self.piece_size(read_view))
        {
            self.text.push(form, piece, false);
            self.search_settled(read_view, sink)?;
        }
        self.text.push(form, text, is_last);
        if is_last {
            self.search_buffer(read_view, self.text.bytes().len(), true, sink)
        } else {
            self.search_settled(read_view, sink)
        }
    }

    /// Searches the starts whose matches and boundaries lie wholly in the buffer, and drops their text.
    fn search_settled(&mut self, read_view: &ReadView<'_>, sink: &mut Sink<'_>) -> ControlFlow<()> {
        let settled = self.text.bytes().len().saturating_sub(read_view.lookahead());
        // A search reads up to a word's length beyond its starts, so it needs as many to stay linear.
        if self.text.base() + settled <= self.next + read_view.longest() {
            return ControlFlow::Continue(());
        }
        self.search_buffer(read_view, settled, false, sink)?;
        self.text.drop_front(settled.saturating_sub(Boundary::CONTEXT));
        ControlFlow::Continue(())
    }

    /// Searches the starts before the buffer's byte `end`.
    #[inline]
    fn search_buffer(
        &mut self,
        read_view: &ReadView<'_>,
        end: usize,
        is_last: bool,
        sink: &mut Sink<'_>,
    ) -> ControlFlow<()> {
        let (bytes, base, offsets) = (self.text.bytes(), self.text.base(), self.text.offsets());
        let piece = Piece { bytes, starts: self.next - base..end, base, offsets, is_last };
        self.next = base + end;
        self.selector.run(read_view, &piece, sink)
    }

    /// Searches the settled starts of `text`, which needs no conversion and lies at `base`.
    fn search_in_place(
        &mut self,
        read_view: &ReadView<'_>,
        text: &[u8],
        base: usize,
        ends_text: bool,
        sink: &mut Sink<'_>,
    ) -> ControlFlow<()> {
        let settled = if ends_text { text.len() } else { text.len() - read_view.lookahead() };
        while self.next - base < settled {
            let start = self.next - base;
            // The phrases of a piece are listed, so it must be small.
            let end = if read_view.needs_post_filter() {
                settled.min(start + self.piece_size(read_view))
            } else {
                settled
            };
            let first = start.saturating_sub(Boundary::CONTEXT);
            let piece = Piece {
                bytes: &text[first..text.len().min(end + read_view.lookahead())],
                starts: start - first..end - first,
                base: base + first,
                offsets: self.text.offsets(),
                is_last: end == text.len(),
            };
            self.next = base + end;
            self.selector.run(read_view, &piece, sink)?;
        }
        ControlFlow::Continue(())
    }
}
