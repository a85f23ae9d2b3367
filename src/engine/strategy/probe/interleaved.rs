//! Longest matches where they cover most of a text. Only the end of one match tells where the next may
//! start, so a block is cut into stretches, and a cursor works through each. They take turns,
//! one probe each, so that their cache misses overlap.
//!
//! A cursor starts as if no match reached into its stretch, which is true where the cut follows a byte that no
//! word has. Where a match does run into the next stretch, that is searched again from the match's end until it
//! meets a match that its cursor found.

use std::hint::select_unpredictable;

use super::block::PaddedBlock;
use super::prober::Prober;
use crate::engine::prefilter::{BlockMasks, LengthFilter, LengthSet, Start};
use crate::engine::strategy::budget::Budget;
use crate::engine::strategy::query::Found;
use crate::engine::strategy::scratch_vec::ScratchVec;
use crate::engine::table::{Column, State};

const STRETCH: usize = 64;
/// Enough to overlap cache misses until the last few are left.
const CURSORS: usize = 64;
pub(super) const INTERLEAVED_BLOCK: usize = CURSORS * STRETCH;

/// Offsets are from the block's base.
#[derive(Clone, Copy, Default)]
struct Cursor {
    offset: u16,
    /// The lengths at `offset` that have not been probed.
    untried: LengthSet,
    len: u8,
    column: Column,
    state: State,
    /// Where the stretch ends.
    limit: u16,
    /// Where the next match goes.
    slot: u16,
    stretch: u8,
}

/// A stretch has no more matches than positions, so they take the slots that have its offsets.
#[derive(Clone, Copy, Default)]
struct Stretch {
    first_slot: u16,
    end_slot: u16,
}

#[derive(Default)]
pub(super) struct Interleaved {
    cursors: ScratchVec<Cursor>,
    /// Where each cursor is, for the length filter.
    starts: ScratchVec<Start>,
    stretches: ScratchVec<Stretch>,
    matches: ScratchVec<Found>,
}

/// What every step of a block reads.
#[derive(Clone, Copy)]
pub(super) struct BlockInputs<'a> {
    pub(super) prober: &'a Prober<'a>,
    pub(super) masks: &'a BlockMasks,
    pub(super) lengths: &'a LengthFilter,
}

impl BlockInputs<'_> {
    /// The start at `offset`, with no more than the `untried` lengths.
    #[inline(always)]
    fn start(self, offset: usize, untried: LengthSet) -> Start {
        self.lengths.start(offset, self.prober.block.key(offset), untried & self.masks.lengths_at(offset))
    }
}

impl Interleaved {
    pub(super) fn heap_bytes(&self) -> usize {
        self.cursors.heap_bytes()
            + self.starts.heap_bytes()
            + self.stretches.heap_bytes()
            + self.matches.heap_bytes()
    }

    /// Leaves in `found` the longest matches of a marked block.
    #[inline(always)]
    pub(super) fn run(
        &mut self,
        inputs: BlockInputs<'_>,
        found: &mut ScratchVec<Found>,
        budget: &mut Budget,
    ) {
        let BlockInputs { prober, masks, .. } = inputs;
        self.cut(masks, prober.block.len);
        while self.cursors.len() > 0 && budget.check().is_ok() {
            budget.walked(self.cursors.len());
            self.aim(inputs);
            for cursor in self.cursors.items() {
                cursor.state = prober.enter(cursor.column);
                prober.records.prefetch(cursor.state.word());
            }
            self.advance(prober, masks, budget);
        }
        self.join(inputs, found, budget);
    }

    /// Chooses each cursor's next probe, and asks for its bucket.
    #[inline(always)]
    fn aim(&mut self, inputs: BlockInputs<'_>) {
        let cursors = self.cursors.items();
        let starts = &mut self.starts.room(cursors.len())[..cursors.len()];
        for (start, cursor) in starts.iter_mut().zip(&*cursors) {
            *start = inputs.start(usize::from(cursor.offset), cursor.untried);
        }
        inputs.lengths.narrow(starts);
        for (start, cursor) in starts.iter().zip(cursors) {
            cursor.untried = start.lengths;
            cursor.len = cursor.untried.take_longest() as u8;
            cursor.column = inputs.prober.column(usize::from(cursor.offset), usize::from(cursor.len));
            inputs.prober.prefetch(cursor.column);
        }
    }

