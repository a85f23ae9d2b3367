//! Lists the positions of a block where a word may start, each with the lengths that it may have.

use std::ops::Range;

use super::block::Block;
use super::shelf::Shelf;
use crate::engine::filter::{GROUP, Heads, LengthSet, Lengths, Marks, Start, Survivors};
use crate::engine::index::Outline;
use crate::engine::search::query::Query;
use crate::engine::search::sweep::test_for;

/// Up to this many tests of a head are done sooner than the byte classes get going.
const TINY_TESTS: usize = 40;

/// A bit for each start, if the search is for all of a text so short that it is best tested by heads alone.
#[inline(always)]
pub(super) fn starts_in_tiny_text(
    query: &Query<'_>,
    outline: &Outline,
    starts: &Range<usize>,
) -> Option<u64> {
    let text = query.text.bytes();
    let heads =
        outline.heads.as_ref().filter(|_| text.len() <= TINY_TESTS && starts.len() == text.len())?.view()?;
    // For whole words, the classes drop many starts that the heads would pass.
    let is_dear = heads.has_two_lengths() || query.index.settings.boundary.is_whole_words();
    if is_dear && text.len() > TINY_TESTS / 2 { None } else { Some(heads.starts_in(text)) }
}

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
        let mut bits = marks.starts_in(group);
        while bits != 0 {
            let offset = (group * GROUP) as u16 + bits.trailing_zeros() as u16;
            bits &= bits - 1;
            slots[count] = offset;
            count += usize::from(passes(usize::from(offset)));
        }
    }
    offsets.set_len(count);
}

/// Leaves in `starts` one for each of `offsets`. `fitting` gives the lengths that the text allows there.
#[inline(always)]
pub(super) fn measure(
    offsets: &[u16],
    fitting: impl Fn(usize) -> LengthSet,
    lengths: &Lengths,
    block: Block<'_>,
    starts: &mut Shelf<Start>,
) {
    for (start, &offset) in starts.room(offsets.len()).iter_mut().zip(offsets) {
        let offset = usize::from(offset);
        *start = lengths.start(offset, block.key(offset), fitting(offset));
    }
    starts.set_len(offsets.len());
    lengths.narrow(starts.items());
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
