//! A search of one list in which each of the engine's matches is checked.

use std::ops::ControlFlow::{self, Break, Continue};
use std::ops::Range;

use super::answer::{Answer, wants_longest};
use super::conditions::Conditions;
use super::prefixes::Prefixes;
use super::{FoundSink, PieceSearch};
use crate::dictionary::variant::Variants;
use crate::engine::{Found, SearchMode, Searcher};

/// A query that drops more matches than this for each byte stops asking the engine for all of them.
const DROPS_PER_BYTE: usize = 2;
const SPARE_DROPS: usize = 256;
/// Matches are handed on in batches of about this many.
const BATCH_LEN: usize = 1024;

/// One query's working memory.
#[derive(Default)]
pub(super) struct CheckedSearch {
    pub(super) answer: Answer,
    conditions: Conditions,
    /// How many starts this query has searched here, and how many of the engine's matches it has dropped.
    pub(super) searched: usize,
    pub(super) dropped: usize,
    /// Present once it has dropped too many.
    prefixes: Option<Box<Prefixes>>,
}

impl CheckedSearch {
    #[inline]
    pub(super) fn begin(&mut self) {
        self.answer.begin();
        self.conditions.begin();
        (self.searched, self.dropped, self.prefixes) = (0, 0, None);
    }

    /// Hands `sink` the matches at `starts`. One that ends no later than `excused_until` its start is dropped.
    pub(super) fn run(
        &mut self,
        search: &mut Searcher,
        task: &PieceSearch<'_>,
        starts: Range<usize>,
        mut excused_until: impl FnMut(usize) -> usize,
        sink: &mut FoundSink<'_>,
    ) -> ControlFlow<()> {
        self.answer.begin_piece();
        if let Some(patterns) = task.list.patterns {
            self.conditions.entries.attach(patterns, task.list.entries);
        }
        let mut rest = Some(starts.start);
        if self.prefixes.is_none() {
            rest = self.one_by_one(search, task, starts.clone(), &mut excused_until, sink)?;
        }
        if let Some(first) = rest {
            self.by_prefixes(search, task, first..starts.end, &mut excused_until, sink)?;
        }
        self.searched += starts.len();
        self.answer.flush(sink)
    }

    /// Judges each of the engine's matches. Returns the start at which it gave that up, if it did.
    fn one_by_one(
        &mut self,
        search: &mut Searcher,
        task: &PieceSearch<'_>,
        starts: Range<usize>,
        excused_until: &mut impl FnMut(usize) -> usize,
        sink: &mut FoundSink<'_>,
    ) -> ControlFlow<(), Option<usize>> {
        let view = task.list.searched();
        // Where the longest word at a start lies inside a phrase, so do the shorter ones.
        let longest_is_enough = wants_longest(task.mode) && !task.rules.checks_matches();
        search.begin(view, if longest_is_enough { SearchMode::LongestAtEachStart } else { SearchMode::All });

        let (first, mut last_start, mut given_up_at) = (starts.start, usize::MAX, None);
        let flow = search.run_padded(view, task.haystack.text, starts, &mut |batch| {
            for &found in batch {
                let may_drop = SPARE_DROPS + DROPS_PER_BYTE * (self.searched + found.start - first);
                if self.dropped > may_drop && found.start != last_start {
                    given_up_at = Some(found.start);
                    return Break(());
                }
                last_start = found.start;
                if !self.judge(task, found, excused_until) {
                    self.dropped += 1;
                }
            }
            self.answer.flush_before(task.mode, last_start, sink)
        });
        if flow.is_break() && given_up_at.is_none() { Break(()) } else { Continue(given_up_at) }
    }

    /// Offers the words that match where a pattern was `found`. Says whether the answer has grown.
    #[inline(always)]
    fn judge(
        &mut self,
        task: &PieceSearch<'_>,
        found: Found,
        excused_until: &mut impl FnMut(usize) -> usize,
    ) -> bool {
        if self.answer.overlaps(task.mode, found.start) {
            return false;
        }
        let variants = self.conditions.met(task, found.start..found.end(), task.list.variants_of(found.word));
        if variants == Variants::NONE || found.end() <= excused_until(found.start) {
            return false;
        }
        let mut has_grown = false;
        for variant in variants.iter() {
            if let Some(word) = self.conditions.entry(task, found, variant) {
                has_grown |= self.answer.offer(task.mode, Found { word, ..found });
            }
        }
        has_grown
    }

    /// Asks the engine only for the longest pattern at each start.
    #[inline(never)]
    fn by_prefixes(
        &mut self,
        search: &mut Searcher,
        task: &PieceSearch<'_>,
        starts: Range<usize>,
        excused_until: &mut impl FnMut(usize) -> usize,
        sink: &mut FoundSink<'_>,
    ) -> ControlFlow<()> {
        let Self { answer, conditions, dropped, prefixes, .. } = self;
        let (view, prefixes) = (task.list.searched(), prefixes.get_or_insert_default());
        search.begin(view, SearchMode::LongestAtEachStart);
        search.run_padded(view, task.haystack.text, starts, &mut |batch| {
            for &longest in batch {
                if answer.overlaps(task.mode, longest.start) {
                    continue;
                }
                let excused = excused_until(longest.start).saturating_sub(longest.start);
                if longest.len as usize > excused {
                    *dropped += prefixes.offer(task, conditions, longest, excused, answer);
                }
                if answer.waiting() >= BATCH_LEN {
                    answer.flush(sink)?;
                }
            }
            answer.flush(sink)
        })
    }

    pub(super) fn heap_bytes(&self) -> usize {
        let prefixes = self.prefixes.as_ref().map_or(0, |prefixes| prefixes.heap_bytes());
        self.answer.heap_bytes() + self.conditions.entries.heap_bytes() + prefixes
    }
}
