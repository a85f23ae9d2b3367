//! Drops the matches that the engine cannot rule out: those inside an allowed phrase, those whose edges or
//! case it cannot judge, and then those that the search mode has no use for.

mod allowed_spans;
mod answer;
mod checked_search;
mod conditions;
mod entry_cache;
mod moved_edges;
mod prefixes;

use std::ops::ControlFlow::{self, Break, Continue};
use std::ops::Range;

use allowed_spans::AllowedSpans;
use checked_search::CheckedSearch;
pub(super) use conditions::CaseCursor;
pub(super) use moved_edges::EdgeMovers;

use super::list::ListView;
use super::piece::Haystack;
use super::rules::Rules;
use crate::engine::{Found, SearchMode, Searcher};

/// Takes matches in batches that are not empty. Their words are entries, not patterns.
type FoundSink<'a> = dyn FnMut(&[Found]) -> ControlFlow<()> + 'a;

/// The search of one piece for one list.
#[derive(Clone, Copy)]
pub(super) struct PieceSearch<'a> {
    pub(super) rules: &'a Rules,
    pub(super) list: ListView<'a>,
    pub(super) haystack: Haystack<'a>,
    pub(super) mode: SearchMode,
}

/// One query's working memory.
#[derive(Default)]
pub(super) struct PostFilter {
    words: CheckedSearch,
    allowed: AllowedSpans,
    /// The engine is in the middle of a search for distinct words, and none of them was excused.
    is_distinct_begun: bool,
}

impl PostFilter {
    #[inline]
    pub(super) fn begin(&mut self) {
        self.words.begin();
        self.allowed.begin();
        self.is_distinct_begun = false;
    }

    /// Hands `sink` the matches at `starts`.
    #[inline]
    pub(super) fn run(
        &mut self,
        search: &mut Searcher,
        task: &PieceSearch<'_>,
        phrases: Option<ListView<'_>>,
        mut starts: Range<usize>,
        sink: &mut FoundSink<'_>,
    ) -> ControlFlow<()> {
        let Some(phrases) = phrases else {
            return match &task.rules.edge_movers {
                Some(movers) => movers.search(search, &mut self.words, task, starts, sink),
                None => self.words.run(search, task, starts, |_| 0, sink),
            };
        };
        let phrases = PieceSearch { list: phrases, mode: SearchMode::LongestAtEachStart, ..*task };
        if !task.rules.checks_matches() {
            match self.until_excused(search, task, &phrases, starts.clone(), sink)? {
                Some(start) => starts.start = start,
                None => return Continue(()),
            }
        }
        let Self { words, allowed, .. } = self;
        allowed.begin_piece(starts.end);
        words.run(search, task, starts, |start| allowed.end_at(&phrases, start), sink)
    }

    /// Searches as if there were no phrases, until one excuses a match. Returns the start to go on from then.
    #[inline]
    fn until_excused(
        &mut self,
        search: &mut Searcher,
        task: &PieceSearch<'_>,
        phrases: &PieceSearch<'_>,
        starts: Range<usize>,
        sink: &mut FoundSink<'_>,
    ) -> ControlFlow<(), Option<usize>> {
        let Self { words, allowed, is_distinct_begun } = self;
        let (view, mode, first) = (task.list.entries, task.mode, starts.start);
        if !*is_distinct_begun {
            search.begin(view, mode);
        }
        allowed.begin_piece(starts.end);
        let mut excused_at = None;
        let flow = search.run_padded(view, task.haystack.text, starts, &mut |batch| {
            let batch = if mode == SearchMode::Any { &batch[..1] } else { batch };
            let standing = allowed.count_standing(phrases, batch);
            words.answer.pass_on(mode, &batch[..standing], sink)?;
            let Some(excused) = batch.get(standing) else { return Continue(()) };
            // A search for any match may have passed over earlier ones.
            excused_at = Some(if mode == SearchMode::Any { first } else { excused.start });
            Break(())
        });
        *is_distinct_begun = mode == SearchMode::Distinct && excused_at.is_none();
        if flow.is_break() && excused_at.is_none() { Break(()) } else { Continue(excused_at) }
    }

    pub(super) fn heap_bytes(&self) -> usize {
        size_of::<Self>() + self.words.heap_bytes() + self.allowed.heap_bytes()
    }

    /// How many of the engine's matches this query has looked at and dropped.
    #[cfg(test)]
    pub(super) fn dropped(&self) -> usize {
        self.words.dropped + self.allowed.checked.dropped
    }

    /// How many starts this query has searched for phrases, and how many with a check of each match.
    #[cfg(test)]
    pub(super) fn searched(&self) -> (usize, usize) {
        (self.allowed.searched, self.words.searched)
    }
}
