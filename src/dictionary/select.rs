//! Searches the pieces of one text in turn, and gives their matches in offsets of the original.

use std::ops::ControlFlow;

use super::piece::{Piece, ReadView};
use super::post_filter::{PieceSearch, PostFilter};
use super::span::{MatchBatch, Sink, Span};
use crate::engine::{Found, SearchMode, Searcher};
use crate::normalize::Cursor;

#[derive(Default)]
pub(super) struct Selector {
    pub(super) search: Searcher,
    pub(super) post_filter: PostFilter,
    mode: SearchMode,
    /// For [`SearchMode::Longest`], where the last match ends in the whole converted text.
    resume: usize,
    spans: Vec<Span>,
}

impl Selector {
    #[inline]
    pub(super) fn begin(&mut self, read_view: &ReadView<'_>, mode: SearchMode) {
        (self.mode, self.resume) = (mode, 0);
        if read_view.needs_post_filter() {
            self.post_filter.begin();
        } else if mode != SearchMode::Longest {
            self.search.begin(read_view.lists.words, mode);
        }
    }

    #[inline]
    pub(super) fn run(
        &mut self,
        read_view: &ReadView<'_>,
        piece: &Piece<'_>,
        sink: &mut Sink<'_>,
    ) -> ControlFlow<()> {
        let Self { search, post_filter, mode, resume, spans } = self;
        let (view, first) = (read_view.lists.words, piece.base + piece.starts.start);
        let mut starts = piece.starts.clone();
        let is_longest = *mode == SearchMode::Longest;
        // Two matches that share an original character overlap, which the engine cannot know.
        let may_overlap =
            is_longest && (read_view.needs_post_filter() || piece.offsets.is_divisible_from(first));
        if is_longest && !read_view.needs_post_filter() {
            starts.start = resume.saturating_sub(piece.base).clamp(starts.start, starts.end);
            search
                .begin(view, if may_overlap { SearchMode::LongestAtEachStart } else { SearchMode::Longest });
        }

        let shift = piece.offsets.shift_from(first).filter(|_| !may_overlap);
        let mut cursor = piece.offsets.cursor();
        let mut deliver = |batch: &[Found]| {
            if let Some(shift) = shift {
                *resume = piece.base + batch[batch.len() - 1].end();
                return sink(MatchBatch::Shifted(batch, shift.wrapping_add(piece.base)));
            }
            spans.clear();
            map(batch, piece.base, &mut cursor, is_longest.then_some(&mut *resume), spans);
            if spans.is_empty() { ControlFlow::Continue(()) } else { sink(MatchBatch::Mapped(spans)) }
        };
        if read_view.needs_post_filter() {
            post_filter.run(PieceSearch { search, read_view, piece, mode: *mode }, &mut deliver)
        } else {
            search.run(view, piece.bytes, starts, &mut deliver)
        }
    }
}

/// With `resume`, it drops each match that starts before the last one ends.
fn map(
    batch: &[Found],
    base: usize,
    cursor: &mut Cursor<'_>,
    mut resume: Option<&mut usize>,
    spans: &mut Vec<Span>,
) {
    for found in batch {
        if resume.as_deref().is_some_and(|&resume| base + found.start < resume) {
            continue;
        }
        let start = cursor.start(base + found.start);
        let (converted_end, end) = cursor.end(base + found.end());
        if let Some(resume) = resume.as_deref_mut() {
            *resume = converted_end;
        }
        spans.push(Span { start, end, word: found.word });
    }
}
