//! When the next generation is due. It sees only sizes and counts, and every front end obeys it.
//!
//! A rebuild costs the live words' storage, so each reason for one has paid for it first: adds by
//! filling the room, deletes by the storage that they freed, and queries by the time that they lost.

use std::ops::RangeInclusive;

use crate::engine::prefilter::BUCKETS;
use crate::engine::words::{Histogram, LONG};

/// Room that even a dictionary of one word has, so that small ones are not rebuilt all the time.
const SPARE_UNITS: usize = 512;
const SPARE_WORDS: usize = 64;
/// Rebuilding this many units of storage may be charged to one add.
const UNITS_PER_ADD: usize = 32;

/// Rebuilding this many units takes about a millisecond. More is left to a thread, where there may be one.
const LARGE_UNITS: usize = 32 << 10;

/// One word of up to this many bytes can match often enough to change the plan.
const COMMON_WORD_BYTES: usize = 3;

/// A step is about a nanosecond.
const REBUILD_STEPS_PER_UNIT: usize = 16;
const REBUILD_STEPS: usize = 32 << 10;
const STEPS_PER_DELETED_MATCH: usize = 8;
/// After this many new plans in a row that queries asked for, they pay the full price of the next.
const EAGER_REPLANS: u32 = 4;

/// What a generation can take before it must be replaced.
#[derive(Clone, Copy)]
pub(super) struct Room {
    pub(super) units: usize,
    pub(super) rows: usize,
    spare_words: usize,
}

impl Room {
    pub(super) fn for_words(histogram: &Histogram) -> Self {
        if histogram.words == 0 {
            // The first add asks for a plan, and so for a new generation.
            return Self { units: 0, rows: 0, spare_words: 0 };
        }
        let spare_words = (histogram.units / UNITS_PER_ADD).max(SPARE_WORDS);
        Self {
            units: 2 * histogram.units_at_most() + SPARE_UNITS,
            // A word needs one row at most, and few need any.
            rows: histogram.words + histogram.words / 4 + spare_words,
            spare_words,
        }
    }

    /// The most keys that a filter or an init state may take which was planned for `words`.
    pub(super) fn keys(self, words: usize) -> usize {
        2 * words + self.spare_words
    }

    /// How many keys it is sized for.
    pub(super) fn expected_keys(self, words: usize) -> usize {
        words.max(self.keys(words) / 4)
    }
}

/// How much of a generation's arrays is written.
#[derive(Clone, Copy)]
pub(super) struct Used {
    pub(super) units: usize,
    pub(super) rows: usize,
}

impl Used {
    /// Whether a rebuild would hold an update up noticeably.
    #[inline]
    pub(super) fn is_large(self) -> bool {
        self.units >= LARGE_UNITS
    }
}

/// The words in one filter or init state.
#[derive(Clone)]
pub(super) struct Load {
    lengths: RangeInclusive<usize>,
    planned: usize,
    /// The different keys, live or not.
    keys: usize,
    live: usize,
    /// This many words more or fewer make no difference to its speed.
    slack: usize,
    /// Whether it must be replaced when it holds twice the planned keys.
    is_limited: bool,
}

impl Load {
    /// For the words of an init state or a scan pass.
    pub(super) fn limited(lengths: RangeInclusive<usize>, planned: usize, slack: usize) -> Self {
        let lengths = *lengths.start()..=LONG.min(*lengths.end());
        Self { lengths, planned, keys: 0, live: 0, slack, is_limited: true }
    }

    /// For a level of the length filter, which only gets less selective.
    pub(super) fn unlimited(lengths: RangeInclusive<usize>, planned: usize) -> Self {
        Self { is_limited: false, ..Self::limited(lengths, planned, BUCKETS) }
    }

    #[inline]
    fn has_grown(&self) -> bool {
        self.keys > self.planned + self.planned / 2 + self.slack
    }

    #[inline]
    fn has_shrunk(&self) -> bool {
        self.keys > 2 * self.live + self.slack || self.live == 0
    }
}

/// What a generation was planned for, beside what it holds now.
#[derive(Clone)]
pub(super) struct Usage {
    planned: Histogram,
    live: Histogram,
    room: Room,
    loads: Vec<Load>,
    /// For each length, a bit for each of the loads that its words count in.
    loads_by_length: [u32; LONG + 1],
    planned_shortest: usize,
    /// Whether the words are no longer those that the plan was made for.
    has_drifted: bool,
}

impl Usage {
    pub(super) fn new(planned: Histogram, room: Room, loads: Vec<Load>) -> Self {
        let mut loads_by_length = [0; _];
        for (number, load) in loads.iter().enumerate() {
            for length in load.lengths.clone() {
                loads_by_length[length] |= 1 << number;
            }
        }
        let planned_shortest = planned.shortest().unwrap_or(LONG);
        Self {
            planned,
            live: Histogram::default(),
            room,
            loads,
            loads_by_length,
            planned_shortest,
            has_drifted: false,
        }
    }

    #[inline]
    pub(super) fn live(&self) -> &Histogram {
        &self.live
    }

    #[inline]
    pub(super) fn has_drifted(&self) -> bool {
        self.has_drifted
    }

    #[inline]
    pub(super) fn add(&mut self, length: usize, units: usize, is_new_key: bool) {
        self.live.add(length, units);
        let length = length.min(LONG);
        // Words of another kind mostly show as more words of some lengths.
        let (live, planned) = (self.live.by_length[length], self.planned.by_length[length]);
        self.has_drifted |=
            length < self.planned_shortest || live > planned + planned / 4 + self.slack(length);
        self.update_loads(length, |load| {
            load.keys += usize::from(is_new_key);
            load.live += 1;
            load.has_grown()
        });
    }

