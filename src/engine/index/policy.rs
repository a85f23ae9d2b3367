//! When the next generation is due. It sees only sizes and counts, and every front end obeys it.
//!
//! A rebuild costs the live words' storage, so each reason for one has paid for it first: adds by
//! filling the room, deletes by the storage that they freed, and queries by the time that they lost.

use crate::engine::words::Histogram;

/// Room that even a dictionary of one word has, so that small ones are not rebuilt all the time.
const SPARE_UNITS: usize = 512;
const SPARE_WORDS: usize = 64;
/// Rebuilding this many units of storage may be charged to one add.
const UNITS_PER_ADD: usize = 32;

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

/// Whether there will be over twice the words that were planned for, and enough to pay for a new plan.
/// This is what plans a small dictionary, which would fit into the room of an empty one.
pub(super) fn has_doubled(planned: &Histogram, live: &Histogram, adds: &Histogram) -> bool {
    let words = live.words + adds.words;
    words > 2 * planned.words && live.units <= UNITS_PER_ADD * words + adds.units
}

/// Whether deleted words, or room that was never used, take more memory than the live words do.
pub(super) fn is_bloated(used_units: usize, planned_units: usize, live_units: usize) -> bool {
    used_units.max(planned_units / 2) > 2 * live_units + SPARE_UNITS / 2
}

/// The words of a range of lengths.
#[derive(Clone, Copy)]
pub(super) struct Load {
    pub(super) planned: usize,
    /// The different keys, live or not, that the filters hold.
    pub(super) keys: usize,
    pub(super) live: usize,
}

impl Load {
    pub(super) fn planned(words: usize) -> Self {
        Self { planned: words, keys: 0, live: 0 }
    }

    /// Whether the words are no longer those that were planned for. `slack` more or fewer do not count.
    pub(super) fn has_drifted(self, slack: usize) -> bool {
        let has_grown = self.keys > self.planned + self.planned / 2 + slack;
        let has_shrunk = self.keys > 2 * self.live + slack || self.live == 0 && self.keys > 0;
        has_grown || has_shrunk
    }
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

    pub(super) fn next(self) -> Self {
        Self(self.0.saturating_add(1))
    }
}
