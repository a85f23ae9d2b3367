//! Weighs finishing on the table against building an automaton.
//!
//! As in the ski rental problem, the table's budget is raised until building has been shown to be cheaper, so a query costs a small
//! multiple of the better of the two. The automaton then searches one window, and the table tries again.

use std::ops::{ControlFlow, Range};
use std::sync::Arc;

use super::candidate_words::CandidateWords;
use super::nfa::{NfaSearch, direction_for};
use crate::engine::automaton::{BUILD_STEPS_PER_BYTE, BuildRequest, TierSet, Tiers};
use crate::engine::plan::Engine;
use crate::engine::plan::tuning::{
    FIRST_BLOCK, FIRST_WINDOW, FORESEEN_STEPS, FREE_STEPS, REPEATED_QUERIES, WINDOW_GROWTH,
};
use crate::engine::strategy::budget::Budget;
use crate::engine::strategy::progress::Progress;
use crate::engine::strategy::query::{Outcome, Query, Sink};
use crate::engine::words::UNIT;

#[derive(Default)]
pub(in crate::engine::strategy) struct Fallback {
    nfa: NfaSearch,
    /// The steps that the table has got beyond its budget since the last window, and where it got the first.
    extra_steps: usize,
    extra_steps_from: usize,
    last_window: Range<usize>,
}

impl Fallback {
    pub(in crate::engine::strategy) fn heap_bytes(&self) -> usize {
        self.nfa.heap_bytes()
    }

    /// Starts a query.
    #[inline]
    pub(in crate::engine::strategy) fn begin(&mut self) {
        self.nfa.begin();
        self.extra_steps = 0;
        self.last_window = 0..0;
    }

    /// Searches a first part of `starts`, or raises the table's budget.
    #[cold]
    pub(in crate::engine::strategy) fn search(
        &mut self,
        query: &Query<'_>,
        starts: Range<usize>,
        progress: &mut Progress,
        sink: &mut Sink<'_>,
    ) -> ControlFlow<(), Outcome> {
        let tiers = query.index.tiers(direction_for(query.mode));
        if query.index.settings.engine == Engine::Automaton {
            let tier_set = tiers.of_everything(
                query.index.words.view(),
                query.version.end,
                starts.len(),
                &mut progress.budget.steps,
            );
            return self.nfa.search(query, &tier_set, starts, progress, sink).map_continue(|_| Outcome::Done);
        }

        let window = self.window(query, &starts);
        let allowance = self.allowance(&window, starts.len(), tiers);
        let Some(tier_set) = self.tier_set(query, tiers, &window, allowance, &mut progress.budget) else {
            if self.extra_steps == 0 {
                self.extra_steps_from = starts.start;
            }
            let raise = FREE_STEPS.saturating_mul(window.len()).max(self.extra_steps / 2);
            self.extra_steps = self.extra_steps.saturating_add(raise);
            self.last_window = 0..0;
            tiers.note_extra_steps(raise);
            progress.budget.raise(raise);
            return ControlFlow::Continue(Outcome::BackToTable { at: starts.start });
        };
        self.extra_steps = 0;
        self.last_window = window.clone();
        progress.budget.raise(0);
        self.nfa
            .search(query, &tier_set, window, progress, sink)
            .map_continue(|at| Outcome::BackToTable { at })
    }

    /// A search reads up to a word's length beyond its window, so it needs as many starts to stay linear.
    fn window(&self, query: &Query<'_>, starts: &Range<usize>) -> Range<usize> {
        let mut len = FIRST_WINDOW.max(query.longest);
        if starts.start < self.last_window.end + self.last_window.len() {
            len = len.max(self.last_window.len().saturating_mul(WINDOW_GROWTH));
        }
        starts.start..starts.start + len.min(starts.len())
    }

    /// The most steps that a build for this window may take.
    fn allowance(&self, window: &Range<usize>, positions_left: usize, tiers: &Tiers) -> usize {
        let positions_paid_for =
            window.start.saturating_sub(self.extra_steps_from).max(FIRST_BLOCK.min(window.len()));
        let foreseen = (self.extra_steps / positions_paid_for).saturating_mul(window.len());
        let free = FREE_STEPS.saturating_mul(window.len());
        let saved_here = foreseen.min(FORESEEN_STEPS.saturating_mul(positions_left));
        let saved_later = tiers.extra_steps().min(REPEATED_QUERIES.saturating_mul(foreseen));
        free.max(self.extra_steps).max(saved_here).max(saved_later)
    }

    /// Automata for the matches in `window`, if they exist or can be built within `allowance`.
    fn tier_set(
        &self,
        query: &Query<'_>,
        tiers: &Tiers,
        window: &Range<usize>,
        allowance: usize,
        budget: &mut Budget,
    ) -> Option<Arc<TierSet>> {
        let records = query.index.words.view();
        let end = query.version.end;
        let limit = allowance / BUILD_STEPS_PER_BYTE;
        let tier_set = tiers.current();
        if tier_set.complete_to() >= end {
            return Some(tier_set);
        }
        let missing_bytes = (end.index() - tier_set.complete_to().index()) * UNIT;
        let mut request = None;
        if missing_bytes > limit || tier_set.complete_to().index() == 0 {
            let is_built = |word| tier_set.holds(word);
            let words = CandidateWords::new(query, limit, budget).find(window.clone(), &is_built).ok()?;
            if words.is_empty() {
                return Some(tier_set);
            }
            // If they are most of the dictionary, the rest costs little and later queries need not look for candidates.
            let bytes: usize = words.iter().map(|&word| records.rebuilt_units(word) * UNIT).sum();
            if 2 * bytes < missing_bytes {
                request = Some(BuildRequest::of_words(words, &tier_set));
            }
        }
        let request = request.unwrap_or_else(|| BuildRequest::of_everything(records, end, &tier_set));
        // Another query's build may be the same one, so that gets time while the table goes on.
        let is_urgent = self.extra_steps / 2 >= request.steps(records);
        tiers.extend(records, &tier_set, request, limit, is_urgent, &mut budget.steps)
    }
}