    #[inline]
    pub(super) fn remove(&mut self, length: usize, units: usize) {
        self.live.remove(length, units);
        let length = length.min(LONG);
        let (live, planned) = (self.live.by_length[length], self.planned.by_length[length]);
        self.has_drifted |=
            length == self.planned_shortest && live == 0 || planned > 2 * live + self.slack(length);
        self.update_loads(length, |load| {
            load.live -= 1;
            load.has_shrunk()
        });
    }

    /// This many words of a length, more or fewer, do not change a plan.
    #[inline]
    fn slack(&self, length: usize) -> usize {
        if length <= COMMON_WORD_BYTES { 0 } else { BUCKETS + self.planned.words / 64 }
    }

    /// `update` returns whether the load has drifted.
    #[inline]
    fn update_loads(&mut self, length: usize, update: impl Fn(&mut Load) -> bool) {
        let mut numbers = self.loads_by_length[length];
        while numbers != 0 {
            self.has_drifted |= update(&mut self.loads[numbers.trailing_zeros() as usize]);
            numbers &= numbers - 1;
        }
    }

    /// Whether `adds` can go into this generation.
    #[inline]
    pub(super) fn has_room_for(&self, adds: &Histogram, used: Used) -> bool {
        let load_fits = |load: &Load| {
            let free = self.room.keys(load.planned).saturating_sub(load.keys);
            !load.is_limited
                || adds.words <= free
                || adds.by_length[load.lengths.clone()].iter().sum::<usize>() <= free
        };
        !self.would_double(adds)
            && used.units + adds.units_at_most() <= self.room.units
            && used.rows + adds.words <= self.room.rows
            && self.loads.iter().all(load_fits)
    }

    /// Whether there will be over twice the words that were planned for, and enough to pay for a new plan.
    /// This is what plans a small dictionary, whose spare room would hold many more.
    fn would_double(&self, adds: &Histogram) -> bool {
        let words = self.live.words + adds.words;
        words > 2 * self.planned.words && self.live.units <= UNITS_PER_ADD * words + adds.units
    }

    /// Why the next generation is worth building now, if it is. `may_start_early` is for a rebuild that runs
    /// beside the updates, and must be done before they fill the room.
    #[inline]
    pub(super) fn rebuild_reason(&self, used: Used, waste: Waste, may_start_early: bool) -> Option<Reason> {
        if self.is_bloated(used) || may_start_early && used.is_large() && self.is_nearly_full(used) {
            Some(Reason::Room)
        } else {
            waste.pays_for_rebuild(used.units).then_some(Reason::Waste)
        }
    }

    /// Whether deleted words, or room that was never used, take more memory than the live words do.
    fn is_bloated(&self, used: Used) -> bool {
        used.units.max(self.planned.units / 2) > 2 * self.live.units + SPARE_UNITS / 2
    }

    /// Whether three quarters of some spare room are used.
    fn is_nearly_full(&self, used: Used) -> bool {
        let is_near = |now: usize, planned: usize, limit: usize| 4 * now > planned + 3 * limit;
        let is_load_near =
            |load: &Load| load.is_limited && is_near(load.keys, load.planned, self.room.keys(load.planned));
        let are_words_short = self.live.units <= UNITS_PER_ADD * self.live.words;
        are_words_short && is_near(self.live.words, self.planned.words, 2 * self.planned.words)
            || is_near(used.units, self.planned.units, self.room.units)
            || is_near(used.rows, self.planned.words, self.room.rows)
            || self.loads.iter().any(is_load_near)
    }
}

/// Who has paid for a rebuild.
#[derive(Clone, Copy)]
pub(super) enum Reason {
    /// The updates, by filling or emptying the room.
    Room,
    /// The queries, by the time that they lost.
    Waste,
}

/// What queries have lost to the history of a generation.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Waste(pub(super) usize);

impl Waste {
    /// Less than this is not worth a write to memory that threads share.
    pub(crate) const WORTH_REPORTING: Self = Self(4096);

    #[inline]
    pub(crate) fn add_deleted_matches(&mut self, matches: usize) {
        self.0 = self.0.saturating_add(matches.saturating_mul(STEPS_PER_DELETED_MATCH));
    }

    /// A plan that has drifted is taken to lose half a step on a byte of text. The first replans are
    /// granted sooner, since a dictionary mostly settles after it has changed.
    #[inline]
    pub(crate) fn add_drifted_bytes(&mut self, bytes: usize, replans: Replans) {
        let eagerness = EAGER_REPLANS.saturating_sub(replans.0);
        self.0 = self.0.saturating_add(bytes.saturating_mul(1 << eagerness) / 2);
    }

    pub(super) fn pays_for_rebuild(self, used_units: usize) -> bool {
        self.0 > REBUILD_STEPS + REBUILD_STEPS_PER_UNIT.saturating_mul(used_units)
    }
}

/// How many generations in a row were built because queries lost time.
#[derive(Clone, Copy, Default)]
pub(crate) struct Replans(u32);

impl Replans {
    /// For a writer whose rebuilds hold queries up.
    pub(super) const NEVER_EAGER: Self = Self(EAGER_REPLANS);

    /// The count for a generation that is built for this reason.
    pub(super) fn next(self, reason: Reason) -> Self {
        match reason {
            Reason::Room => Self::default(),
            Reason::Waste => Self(self.0.saturating_add(1)),
        }
    }
}
