//! Longest matches where they cover most of a text. Only the end of one match tells where the next may
//! start, so a block is cut into stretches, and *lanes* work through them side by side, a probe a round.
//!
//! A lane starts as if no match reached into its stretch. That is so where the cut follows a byte that no
//! word has; elsewhere the joint is searched again, up to where the two ways agree.

use std::hint::select_unpredictable;

use super::probe::Prober;
use super::shelf::Shelf;
use super::starts::Block;
use crate::engine::filter::{LONG_LENGTH, LengthFilter, LengthSet, Marks};
use crate::engine::search::meter::Meter;
use crate::engine::search::query::Found;
use crate::engine::table::State;

const STRETCH: usize = 64;
/// Enough to overlap cache misses until the last few are left.
const LANES: usize = 64;
pub(super) const LANES_BLOCK: usize = LANES * STRETCH;

/// Offsets are from the block's base.
#[derive(Clone, Copy, Default)]
struct Lane {
    offset: usize,
    /// The lengths at `offset` that have not been probed.
    untried: LengthSet,
    len: usize,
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
    stretches: Shelf<Stretch>,
    matches: Shelf<Found>,
}

/// What every step of a block reads.
#[derive(Clone, Copy)]
pub(super) struct Course<'a, const LEVELS: usize> {
    pub(super) prober: &'a Prober<'a>,
    pub(super) marks: &'a Marks,
    pub(super) filter: LengthFilter<'a, LEVELS>,
    pub(super) block: Block<'a>,
}

impl<const LEVELS: usize> Course<'_, LEVELS> {
    #[inline(always)]
    fn lengths_at(&self, offset: usize) -> LengthSet {
        self.filter.of(self.block.text.key(offset)) & self.marks.lengths_at(offset)
    }
}

impl Lanes {
    /// Leaves in `found` the longest matches of a marked block.
    #[inline(always)]
    pub(super) fn run<const LEVELS: usize>(
        &mut self,
        course: Course<'_, LEVELS>,
        found: &mut Shelf<Found>,
        meter: &mut Meter,
    ) {
        self.cut(course.marks, course.block.len);
        let Course { prober, block, .. } = course;
        while self.lanes.len() > 0 && meter.check().is_ok() {
            meter.walked(self.lanes.len());
            for lane in self.lanes.items() {
                lane.untried = lane.untried & course.lengths_at(lane.offset);
                lane.len = lane.untried.take_longest();
            }
            for lane in self.lanes.items() {
                lane.state = prober.enter(block.base + lane.offset, lane.len);
                prober.records.prefetch(lane.state.word());
            }
            self.advance(prober, course.marks, block.base, meter);
        }
        self.join(course, found, meter);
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
                    offset,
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
    fn advance(&mut self, prober: &Prober<'_>, marks: &Marks, base: usize, meter: &mut Meter) {
        let matches = self.matches.room(0);
        let stretches = self.stretches.items();
        let lanes = self.lanes.items();
        let mut kept = 0;
        for at in 0..lanes.len() {
            let mut lane = lanes[at];
            let start = base + lane.offset;
            let glance = prober.glance(start, lane.len, lane.state);
            let mut found = Found { start, len: lane.len as u32, word: lane.state.word() };
            let mut is_match = glance.is_match;
            if glance.is_open {
                let examined = if lane.len == LONG_LENGTH {
                    prober.longest_long(start, meter)
                } else {
                    prober.examine(start, lane.len, lane.state, meter).map(|word| Found { word, ..found })
                };
                if let Some(examined) = examined {
                    (found, is_match) = (examined, true);
                }
            }
            is_match &= prober.allows(start, found.len as usize);
            matches[usize::from(lane.slot)] = found;
            lane.slot += u16::from(is_match);
            stretches[usize::from(lane.stretch)].end_slot = lane.slot;

            let after = lane.offset + select_unpredictable(is_match, found.len as usize, 1);
            let moves = is_match | lane.untried.is_empty();
            lane.offset = select_unpredictable(moves, after + marks.distance_to_start(after), lane.offset);
            lane.untried = select_unpredictable(moves, LengthSet::ALL, lane.untried);
            lanes[kept] = lane;
            kept += usize::from(lane.offset < usize::from(lane.limit));
        }
        self.lanes.set_len(kept);
    }

    /// Strings the stretches' matches together.
    #[inline(always)]
    fn join<const LEVELS: usize>(
        &mut self,
        course: Course<'_, LEVELS>,
        found: &mut Shelf<Found>,
        meter: &mut Meter,
    ) {
        let Block { base, len, .. } = course.block;
        let matches = self.matches.room(0);
        let mut resume = base;
        for stretch in self.stretches.items() {
            let mut rest = &matches[usize::from(stretch.first_slot)..usize::from(stretch.end_slot)];
            while let [overlapped, later @ ..] = rest
                && overlapped.start < resume
            {
                // The lane has passed over the starts inside this match.
                while resume < overlapped.end().min(base + len) {
                    let longest = course.prober.longest_at(resume, course.lengths_at(resume - base), meter);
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
