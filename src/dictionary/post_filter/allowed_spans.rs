//! The spans of a piece that allowed phrases cover. Phrases are searched for only near a match.

use std::ops::{ControlFlow, Range};

use super::PieceSearch;
use super::checked_search::CheckedSearch;
use crate::engine::{Found, Searcher};

/// A search for phrases costs about as much to start as to run over this many bytes.
const NEAR: usize = 256;
/// While matches stay near one another, each search goes four times as far ahead, up to this.
const MOST_AHEAD: usize = 32 << 10;

/// Offsets are those of the haystack.
#[derive(Default)]
pub(super) struct AllowedSpans {
    search: Searcher,
    pub(super) checked: CheckedSearch,
    /// The phrases of the last search, each ending after the one before.
    spans: Vec<Range<usize>>,
    /// How many of them `covered_until` takes in.
    passed: usize,
    covered_until: usize,
    /// The first start that has not been searched, and the first that need not be.
    next: usize,
    limit: usize,
    /// How far the last search went beyond its match. `None` before the first.
    ahead: Option<usize>,
    #[cfg(test)]
    pub(super) searched: usize,
}

impl AllowedSpans {
    #[inline]
    pub(super) fn begin(&mut self) {
        self.checked.begin();
        self.ahead = None;
    }

    /// Starts over, for matches that start before `limit`.
    #[inline]
    pub(super) fn begin_piece(&mut self, limit: usize) {
        self.spans.clear();
        (self.passed, self.covered_until, self.next, self.limit) = (0, 0, 0, limit);
    }

    /// The furthest end of a phrase that starts at or before `start`, which never goes back.
    #[inline]
    pub(super) fn end_at(&mut self, phrases: &PieceSearch<'_>, start: usize) -> usize {
        if start >= self.next {
            self.search_around(phrases, start);
        }
        while let Some(span) = self.spans.get(self.passed)
            && span.start <= start
        {
            self.covered_until = self.covered_until.max(span.end);
            self.passed += 1;
        }
        self.covered_until
    }

    /// How many of `batch` come before the first that a phrase excuses.
    #[inline]
    pub(super) fn count_standing(&mut self, phrases: &PieceSearch<'_>, batch: &[Found]) -> usize {
        let mut standing = 0;
        while let Some(found) = batch.get(standing) {
            if found.end() <= self.end_at(phrases, found.start) {
                break;
            }
            standing += 1;
            if self.covered_until <= found.start {
                let clear_until = self.spans.get(self.passed).map_or(self.next, |span| span.start);
                standing += batch[standing..].iter().take_while(|found| found.start < clear_until).count();
            }
        }
        standing
    }

    #[inline(never)]
    fn search_around(&mut self, phrases: &PieceSearch<'_>, start: usize) {
        let (view, longest) = (phrases.list.searched(), phrases.list.searched().longest());
        let first = (start + 1).saturating_sub(longest);
        let ahead = match self.ahead {
            // A search reads a phrase's length beyond its starts, so it needs as many to stay linear.
            Some(ahead) if first < self.next + NEAR => (4 * ahead).clamp(NEAR, MOST_AHEAD).max(longest),
            _ => 0,
        };
        let starts = first.max(self.next)..self.limit.min(start + 1 + ahead);
        (self.next, self.ahead) = (starts.end, Some(ahead));
        #[cfg(test)]
        {
            self.searched += starts.len();
        }

        let Self { search, checked, spans, passed, covered_until, .. } = self;
        *covered_until = spans.last().map_or(0, |last| last.end).max(*covered_until);
        *passed = 0;
        spans.clear();
        let mut note = |batch: &[Found]| {
            for found in batch {
                if spans.last().is_none_or(|last| last.end < found.end()) {
                    spans.push(found.start..found.end());
                }
            }
            ControlFlow::Continue(())
        };
        let _never_stopped = if phrases.rules.checks_matches() {
            checked.run(search, phrases, starts, |_| 0, &mut note)
        } else {
            search.begin(view, phrases.mode);
            search.run_padded(view, phrases.haystack.text, starts, &mut note)
        };
    }

    pub(super) fn heap_bytes(&self) -> usize {
        self.search.heap_bytes()
            + self.checked.heap_bytes()
            + self.spans.capacity() * size_of::<Range<usize>>()
    }
}
