//! Goes through a text block by block, and picks for each the cheapest way to its matches.

use std::ops::{ControlFlow, Range};

use super::block::{PaddedBlock, Tail};
use super::interleaved::{BlockInputs, INTERLEAVED_BLOCK, Interleaved};
use super::prober::Prober;
use super::probing::{Probing, StartList, stages_pay};
use super::short::ShortSearch;
use super::starts::{PassStarts, list_starts, passes_pay};
use crate::engine::index::ProbeFilters;
use crate::engine::plan::Path;
use crate::engine::plan::tuning::{
    BLOCKS_WITHOUT_CLASSES, CLASSES_PAY_FROM, FIRST_BLOCK, INTERLEAVED_FROM, PASSES_FROM, SPARSE_CLASSES_COST,
};
use crate::engine::prefilter::{BlockMasks, GROUP, LengthFilter, LengthSet, Simd, SimdTask};
use crate::engine::strategy::budget::Budget;
use crate::engine::strategy::progress::{Next, Progress, next_block_len};
use crate::engine::strategy::query::{Found, Outcome, Query, SearchMode, Sink};
use crate::engine::strategy::scratch_vec::ScratchVec;

#[derive(Default)]
pub(in crate::engine::strategy) struct HashProbe {
    tail: Tail,
    masks: BlockMasks,
    pass_starts: Option<PassStarts>,
    offsets: ScratchVec<u16>,
    interleaved: Interleaved,
    probing: Probing,
}

impl HashProbe {
    pub(in crate::engine::strategy) fn heap_bytes(&self) -> usize {
        let passes = self.pass_starts.as_ref().map_or(0, PassStarts::heap_bytes);
        size_of::<Self>()
            + passes
            + self.offsets.heap_bytes()
            + self.interleaved.heap_bytes()
            + self.probing.heap_bytes()
    }

    #[inline(always)]
    pub(in crate::engine::strategy) fn search(
        &mut self,
        query: &Query<'_>,
        filters: &ProbeFilters,
        starts: Range<usize>,
        progress: &mut Progress,
        sink: &mut Sink<'_>,
    ) -> ControlFlow<(), Outcome> {
        let cpu = query.index.settings.cpu;
        let text = query.text.bytes();
        let is_one_group = text.len() < GROUP && starts.len() == text.len();
        if !(is_one_group && Path::ShortText.is_taken(true)) {
            return cpu.run(BlockSearch { probe: self, query, filters, starts, progress, sink });
        }
        let Self { tail, probing, .. } = self;
        cpu.run(ShortSearch { query, filters, tail, probing, progress, sink })
    }
}

/// The places in a block where a word may start.
struct Listed<'a> {
    offsets: &'a [u16],
    /// What the byte classes say, if they found the offsets.
    masks: Option<&'a BlockMasks>,
    /// Where the search began.
    first: usize,
}

impl Listed<'_> {
    #[inline(always)]
    fn probe(self, prober: &Prober<'_>, filter: &LengthFilter, probing: &mut Probing, budget: &mut Budget) {
        let offsets = self.offsets.iter().map(|&offset| usize::from(offset));
        let up_to_end = |offset| LengthSet::up_to(prober.block.text.len() - offset);
        if !stages_pay(prober.query, self.offsets.len()) {
            let fitting = |offset| match self.masks {
                Some(masks) => masks.lengths_at(offset),
                None => up_to_end(offset),
            };
            probing.in_turn(prober, filter, StartList { offsets, fitting }, budget);
            return;
        }
        if let Some(masks) = self.masks {
            let fitting = |offset| masks.lengths_at(offset);
            probing.measure(prober, filter, StartList { offsets, fitting });
        } else {
            probing.measure(prober, filter, StartList { offsets, fitting: up_to_end });
        }
        probing.mask_repeats(prober, self.first);
        probing.in_stages(prober, self.masks.is_none_or(BlockMasks::may_miss_letters), budget);
    }
}

