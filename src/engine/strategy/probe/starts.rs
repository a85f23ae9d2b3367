//! Lists the positions of a block where a word may start.

use super::block::PaddedBlock;
use crate::engine::index::ProbeFilters;
use crate::engine::memory::capacity_bytes;
use crate::engine::plan::tuning::{PREFIX_TEST_COST, START_COST};
use crate::engine::prefilter::{BlockMasks, Buckets, Candidates, GROUP, PrefixView};
use crate::engine::strategy::query::Query;
use crate::engine::strategy::scratch_vec::ScratchVec;

/// Leaves in `offsets` the starts that the byte classes and the prefix filter, if any, allow.
#[inline(always)]
pub(super) fn list_starts(
    masks: &BlockMasks,
    prefixes: Option<PrefixView<'_>>,
    block: PaddedBlock<'_>,
    offsets: &mut ScratchVec<u16>,
) {
    match prefixes {
        None => list_if(masks, block, offsets, |_| true),
        Some(prefixes) if prefixes.has_two_lengths() => list_if(masks, block, offsets, |offset| {
            prefixes.has_usual(block.unit(offset)) | prefixes.has_short(block.unit(offset))
        }),
        Some(prefixes) => list_if(masks, block, offsets, |offset| prefixes.has_usual(block.unit(offset))),
    }
}

#[inline(always)]
fn list_if(
    masks: &BlockMasks,
    block: PaddedBlock<'_>,
    offsets: &mut ScratchVec<u16>,
    passes: impl Fn(usize) -> bool,
) {
    let slots = offsets.room(block.len + 1);
    let mut count = 0;
    for group in 0..block.len.div_ceil(GROUP) {
        for position in masks.starts_in(group) {
            let offset = (group * GROUP + position) as u16;
            slots[count] = offset;
            count += usize::from(passes(usize::from(offset)));
        }
    }
    offsets.set_len(count);
}

/// Whether the byte classes have left so many starts in a block of `len` that the passes test them sooner. No plan
/// can know that: an address can start at few positions of most logs, and at a third of a log of numbers.
#[inline(always)]
pub(super) fn passes_pay(filters: &ProbeFilters, masks: &BlockMasks, len: usize) -> bool {
    let start_cost = match &filters.prefixes {
        Some(prefixes) => PREFIX_TEST_COST * prefixes.lengths().count() as f64,
        None => PREFIX_TEST_COST + START_COST,
    };
    filters.passes_cost.is_finite() && {
        let starts: usize = (0..len.div_ceil(GROUP)).map(|group| masks.starts_in(group).len()).sum();
        starts as f64 * start_cost > len.next_multiple_of(GROUP) as f64 * filters.passes_cost
    }
}

/// The starts that a generation's passes find, for dictionaries whose matches are far apart.
#[derive(Default)]
pub(super) struct PassStarts {
    candidates: Candidates,
    /// A bit for each position, to merge several passes.
    merged: Vec<u64>,
}

impl PassStarts {
    pub(super) fn heap_bytes(&self) -> usize {
        self.candidates.heap_bytes() + capacity_bytes(&self.merged)
    }

    /// Ascending offsets into the block.
    #[inline(always)]
    pub(super) fn find(
        &mut self,
        query: &Query<'_>,
        prefixes: Option<PrefixView<'_>>,
        masks: Option<&BlockMasks>,
        block: PaddedBlock<'_>,
    ) -> &[u16] {
        let index = query.index;
        let mut prefilters = index
            .passes
            .iter()
            .filter_map(|pass| pass.prefilter(index.settings.cpu, Buckets::ALL))
            .peekable();
        let Some(first) = prefilters.next() else { return &[] };
        index.settings.cpu.filter(first, block.text, block.len, &mut self.candidates);
        if prefilters.peek().is_some() {
            self.merged.clear();
            self.merged.resize(block.len.div_ceil(GROUP), 0);
            self.merge();
            for prefilter in prefilters {
                index.settings.cpu.filter(prefilter, block.text, block.len, &mut self.candidates);
                self.merge();
            }
            self.candidates.collect_bits(block.len, |group| self.merged[group]);
        }
        if let Some(masks) = masks {
            self.candidates.retain(|offset| masks.is_start(offset));
        }
        // A stride makes several candidates of one hit.
        if let Some(prefixes) = prefixes {
            self.candidates.retain(|offset| prefixes.passes(block.unit(offset)));
        }
        self.candidates.positions()
    }

    fn merge(&mut self) {
        for &position in self.candidates.positions() {
            self.merged[usize::from(position) / GROUP] |= 1 << (usize::from(position) % GROUP);
        }
    }
}
