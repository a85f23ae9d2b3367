//! How far the allowed phrases of a text reach.

use std::ops::{ControlFlow, Range};

use super::piece::{Piece, ReadView};
use crate::engine::{SearchMode, Searcher};

/// Offsets count from the start of the whole converted text.
#[derive(Default)]
pub(super) struct AllowedSpans {
    search: Searcher,
    /// The phrases that start in the current piece.
    phrases: Vec<Range<usize>>,
    is_piece_searched: bool,
    /// How many of them `until` takes in.
    passed: usize,
    until: usize,
}

impl AllowedSpans {
    pub(super) fn begin(&mut self) {
        (self.is_piece_searched, self.until) = (false, 0);
    }

    /// The furthest end of a phrase that starts at or before `start`, which never goes back.
    #[inline]
    pub(super) fn end_at(&mut self, read_view: &ReadView<'_>, piece: &Piece<'_>, start: usize) -> usize {
        // Most short texts hold no word, and are never searched for phrases.
        if !self.is_piece_searched {
            self.search_piece(read_view, piece);
        }
        while let Some(phrase) = self.phrases.get(self.passed)
            && phrase.start <= start
        {
            self.until = self.until.max(phrase.end);
            self.passed += 1;
        }
        self.until
    }

    /// Takes in the rest of the piece's phrases, which may reach into the next.
    pub(super) fn leave(&mut self, read_view: &ReadView<'_>, piece: &Piece<'_>) {
        self.end_at(read_view, piece, usize::MAX);
        self.is_piece_searched = false;
    }

    fn search_piece(&mut self, read_view: &ReadView<'_>, piece: &Piece<'_>) {
        let Self { search, phrases, .. } = self;
        phrases.clear();
        (self.is_piece_searched, self.passed) = (true, 0);
        let Some(view) = read_view.lists.phrases else { return };
        let edges = read_view.rules.edges.as_ref();
        search.begin(view, if edges.is_some() { SearchMode::All } else { SearchMode::LongestAtEachStart });
        let _ = search.run(view, piece.bytes, piece.starts.clone(), &mut |batch| {
            for &found in batch {
                let phrase = piece.base + found.start..piece.base + found.end();
                let reaches_further = phrases.last().is_none_or(|last| last.end < phrase.end);
                if reaches_further && edges.is_none_or(|edges| piece.is_whole(edges, found)) {
                    phrases.push(phrase);
                }
            }
            ControlFlow::Continue(())
        });
    }
}
