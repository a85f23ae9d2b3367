//! Moves a text of any length through a small buffer, converting it on the way.

use std::ops::ControlFlow;

use super::piece::Piece;
use super::read_view::ReadView;
use super::selector::Selector;
use super::span::Sink;
use super::variant::Variants;
use crate::engine::{Padded, SearchMode, Searcher};
use crate::normalize::{CaseHistory, Converted, LetterCase, OffsetMap};

/// The first piece is short, so that a query which stops at once has converted little.
const FIRST_PIECE: usize = 4 << 10;
/// Pieces stay within the second-level cache, unless the words are longer.
const LARGEST_PIECE: usize = 32 << 10;
/// Adding up a window's memory costs as much as a short query, so it is done once for this much text.
const MEASURED_EVERY: usize = 16 << 10;

/// One query's working memory. Offsets count from the start of the whole converted text.
#[derive(Default)]
pub(super) struct Window {
    pub(super) selector: Selector,
    text: Converted,
    case: CaseHistory,
    /// The first start that has not been searched.
    next: usize,
    /// The text searched since the memory was last measured.
    unmeasured: usize,
}

impl Window {
    pub(super) fn heap_bytes(&self) -> usize {
        self.text_bytes() + self.selector.heap_bytes()
    }

    /// The memory for the text and its offsets.
    pub(super) fn text_bytes(&self) -> usize {
        self.text.heap_bytes() + self.case.heap_bytes()
    }

    /// Counts a query of `text_len` bytes, and says whether it is time for [`heap_bytes`](Self::heap_bytes).
    #[inline(always)]
    pub(super) fn is_due_for_measuring(&mut self, text_len: usize) -> bool {
        self.unmeasured += text_len;
        let is_due = self.unmeasured >= MEASURED_EVERY;
        if is_due {
            self.unmeasured = 0;
        }
        is_due
    }

