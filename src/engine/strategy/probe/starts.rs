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
    /// A bit for each position, to merge several passes. It stays empty unless an earlier pass has candidates.
    merged: Vec<u64>,
}

impl PassStarts {
    pub(super) fn heap_bytes(&self) -> usize {
        self.candidates.heap_bytes() + capacity_bytes(&self.merged)
    }

    /// Runs every pass over the block.
    #[inline(always)]
    pub(super) fn run(&mut self, query: &Query<'_>, block: PaddedBlock<'_>) {
        let index = query.index;
        self.candidates.clear();
        self.merged.clear();
        for pass in &index.passes {
            let Some(prefilter) = pass.prefilter(index.settings.cpu, Buckets::ALL) else { continue };
            if !self.candidates.positions().is_empty() {
                self.merge(block);
            }
            index.settings.cpu.filter(prefilter, block.text, block.len, &mut self.candidates);
        }
        if !self.merged.is_empty() {
            self.merge(block);
            self.candidates.collect_bits(block.len, |group| self.merged[group]);
        }
    }

    /// Drops the candidates at which the byte classes allow no start, and returns their number.
    #[inline(always)]
    pub(super) fn drop_by_classes(&mut self, masks: &BlockMasks) -> usize {
        let before = self.candidates.positions().len();
        self.candidates.retain(|offset| masks.is_start(offset));
        before - self.candidates.positions().len()
    }

    /// The candidates that the prefix filter allows too, as ascending offsets into the block.
    #[inline(always)]
    pub(super) fn finish(&mut self, prefixes: Option<PrefixView<'_>>, block: PaddedBlock<'_>) -> &[u16] {
        // A stride makes several candidates of one hit.
        if let Some(prefixes) = prefixes {
            self.candidates.retain(|offset| prefixes.passes(block.unit(offset)));
        }
        self.candidates.positions()
    }

    fn merge(&mut self, block: PaddedBlock<'_>) {
        self.merged.resize(block.len.div_ceil(GROUP), 0);
        for &position in self.candidates.positions() {
            self.merged[usize::from(position) / GROUP] |= 1 << (usize::from(position) % GROUP);
        }
    }
}
