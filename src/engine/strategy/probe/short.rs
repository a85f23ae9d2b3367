//! A text that is shorter than a group. Its starts are the bits of one number, so it needs no lists of them.

use std::ops::ControlFlow;

use super::block::{PaddedBlock, Tail};
use super::prober::Prober;
use super::probing::{Probing, StartList, stages_pay};
use crate::engine::index::ProbeFilters;
use crate::engine::prefilter::{GroupMasks, Positions, PrefixFilter, Simd, SimdTask};
use crate::engine::strategy::progress::Progress;
use crate::engine::strategy::query::{Query, SearchMode, Sink};

/// Up to this many tests of a head are done sooner than the byte classes get going.
const TINY_TESTS: usize = 24;

/// The starts, if the text is so short that it is best tested by heads alone.
#[inline(always)]
pub(super) fn starts_in_tiny_text(filters: &ProbeFilters, text: &[u8]) -> Option<Positions> {
    let prefixes = filters.prefixes.as_ref().filter(|_| text.len() <= TINY_TESTS)?.view()?;
    let is_dear = prefixes.has_two_lengths() && text.len() > TINY_TESTS / 2;
    if is_dear { None } else { Some(prefixes.starts_in(text)) }
}

/// One search, of the whole text.
pub(super) struct ShortSearch<'a, 's> {
    pub(super) query: &'a Query<'a>,
    pub(super) filters: &'a ProbeFilters,
    pub(super) tiny_starts: Option<Positions>,
    pub(super) tail: &'a mut Tail,
    pub(super) probing: &'a mut Probing,
    pub(super) progress: &'a mut Progress,
    pub(super) sink: &'a mut Sink<'s>,
}

impl SimdTask for ShortSearch<'_, '_> {
    /// The end of the text, or its start if the budget ran out.
    type Output = ControlFlow<(), usize>;

    #[inline(always)]
    fn run(self, simd: impl Simd) -> Self::Output {
        let Self { query, filters, tiny_starts, tail, probing, progress, sink } = self;
        let len = query.text.len();
        let block = PaddedBlock::new(query.text, 0, len, tail);
        let masks = match tiny_starts {
            Some(starts) => GroupMasks::of_starts(starts, len),
            None => mark(simd, filters, block),
        };
        if masks.starts.is_empty() {
            return ControlFlow::Continue(len);
        }

        let budget = &mut progress.budget;
        budget.grant(len);
        budget.walked(masks.starts.len());
        probing.found.set_len(0);
        let prober = &Prober::new(query, block);
        let candidates = StartList { offsets: masks.starts, fitting: |offset| masks.lengths_at(offset) };
        let mut outcome = Ok(());
        if stages_pay(query, masks.starts.len()) {
            probing.measure(prober, &filters.lengths, candidates);
            outcome = probing.in_stages(prober, true, budget);
        } else {
            probing.in_turn(prober, &filters.lengths, candidates, budget);
        }
        if outcome.and(budget.check()).is_err() {
            return ControlFlow::Continue(0);
        }
        progress.note_block(query, len, probing.found.len());
        if query.mode == SearchMode::Distinct {
            let new = progress.seen.keep_new(probing.found.items(), |found| found.word);
            probing.found.set_len(new);
        }
        query.deliver(probing.found.items(), len, sink)
    }
}

/// The marks, with only the starts that the heads, if any, allow.
#[inline(always)]
fn mark(simd: impl Simd, filters: &ProbeFilters, block: PaddedBlock<'_>) -> GroupMasks {
    let mut masks = GroupMasks::of(simd, &filters.classes, block.text);
    if let Some(prefixes) = filters.prefixes.as_ref().and_then(PrefixFilter::view) {
        masks.starts = prefixes.narrow(masks.starts, block.text);
    }
    masks
}