    /// The engine's working memory and the text to hand it, if a query needs nothing more.
    #[inline(always)]
    pub(super) fn direct<'a>(
        &'a mut self,
        read_view: &ReadView<'_>,
        text: &'a [u8],
    ) -> Option<(&'a mut Searcher, Padded<'a>)> {
        if read_view.lists.phrases.is_some() || !read_view.rules.is_plain {
            return None;
        }
        Some((&mut self.selector.search, self.text.quickly(&read_view.rules.form, text)?))
    }

    /// Starts a text.
    #[inline]
    pub(super) fn begin(&mut self, read_view: &ReadView<'_>, mode: SearchMode) {
        self.selector.begin(read_view, mode);
        self.text.clear();
        self.case.clear();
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
        let rules = read_view.rules;
        let has_tried_quickly = rules.is_plain && read_view.lists.phrases.is_none();
        if !has_tried_quickly
            && text.len() <= FIRST_PIECE
            && let Some(converted) = self.text.quickly(&rules.form, text)
        {
            let (offsets, case) = (OffsetMap::IDENTITY, LetterCase::of_whole(text));
            let (bytes, readable) = (converted.bytes(), converted.readable());
            let piece = Piece { bytes, readable, starts: 0..text.len(), base: 0, offsets, case };
            self.selector.begin(read_view, mode);
            return self.selector.run(read_view, &piece, sink);
        }
        self.begin(read_view, mode);
        if rules.form.is_exact() {
            self.search_in_place(read_view, text, 0, true, sink)
        } else {
            self.feed(read_view, text, true, sink)
        }
    }

    /// Takes more text, and hands `sink` matches that no later text can change.
    pub(super) fn push(
        &mut self,
        read_view: &ReadView<'_>,
        text: &[u8],
        sink: &mut Sink<'_>,
    ) -> ControlFlow<()> {
        let form = &read_view.rules.form;
        // Enough of the chunk to settle every start before it, and its first few, which need what was there.
        let overlap = read_view.lookahead() + read_view.lookbehind();
        if !form.is_exact() || text.len() < FIRST_PIECE.max(4 * overlap) {
            return self.feed(read_view, text, false, sink);
        }
        let base = self.end();
        self.text.push(form, &text[..overlap], false);
        self.search_buffer(read_view, self.end() - read_view.lookahead(), sink)?;
        self.search_in_place(read_view, text, base, false, sink)?;
        self.text.restart_at(base + text.len() - overlap);
        self.text.push(form, &text[text.len() - overlap..], false);
        ControlFlow::Continue(())
    }

    /// Ends the text, and hands `sink` all remaining matches.
    pub(super) fn finish(&mut self, read_view: &ReadView<'_>, sink: &mut Sink<'_>) -> ControlFlow<()> {
        self.feed(read_view, &[], true, sink)
    }

    /// The buffer, with the starts that have not been searched.
    #[inline]
    pub(super) fn unsearched(&self) -> Piece<'_> {
        Self::piece(&self.text, &self.case, self.next, self.end())
    }

    /// No match that is still to come starts before this offset of the original text.
    pub(super) fn settled(&self) -> usize {
        self.text.offsets().cursor().start(self.next)
    }

    /// Searches the starts before `end`, which later text cannot affect, and drops the text that only they need.
    pub(super) fn search_until(
        &mut self,
        read_view: &ReadView<'_>,
        end: usize,
        sink: &mut Sink<'_>,
    ) -> ControlFlow<()> {
        self.search_buffer(read_view, end, sink)?;
        let unneeded = (end - self.text.base()).saturating_sub(read_view.lookbehind());
        // Dropping moves the rest, so it waits until that is no more than it frees.
        if 2 * unneeded >= self.text.bytes().len() && unneeded > 0 {
            self.text.drop_front(unneeded);
            if has_acronyms(read_view) {
                self.case.forget_before(self.text.offsets().cursor().start(self.text.base()));
            }
        }
        ControlFlow::Continue(())
    }

    #[inline]
    fn end(&self) -> usize {
        self.text.base() + self.text.bytes().len()
    }

    #[inline]
    fn piece<'a>(text: &'a Converted, case: &'a CaseHistory, first: usize, end: usize) -> Piece<'a> {
        let base = text.base();
        Piece {
            bytes: text.bytes(),
            readable: text.bytes(),
            starts: first - base..end - base,
            base,
            offsets: text.offsets(),
            case: case.get(),
        }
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
        while text.len() > FIRST_PIECE
            && let Some(piece) = text.split_off(..self.piece_size(read_view))
        {
            self.convert(read_view, piece, false);
            self.search_settled(read_view, sink)?;
        }
        self.convert(read_view, text, is_last);
        if is_last {
            self.search_buffer(read_view, self.end(), sink)
        } else {
            self.search_settled(read_view, sink)
        }
    }

    #[inline]
    fn convert(&mut self, read_view: &ReadView<'_>, text: &[u8], is_last: bool) {
        if has_acronyms(read_view) {
            self.case.push(text, self.text.bytes().len());
        }
        self.text.push(&read_view.rules.form, text, is_last);
    }

    /// Searches the starts whose matches and boundaries lie wholly in the buffer.
    fn search_settled(&mut self, read_view: &ReadView<'_>, sink: &mut Sink<'_>) -> ControlFlow<()> {
        let settled = self.end().saturating_sub(read_view.lookahead());
        // A search reads up to a word's length beyond its starts, so it needs as many to stay linear.
        if settled <= self.next + read_view.longest() {
            return ControlFlow::Continue(());
        }
        self.search_until(read_view, settled, sink)
    }

    /// Searches the starts before `end`.
    #[inline]
    fn search_buffer(
        &mut self,
        read_view: &ReadView<'_>,
        end: usize,
        sink: &mut Sink<'_>,
    ) -> ControlFlow<()> {
        let piece = Self::piece(&self.text, &self.case, self.next, end);
        self.next = end;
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
        // Classes copy a piece, and one excused match slows down the rest of its piece.
        let needs_small_pieces = read_view.needs_post_filter() || read_view.rules.classes.is_some();
        while self.next - base < settled {
            let start = self.next - base;
            let end =
                if needs_small_pieces { settled.min(start + self.piece_size(read_view)) } else { settled };
            let first = start.saturating_sub(read_view.lookbehind());
            let piece = Piece {
                bytes: &text[first..text.len().min(end + read_view.lookahead())],
                readable: &text[first..],
                starts: start - first..end - first,
                base: base + first,
                offsets: OffsetMap::IDENTITY,
                case: LetterCase::default(),
            };
            self.next = base + end;
            self.selector.run(read_view, &piece, sink)?;
        }
        ControlFlow::Continue(())
    }
}

#[inline]
fn has_acronyms(read_view: &ReadView<'_>) -> bool {
    read_view.rules.variants.intersects(Variants::ACRONYMS)
}
