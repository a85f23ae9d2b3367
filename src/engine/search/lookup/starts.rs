//! Lists the positions of a block where a word may start.

use super::block::Block;
use super::shelf::Shelf;
use crate::engine::filter::{GROUP, Heads, Marks, Survivors};
use crate::engine::search::query::Query;
use crate::engine::search::sweep::test_for;

/// Leaves in `offsets` the starts that the byte classes have marked and the heads, if any, allow.
#[inline(always)]
pub(super) fn list_marked(marks: &Marks, heads: Option<&Heads>, block: Block<'_>, offsets: &mut Shelf<u16>) {
    match heads.and_then(Heads::view) {
        None => list_if(marks, block, offsets, |_| true),
        Some(heads) if heads.has_two_lengths() => list_if(marks, block, offsets, |offset| {
            heads.has_usual(block.unit(offset)) | heads.has_short(block.unit(offset))
        }),
        Some(heads) => list_if(marks, block, offsets, |offset| heads.has_usual(block.unit(offset))),
    }
}

#[inline(always)]
fn list_if(marks: &Marks, block: Block<'_>, offsets: &mut Shelf<u16>, passes: impl Fn(usize) -> bool) {
    let slots = offsets.room(block.len + 1);
    let mut count = 0;
    for group in 0..block.len.div_ceil(GROUP) {
        for position in marks.starts_in(group) {
            let offset = (group * GROUP + position) as u16;
            slots[count] = offset;
            count += usize::from(passes(usize::from(offset)));
        }
    }
    offsets.set_len(count);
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
