//! Searches the pieces of one text in turn, and gives their matches in offsets of the original.

use std::ops::ControlFlow;

use super::piece::{Haystack, Piece};
use super::post_filter::{PieceSearch, PostFilter};
use super::read_view::ReadView;
use super::span::{MatchBatch, Sink, Span};
use crate::engine::{Found, SearchMode, Searcher};
use crate::normalize::{Cursor, Substitution};

#[derive(Default)]
pub(super) struct Selector {
    pub(super) search: Searcher,
    /// Made for the first query that needs it.
    pub(super) post_filter: Option<Box<PostFilter>>,
    substitution: Substitution,
    mode: SearchMode,
    /// For [`SearchMode::Longest`], where the last match ends in the whole converted text. Otherwise 0.
    pub(super) resume: usize,
    spans: Vec<Span>,
}

impl Selector {
    #[inline]
    pub(super) fn begin(&mut self, read_view: &ReadView<'_>, mode: SearchMode) {
        (self.mode, self.resume) = (mode, 0);
        if read_view.needs_post_filter() {
            self.post_filter.get_or_insert_default().begin();
        } else if mode != SearchMode::Longest {
            self.search.begin(read_view.lists.words.entries, mode);
        }
    }

    #[inline]
    pub(super) fn run(
        &mut self,
        read_view: &ReadView<'_>,
        piece: &Piece<'_>,
        sink: &mut Sink<'_>,
    ) -> ControlFlow<()> {
        let Self { search, post_filter, substitution, mode, resume, spans } = self;
        let haystack = Haystack::new(read_view.rules, piece, substitution);
        let first = resume.saturating_sub(piece.base).clamp(piece.starts.start, piece.starts.end);
        let starts = haystack.offset_of(first)..haystack.offset_of(piece.starts.end);

        let is_longest = *mode == SearchMode::Longest;
        // Two matches that share an original character overlap, which the engine cannot know.
        let may_overlap = is_longest
            && (piece.offsets.is_divisible_from(piece.base + first)
                || haystack.offsets.is_divisible_from(starts.start));
        let mode = if may_overlap { SearchMode::LongestAtEachStart } else { *mode };

        let shift = piece
            .offsets
            .shift_from(piece.base + first)
            .filter(|_| !may_overlap && haystack.offsets.is_identity());
        let mut mapping = Mapping {
            to_piece: (!haystack.offsets.is_identity()).then(|| haystack.offsets.cursor()),
            base: piece.base,
            to_original: piece.offsets.cursor(),
            shift,
            resume: is_longest.then_some(resume),
        };
        let mut deliver = |batch: &[Found]| match mapping.map(batch, spans) {
            Some(batch) => sink(batch),
            None => ControlFlow::Continue(()),
        };

        let words = read_view.lists.words;
        if read_view.needs_post_filter() {
            let task = PieceSearch { rules: read_view.rules, list: words, haystack, mode };
            let phrases = read_view.lists.phrases;
            return post_filter.get_or_insert_default().run(search, &task, phrases, starts, &mut deliver);
        }
        if is_longest {
            search.begin(words.entries, mode);
        }
        search.run_padded(words.entries, haystack.text, starts, &mut deliver)
    }

    pub(super) fn heap_bytes(&self) -> usize {
        self.search.heap_bytes()
            + self.post_filter.as_ref().map_or(0, |post_filter| post_filter.heap_bytes())
            + self.substitution.heap_bytes()
            + self.spans.capacity() * size_of::<Span>()
    }
}

/// The way from a haystack's offsets to those of the original text.
struct Mapping<'a> {
    /// Present if classes have shortened the piece.
    to_piece: Option<Cursor<'a>>,
    base: usize,
    to_original: Cursor<'a>,
    /// What to add, wrapping, to offsets of the converted text, if that is all there is to do.
    shift: Option<usize>,
    /// With it, a match that starts before the last one ends is dropped.
    resume: Option<&'a mut usize>,
}

impl Mapping<'_> {
    #[inline(always)]
    fn map<'b>(&mut self, batch: &'b [Found], spans: &'b mut Vec<Span>) -> Option<MatchBatch<'b>> {
        if let Some(shift) = self.shift {
            if let Some(resume) = &mut self.resume {
                **resume = self.base + batch.last()?.end();
            }
            return Some(MatchBatch::Shifted(batch, shift.wrapping_add(self.base)));
        }
        spans.clear();
        spans.extend(batch.iter().filter_map(|&found| self.span_of(found)));
        (!spans.is_empty()).then_some(MatchBatch::Mapped(spans))
    }

    #[inline(always)]
    fn span_of(&mut self, found: Found) -> Option<Span> {
        let (start, end) = match &mut self.to_piece {
            Some(cursor) => (cursor.start(found.start), cursor.end(found.end()).1),
            None => (found.start, found.end()),
        };
        let start = self.base + start;
        if self.resume.as_deref().is_some_and(|&resume| start < resume) {
            return None;
        }
        let start = self.to_original.start(start);
        let (converted_end, end) = self.to_original.end(self.base + end);
        if let Some(resume) = &mut self.resume {
            **resume = converted_end;
        }
        Some(Span { start, end, word: found.word })
    }
}
