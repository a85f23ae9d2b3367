//! Lists the positions of a block where a word may start, each with the lengths that it may have.

use super::shelf::Shelf;
use crate::engine::filter::{GROUP, LengthFilter, LengthSet, Marks, Survivors};
use crate::engine::search::query::Query;
use crate::engine::search::sweep::test_for;
use crate::engine::text::Padded;

#[derive(Clone, Copy, Default)]
pub(super) struct Start {
    /// In the whole text.
    pub(super) at: usize,
    pub(super) lengths: LengthSet,
}

/// The first `len` positions of `text`, which is what the whole text has from `base` on.
#[derive(Clone, Copy)]
pub(super) struct Block<'a> {
    pub(super) text: Padded<'a>,
    pub(super) base: usize,
    pub(super) len: usize,
}

/// Lists the starts that the byte classes have marked.
#[inline(always)]
pub(super) fn list_marked<const LEVELS: usize>(
    marks: &Marks,
    filter: LengthFilter<'_, LEVELS>,
    block: Block<'_>,
    starts: &mut Shelf<Start>,
) {
    let slots = starts.room(block.len + 1);
    let mut count = 0;
    for group in 0..block.len.div_ceil(GROUP) {
        let mut bits = marks.starts_in(group);
        while bits != 0 {
            let offset = group * GROUP + bits.trailing_zeros() as usize;
            bits &= bits - 1;
            let lengths = filter.of(block.text.key(offset)) & marks.lengths_at(offset);
            slots[count] = Start { at: block.base + offset, lengths };
            count += usize::from(!lengths.is_empty());
        }
    }
    starts.set_len(count);
}

/// The starts that a generation's passes find, for dictionaries whose matches are far apart.
#[derive(Default)]
pub(super) struct Passed {
    survivors: Survivors,
    /// A bit for each position, to merge several passes.
    merged: Vec<u64>,
}

impl Passed {
    /// Ascending offsets into the block.
    pub(super) fn find(&mut self, query: &Query<'_>, block: Block<'_>) -> &[u16] {
        let index = query.index;
        let mut tests = index.passes.iter().filter_map(|pass| test_for(index, pass, None)).peekable();
        let Some(first) = tests.next() else { return &[] };
        index.settings.cpu.filter(first, block.text, block.len, &mut self.survivors);
        if tests.peek().is_some() {
            self.merged.clear();
            self.merged.resize(block.len.div_ceil(GROUP), 0);
            self.merge();
            for test in tests {
                index.settings.cpu.filter(test, block.text, block.len, &mut self.survivors);
                self.merge();
            }
            self.survivors.collect_bits(block.len, |group| self.merged[group]);
        }
        self.survivors.positions()
    }

    fn merge(&mut self) {
        for &position in self.survivors.positions() {
            self.merged[usize::from(position) / GROUP] |= 1 << (usize::from(position) % GROUP);
        }
    }
}

/// Lists the starts among `offsets`.
#[inline(always)]
pub(super) fn list_passed<const LEVELS: usize>(
    offsets: &[u16],
    filter: LengthFilter<'_, LEVELS>,
    block: Block<'_>,
    starts: &mut Shelf<Start>,
) {
    let slots = starts.room(offsets.len() + 1);
    let mut count = 0;
    for &offset in offsets {
        let offset = usize::from(offset);
        let lengths = filter.of(block.text.key(offset)) & LengthSet::up_to(block.text.len() - offset);
        slots[count] = Start { at: block.base + offset, lengths };
        count += usize::from(!lengths.is_empty());
    }
    starts.set_len(count);
}
