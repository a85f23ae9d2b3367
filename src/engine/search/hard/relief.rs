//! Weighs finishing on the table against building an automaton.
//!
//! The table gets loans of steps until building has been shown to be cheaper, so a query costs a small
//! multiple of the better of the two. The automaton then searches one window, and the table tries again.

use std::ops::{ControlFlow, Range};
use std::sync::Arc;

use super::linked::{Linked, direction_for};
use super::survey::Survey;
use crate::engine::automaton::{BUILD_STEPS_PER_BYTE, Cover, Order, Tiers};
use crate::engine::index::Engine;
use crate::engine::search::meter::Meter;
use crate::engine::search::progress::{FIRST_BLOCK, Progress};
use crate::engine::search::query::{Query, Sink};
use crate::engine::words::UNIT;

const FIRST_WINDOW: usize = 4096;
/// A text that is still hard right after a window gets one that is this many times as long.
const WINDOW_GROWTH: usize = 16;
/// What a window may spend for each position without further reasons: on a loan, or on a build.
const FREE_STEPS: usize = 64;
/// However slow the table looks, a build takes no more steps than this for each position that is left.
const FORESEEN_STEPS: usize = 2048;
/// What earlier queries overspent pays for a build of at most this many times what this one would.
const REPEATS: usize = 64;

#[derive(Default)]
pub(in crate::engine::search) struct Hard {
    linked: Linked,
    /// The steps that the table was lent since the last window, and the position of the first loan.
    debt: usize,
    debt_from: usize,
    last_window: Range<usize>,
}

impl Hard {
    /// Starts a query.
    #[inline]
    pub(in crate::engine::search) fn begin(&mut self) {
        self.linked.begin();
        self.debt = 0;
        self.last_window = 0..0;
    }

    /// Searches a first part of `starts`, or lends the table the steps to go on. Returns the next start.
    #[cold]
    pub(in crate::engine::search) fn relieve(
        &mut self,
        query: &Query<'_>,
        starts: Range<usize>,
        progress: &mut Progress,
        sink: &mut Sink<'_>,
    ) -> ControlFlow<(), usize> {
        let tiers = query.index.tiers(direction_for(query.mode));
        if query.index.settings.engine == Engine::Automaton {
            let cover = tiers.of_everything(
                query.index.words.view(),
                query.version.end,
                starts.len(),
                &mut progress.meter.steps,
            );
            return self.linked.search(query, &cover, starts, progress, sink);
        }

        let window = self.window(query, &starts);
        let allowance = self.allowance(&window, starts.len(), tiers);
        let Some(cover) = self.cover(query, tiers, &window, allowance, &mut progress.meter) else {
            if self.debt == 0 {
                self.debt_from = starts.start;
            }
            let loan = FREE_STEPS.saturating_mul(window.len()).max(self.debt / 2);
            self.debt = self.debt.saturating_add(loan);
            self.last_window = 0..0;
            tiers.note_loan(loan);
            progress.meter.lend(loan);
            return ControlFlow::Continue(starts.start);
        };
        self.debt = 0;
        self.last_window = window.clone();
        progress.meter.lend(0);
        self.linked.search(query, &cover, window, progress, sink)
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
            window.start.saturating_sub(self.debt_from).max(FIRST_BLOCK.min(window.len()));
        let foreseen = (self.debt / positions_paid_for).saturating_mul(window.len());
        let free = FREE_STEPS.saturating_mul(window.len());
        let saved_here = foreseen.min(FORESEEN_STEPS.saturating_mul(positions_left));
        let saved_later = tiers.loans().min(REPEATS.saturating_mul(foreseen));
        free.max(self.debt).max(saved_here).max(saved_later)
    }

    /// Automata for the matches in `window`, if they exist or can be built within `allowance`.
    fn cover(
        &self,
        query: &Query<'_>,
        tiers: &Tiers,
        window: &Range<usize>,
        allowance: usize,
        meter: &mut Meter,
    ) -> Option<Arc<Cover>> {
        let records = query.index.words.view();
        let end = query.version.end;
        let limit = allowance / BUILD_STEPS_PER_BYTE;
        let cover = tiers.current();
        if cover.complete_to() >= end {
            return Some(cover);
        }
        let missing_bytes = (end.index() - cover.complete_to().index()) * UNIT;
        let mut order = None;
        if missing_bytes > limit || cover.complete_to().index() == 0 {
            let mut survey = Survey::new(query, limit);
            let words = survey.words_in(window.clone(), &|word| cover.holds(word));
            meter.steps += survey.steps;
            meter.deleted += survey.deleted;
            let words = words.ok()?;
            if words.is_empty() {
                return Some(cover);
            }
            // If they are most of the dictionary, the rest costs little and later queries need no survey.
            let bytes: usize = words.iter().map(|&word| records.rebuilt_units(word) * UNIT).sum();
            if 2 * bytes < missing_bytes {
                order = Some(Order::of_words(words, &cover));
            }
        }
        let order = order.unwrap_or_else(|| Order::of_everything(records, end, &cover));
        // Another query's build may be the same one, so that gets time while the table goes on.
        let is_urgent = self.debt / 2 >= order.steps(records);
        tiers.extend(records, &cover, order, limit, is_urgent, &mut meter.steps)
    }
}
