//! Longest matches where they cover most of a text. Only the end of one match tells where the next may
//! start, so a block is cut into stretches, and *lanes* work through them side by side, a probe a round.
//!
//! A lane starts as if no match reached into its stretch. That is so where the cut follows a byte that no
//! word has; elsewhere the joint is searched again, up to where the two ways agree.

use std::hint::select_unpredictable;

use super::block::Block;
use super::probe::Prober;
use super::shelf::Shelf;
use crate::engine::filter::{LengthSet, Lengths, Marks, Start};
use crate::engine::search::meter::Meter;
use crate::engine::search::query::Found;
use crate::engine::table::{Column, State};

const STRETCH: usize = 64;
/// Enough to overlap cache misses until the last few are left.
const LANES: usize = 64;
pub(super) const LANES_BLOCK: usize = LANES * STRETCH;

/// Offsets are from the block's base.
#[derive(Clone, Copy, Default)]
struct Lane {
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
pub(super) struct Lanes {
    lanes: Shelf<Lane>,
    /// Where each lane is, for the length filter.
    starts: Shelf<Start>,
    stretches: Shelf<Stretch>,
    matches: Shelf<Found>,
}

/// What every step of a block reads.
#[derive(Clone, Copy)]
pub(super) struct Course<'a> {
    pub(super) prober: &'a Prober<'a>,
    pub(super) marks: &'a Marks,
    pub(super) lengths: &'a Lengths,
}

impl Course<'_> {
    /// The start at `offset`, with no more than the `untried` lengths.
    #[inline(always)]
    fn start(self, offset: usize, untried: LengthSet) -> Start {
        self.lengths.start(offset, self.prober.block.key(offset), untried & self.marks.lengths_at(offset))
    }
}

impl Lanes {
    /// Leaves in `found` the longest matches of a marked block.
    #[inline(always)]
    pub(super) fn run(&mut self, course: Course<'_>, found: &mut Shelf<Found>, meter: &mut Meter) {
        let Course { prober, marks, .. } = course;
        self.cut(marks, prober.block.len);
        while self.lanes.len() > 0 && meter.check().is_ok() {
            meter.walked(self.lanes.len());
            self.aim(course);
            for lane in self.lanes.items() {
                lane.state = prober.enter(lane.column);
                prober.records.prefetch(lane.state.word());
            }
            self.advance(prober, marks, meter);
        }
        self.join(course, found, meter);
    }

    /// Chooses each lane's next probe, and asks for its bucket.
    #[inline(always)]
    fn aim(&mut self, course: Course<'_>) {
        let lanes = self.lanes.items();
        let starts = &mut self.starts.room(lanes.len())[..lanes.len()];
        for (start, lane) in starts.iter_mut().zip(&*lanes) {
            *start = course.start(usize::from(lane.offset), lane.untried);
        }
        course.lengths.narrow(starts);
        for (start, lane) in starts.iter().zip(lanes) {
            lane.untried = start.lengths;
            lane.len = lane.untried.take_longest() as u8;
            lane.column = course.prober.column(usize::from(lane.offset), usize::from(lane.len));
            course.prober.prefetch(lane.column);
        }
    }

    #[inline(always)]
    fn cut(&mut self, marks: &Marks, len: usize) {
        self.matches.room(LANES_BLOCK + 1);
        self.lanes.set_len(0);
        self.stretches.set_len(0);
        let mut first = 0;
        while first < len {
            let even = (first / STRETCH + 1) * STRETCH;
            let limit =
                if even < len { len.min(even + marks.distance_to_gap(even).unwrap_or(0)) } else { len };
            let offset = first + marks.distance_to_start(first);
            let (slot, stretch) = (first as u16, self.stretches.len() as u8);
            if offset < limit {
                let untried = LengthSet::ALL;
                self.lanes.push(Lane {
                    offset: offset as u16,
                    untried,
                    limit: limit as u16,
                    slot,
                    stretch,
                    ..Lane::default()
                });
            }
            self.stretches.push(Stretch { first_slot: slot, end_slot: slot });
            first = limit;
        }
    }

    /// Settles each lane's probe, and moves the lane on if that was a match or its start's last length.
    #[inline(always)]
    fn advance(&mut self, prober: &Prober<'_>, marks: &Marks, meter: &mut Meter) {
        let matches = self.matches.room(0);
        let stretches = self.stretches.items();
        let lanes = self.lanes.items();
        let mut kept = 0;
        for at in 0..lanes.len() {
            let Lane { offset, untried, len, state, limit, mut slot, stretch, .. } = lanes[at];
            let (offset, len) = (usize::from(offset), usize::from(len));
            let start = prober.block.base + offset;
            let glance = prober.glance(offset, len, state);
            let mut found = Found { start, len: len as u32, word: state.word() };
            let mut is_match = glance.is_match;
            if glance.is_open
                && let Some(settled) = prober.settle(start, len, state, meter)
            {
                (found, is_match) = (settled, true);
            }
            is_match &= prober.allows(start, found.len as usize);
            matches[usize::from(slot)] = found;
            slot += u16::from(is_match);
            stretches[usize::from(stretch)].end_slot = slot;

            let after = offset + select_unpredictable(is_match, found.len as usize, 1);
            let moves = is_match | untried.is_empty();
            let next = select_unpredictable(moves, after + marks.distance_to_start(after), offset);
            let lane = &mut lanes[kept];
            lane.offset = next as u16;
            lane.untried = select_unpredictable(moves, LengthSet::ALL, untried);
            (lane.limit, lane.slot, lane.stretch) = (limit, slot, stretch);
            kept += usize::from(next < usize::from(limit));
        }
        self.lanes.set_len(kept);
    }

    /// Strings the stretches' matches together.
    #[inline(always)]
    fn join(&mut self, course: Course<'_>, found: &mut Shelf<Found>, meter: &mut Meter) {
        let Block { base, len, .. } = course.prober.block;
        let matches = self.matches.room(0);
        let mut resume = base;
        for stretch in self.stretches.items() {
            let mut rest = &matches[usize::from(stretch.first_slot)..usize::from(stretch.end_slot)];
            while let [overlapped, later @ ..] = rest
                && overlapped.start < resume
            {
                // The lane has passed over the starts inside this match.
                while resume < overlapped.end().min(base + len) {
                    let offset = resume - base;
                    let key = course.prober.block.key(offset);
                    let lengths = course.lengths.at(key, course.marks.lengths_at(offset));
                    let longest = course.prober.longest_at(resume, lengths, meter);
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