/// One search.
struct BlockSearch<'a, 's> {
    probe: &'a mut HashProbe,
    query: &'a Query<'a>,
    filters: &'a ProbeFilters,
    starts: Range<usize>,
    progress: &'a mut Progress,
    sink: &'a mut Sink<'s>,
}

impl SimdTask for BlockSearch<'_, '_> {
    type Output = ControlFlow<(), Outcome>;

    #[inline(always)]
    fn run(self, simd: impl Simd) -> Self::Output {
        let Self { probe, query, filters, starts, progress, sink } = self;
        let HashProbe { tail, masks, pass_starts, offsets, interleaved, probing } = probe;
        let prefixes = filters.prefix_view();
        // Passes that cost less than the byte classes at their cheapest never need them.
        let uses_only_passes = filters.passes_cost <= SPARSE_CLASSES_COST && starts.len() >= PASSES_FROM;
        let mut blocks_without_classes: usize = 0;
        let mut is_interleaved = false;
        let mut block_len = FIRST_BLOCK;
        let mut at = starts.start;
        loop {
            let block = PaddedBlock::new(query.text, at, block_len.min(starts.end - at), tail);
            let budget = &mut progress.budget;
            budget.grant(block.len);
            probing.found.set_len(0);
            let listed = if (uses_only_passes || blocks_without_classes > 0) && !is_interleaved {
                blocks_without_classes = blocks_without_classes.saturating_sub(1);
                let pass_starts = pass_starts.get_or_insert_default();
                pass_starts.run(query, block);
                Listed { offsets: pass_starts.finish(prefixes, block), masks: None, first: starts.start }
            } else {
                masks.mark(simd, &filters.classes, block.text, block.len);
                let offsets = if is_interleaved {
                    &[][..]
                } else if passes_pay(filters, masks, block.len) {
                    let pass_starts = pass_starts.get_or_insert_default();
                    pass_starts.run(query, block);
                    if CLASSES_PAY_FROM * pass_starts.drop_by_classes(masks) < block.len {
                        blocks_without_classes = BLOCKS_WITHOUT_CLASSES;
                    }
                    pass_starts.finish(prefixes, block)
                } else {
                    list_starts(masks, prefixes, block, offsets);
                    offsets.items()
                };
                Listed { offsets, masks: Some(masks), first: starts.start }
            };
            let candidates = listed.offsets.len();
            budget.walked(candidates);
            let lengths = &filters.lengths;
            if is_interleaved {
                let prober = &Prober::new(query, block);
                interleaved.run(BlockInputs { prober, masks, lengths }, &mut probing.found, budget);
            } else if candidates > 0 {
                listed.probe(&Prober::new(query, block), lengths, probing, budget);
            }
            match probing.finish_block(query, at..at + block.len, starts.end, progress, sink)? {
                Next::Block { at: next, is_after_skip: false } => at = next,
                Next::Block { at: next, is_after_skip: true } => {
                    (at, block_len, is_interleaved) = (next, FIRST_BLOCK, false);
                    continue;
                }
                Next::Stop(outcome) => return ControlFlow::Continue(outcome),
            }
            is_interleaved = query.mode == SearchMode::Longest
                && Path::Interleaved
                    .is_taken(INTERLEAVED_FROM * covered_bytes(probing.found.items()) > block.len);
            block_len =
                if is_interleaved { INTERLEAVED_BLOCK } else { next_block_len(block.len, candidates) };
            if query.mode == SearchMode::Any {
                block_len = block_len.min(2 * block.len);
            }
        }
    }
}

/// About how many bytes these matches cover, judged by the first few.
#[inline(always)]
fn covered_bytes(found: &[Found]) -> usize {
    const SAMPLED: usize = 32;
    let sample = &found[..found.len().min(SAMPLED)];
    let bytes: usize = sample.iter().map(|found| (found.len as usize).min(16)).sum();
    bytes * found.len() / sample.len().max(1)
}
