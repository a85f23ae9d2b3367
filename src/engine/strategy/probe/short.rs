//! A text that is shorter than a group. Its starts are the bits of one number, so it needs no lists of them.

use std::ops::ControlFlow;

use super::block::{PaddedBlock, Tail};
use super::prober::Prober;
use super::probing::{Probing, StartList, stages_pay};
use crate::engine::index::ProbeFilters;
use crate::engine::prefilter::{GroupMasks, Simd, SimdTask};
use crate::engine::strategy::progress::{Next, Progress};
use crate::engine::strategy::query::{Outcome, Query, Sink};

/// One search, of the whole text.
pub(super) struct ShortSearch<'a, 's> {
    pub(super) query: &'a Query<'a>,
    pub(super) filters: &'a ProbeFilters,
    pub(super) tail: &'a mut Tail,
    pub(super) probing: &'a mut Probing,
    pub(super) progress: &'a mut Progress,
    pub(super) sink: &'a mut Sink<'s>,
}

impl SimdTask for ShortSearch<'_, '_> {
    type Output = ControlFlow<(), Outcome>;

    #[inline(always)]
    fn run(self, simd: impl Simd) -> Self::Output {
        let Self { query, filters, tail, probing, progress, sink } = self;
        let len = query.text.len();
        let block = PaddedBlock::new(query.text, 0, len, tail);
        let masks = mark(simd, filters, block);
        if masks.starts.is_empty() {
            return ControlFlow::Continue(Outcome::Done);
        }

        let budget = &mut progress.budget;
        budget.grant(len);
        budget.walked(masks.starts.len());
        probing.found.set_len(0);
        let prober = &Prober::new(query, block);
        let candidates = StartList { offsets: masks.starts, fitting: |offset| masks.lengths_at(offset) };
        if stages_pay(query, masks.starts.len()) {
            probing.measure(prober, &filters.lengths, candidates);
            probing.in_stages(prober, true, budget);
        } else {
            probing.in_turn(prober, &filters.lengths, candidates, budget);
        }
        ControlFlow::Continue(match probing.finish_block(query, 0..len, len, progress, sink)? {
            Next::Stop(outcome) => outcome,
            Next::Block { .. } => Outcome::Done,
        })
    }
}

/// The masks, with only the starts that the prefix filter, if any, allows.
#[inline(always)]
fn mark(simd: impl Simd, filters: &ProbeFilters, block: PaddedBlock<'_>) -> GroupMasks {
    let mut masks = GroupMasks::of(simd, &filters.classes, block.text);
    if let Some(prefixes) = filters.prefix_view() {
        masks.starts = prefixes.narrow(masks.starts, block.text);
    }
    masks
}
