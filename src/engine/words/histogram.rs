//! The sizes and counts by which a generation is planned.

use super::records::PAST_UNITS;

/// Words of this length and more are planned for alike.
pub(crate) const LONG: usize = 19;

/// How many words there are of each length, and the storage that they take.
#[derive(Clone, Copy, Default)]
pub(crate) struct Histogram {
    pub(crate) by_length: [usize; LONG + 1],
    pub(crate) words: usize,
    pub(crate) units: usize,
}

impl Histogram {
    #[inline]
    pub(crate) fn add(&mut self, length: usize, units: usize) {
        self.by_length[length.min(LONG)] += 1;
        self.words += 1;
        self.units += units;
    }

    #[inline]
    pub(crate) fn remove(&mut self, length: usize, units: usize) {
        self.by_length[length.min(LONG)] -= 1;
        self.words -= 1;
        self.units -= units;
    }

    pub(crate) fn plus(&self, other: &Self) -> Self {
        Self {
            by_length: std::array::from_fn(|length| self.by_length[length] + other.by_length[length]),
            words: self.words + other.words,
            units: self.units + other.units,
        }
    }

    /// The least length, up to [`LONG`].
    pub(crate) fn shortest(&self) -> Option<usize> {
        self.by_length.iter().position(|&words| words > 0)
    }

    /// The storage that these words take if each is a re-added one.
    pub(crate) fn units_at_most(&self) -> usize {
        self.units + PAST_UNITS * self.words
    }
}