    #[inline(always)]
    fn cut(&mut self, masks: &BlockMasks, len: usize) {
        self.matches.room(INTERLEAVED_BLOCK + 1);
        self.cursors.set_len(0);
        self.stretches.set_len(0);
        let mut first = 0;
        while first < len {
            let even = (first / STRETCH + 1) * STRETCH;
            let limit =
                if even < len { len.min(even + masks.distance_to_gap(even).unwrap_or(0)) } else { len };
            let offset = first + masks.distance_to_start(first);
            let (slot, stretch) = (first as u16, self.stretches.len() as u8);
            if offset < limit {
                let untried = LengthSet::ALL;
                self.cursors.push(Cursor {
                    offset: offset as u16,
                    untried,
                    limit: limit as u16,
                    slot,
                    stretch,
                    ..Cursor::default()
                });
            }
            self.stretches.push(Stretch { first_slot: slot, end_slot: slot });
            first = limit;
        }
    }

    /// Settles each cursor's probe, and moves the cursor on if that was a match or its start's last length.
    #[inline(always)]
    fn advance(&mut self, prober: &Prober<'_>, masks: &BlockMasks, budget: &mut Budget) {
        let matches = self.matches.room(0);
        let stretches = self.stretches.items();
        let cursors = self.cursors.items();
        let mut kept = 0;
        for at in 0..cursors.len() {
            let Cursor { offset, untried, len, state, limit, mut slot, stretch, .. } = cursors[at];
            let (offset, len) = (usize::from(offset), usize::from(len));
            let start = prober.block.base + offset;
            let quick_check = prober.quick_check(offset, len, state);
            let mut found = Found { start, len: len as u32, word: state.word() };
            let mut is_match = quick_check.is_match;
            if quick_check.is_undecided
                && let Some(settled) = prober.full_check(start, len, state, budget)
            {
                (found, is_match) = (settled, true);
            }
            is_match &= prober.allows(start, found.len as usize);
            matches[usize::from(slot)] = found;
            slot += u16::from(is_match);
            stretches[usize::from(stretch)].end_slot = slot;

            let after = offset + select_unpredictable(is_match, found.len as usize, 1);
            let moves = is_match | untried.is_empty();
            let next = select_unpredictable(moves, after + masks.distance_to_start(after), offset);
            let cursor = &mut cursors[kept];
            cursor.offset = next as u16;
            cursor.untried = select_unpredictable(moves, LengthSet::ALL, untried);
            (cursor.limit, cursor.slot, cursor.stretch) = (limit, slot, stretch);
            kept += usize::from(next < usize::from(limit));
        }
        self.cursors.set_len(kept);
    }

    /// Strings the stretches' matches together.
    #[inline(always)]
    fn join(&mut self, inputs: BlockInputs<'_>, found: &mut ScratchVec<Found>, budget: &mut Budget) {
        let PaddedBlock { base, len, .. } = inputs.prober.block;
        let matches = self.matches.room(0);
        let mut resume = base;
        for stretch in self.stretches.items() {
            let mut rest = &matches[usize::from(stretch.first_slot)..usize::from(stretch.end_slot)];
            while let [overlapped, later @ ..] = rest
                && overlapped.start < resume
            {
                // The cursor has passed over the starts inside this match.
                while resume < overlapped.end().min(base + len) {
                    let offset = resume - base;
                    let key = inputs.prober.block.key(offset);
                    let lengths = inputs.lengths.at(key, inputs.masks.lengths_at(offset));
                    let longest = inputs.prober.longest_at(resume, lengths, budget);
                    found.extend(longest.as_slice());
                    resume = longest.map_or(resume + 1, Found::end);
                }
                rest = later;
            }
            found.extend(rest);
            resume = rest.last().map_or(resume, |last| last.end());
        }
    }
}
