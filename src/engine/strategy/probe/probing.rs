//! From the places where a word may start to the matches: one by one if they are few, or else in stages.

use std::ops::{ControlFlow, Range};

use super::prober::Prober;
use super::repeats::Repeats;
use super::staged::Stages;
use crate::engine::memory::compact;
use crate::engine::plan::Path;
use crate::engine::plan::tuning::{FIRST_BLOCK, REPEAT_MASKS_FROM, STAGES_FROM};
use crate::engine::prefilter::{LengthFilter, LengthSet, Start};
use crate::engine::strategy::budget::Budget;
use crate::engine::strategy::progress::{Next, Progress};
use crate::engine::strategy::query::{Found, Outcome, Query, SearchMode, Sink, keep_longest};
use crate::engine::strategy::scratch_vec::ScratchVec;

/// Whether this many starts are best probed in stages, which look at every length of each.
#[inline(always)]
pub(super) fn stages_pay(query: &Query<'_>, starts: usize) -> bool {
    let is_short = query.text.len() < FIRST_BLOCK;
    let passes_over_most = query.mode == SearchMode::Any || query.mode == SearchMode::Longest && is_short;
    Path::Stages.is_taken(starts >= STAGES_FROM && !passes_over_most)
}

/// Its `offsets` ascend, and `fitting` gives the lengths that the text allows at one.
pub(super) struct StartList<O, F> {
    pub(super) offsets: O,
    pub(super) fitting: F,
}

#[derive(Default)]
pub(super) struct Probing {
    starts: ScratchVec<Start>,
    stages: Stages,
    repeats: Repeats,
    /// How many probes of this block were dropped as repeats.
    masked: usize,
    /// The matches of the kind that the query wants, with any repeats of a word.
    pub(super) found: ScratchVec<Found>,
}

impl Probing {
    pub(super) fn heap_bytes(&self) -> usize {
        self.starts.heap_bytes()
            + self.stages.heap_bytes()
            + self.repeats.heap_bytes()
            + self.found.heap_bytes()
    }

    /// Hands `sink` the matches of `block`, without the repeats that the query does not want.
    #[inline(always)]
    pub(super) fn finish_block(
        &mut self,
        query: &Query<'_>,
        block: Range<usize>,
        end: usize,
        progress: &mut Progress,
        sink: &mut Sink<'_>,
    ) -> ControlFlow<(), Next> {
        let matches = self.found.len() + std::mem::take(&mut self.masked);
        if progress.budget.check().is_err() {
            return ControlFlow::Continue(Next::Stop(Outcome::OverBudget { at: block.start }));
        }
        let new = progress.drop_repeats(query, self.found.items());
        self.found.set_len(new);
        progress.finish_block(query, block, end, (self.found.items(), matches), sink)
    }

    /// Probes the candidates one by one, and only as far as the query needs.
    #[inline(always)]
    pub(super) fn in_turn(
        &mut self,
        prober: &Prober<'_>,
        filter: &LengthFilter,
        candidates: StartList<impl Iterator<Item = usize>, impl Fn(usize) -> LengthSet>,
        budget: &mut Budget,
    ) {
        let mode = prober.query.mode;
        let mut resume = 0;
        for offset in candidates.offsets {
            let at = prober.block.base + offset;
            let lengths = filter.at(prober.block.key(offset), (candidates.fitting)(offset));
            if lengths.is_empty() {
                continue;
            }
            if !mode.is_one_for_each_start() {
                prober.all_at(at, lengths, &mut self.found, budget);
            } else if at >= resume
                && let Some(longest) = prober.longest_at(at, lengths, budget)
            {
                self.found.push(longest);
                match mode {
                    SearchMode::Any => return,
                    SearchMode::Longest => resume = longest.end(),
                    _ => {}
                }
            }
        }
    }

    /// Lists the candidates with their lengths, for [`Self::in_stages`].
    #[inline(always)]
    pub(super) fn measure(
        &mut self,
        prober: &Prober<'_>,
        filter: &LengthFilter,
        candidates: StartList<impl ExactSizeIterator<Item = usize>, impl Fn(usize) -> LengthSet>,
    ) {
        let count = candidates.offsets.len();
        for (start, offset) in self.starts.room(count).iter_mut().zip(candidates.offsets) {
            *start = filter.start(offset, prober.block.key(offset), (candidates.fitting)(offset));
        }
        self.starts.set_len(count);
        filter.narrow(self.starts.items());
    }

    /// For distinct words, drops the measured lengths that repeat the text since `first`, where that pays.
    #[inline(always)]
    pub(super) fn mask_repeats(&mut self, prober: &Prober<'_>, first: usize) {
        // The same bytes may be a whole word in one place only.
        let is_valid = prober.query.mode == SearchMode::Distinct && !prober.is_whole_words;
        if is_valid && Path::RepeatMasks.is_taken(REPEAT_MASKS_FROM * self.starts.len() > prober.block.len) {
            self.masked = self.repeats.mask(prober.query.text, first, prober.block, self.starts.items());
        }
    }

    /// Probes the measured starts. If they `may_follow_letters`, whole words first drop those that do.
    #[inline(always)]
    pub(super) fn in_stages(&mut self, prober: &Prober<'_>, may_follow_letters: bool, budget: &mut Budget) {
        let query = prober.query;
        if prober.is_whole_words && may_follow_letters {
            let (boundary, text) = (&query.index.settings.boundary, query.text.bytes());
            let kept = compact(self.starts.items(), |start| {
                let at = prober.block.base + start.offset;
                text.get(at.wrapping_sub(1)).is_none_or(u8::is_ascii) || boundary.allows_start(text, at)
            });
            self.starts.set_len(kept);
        }
        self.stages.probe_all(prober, self.starts.items(), &mut self.found, budget);
        if query.mode.is_one_for_each_start() {
            let kept = keep_longest(self.found.items(), query.mode);
            self.found.set_len(kept);
        }
    }
}
