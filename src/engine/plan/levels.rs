//! Chooses the levels of the length filter: each costs a lookup at every start, and saves false probes.

use super::hit_rates::chance_of_any;
use super::sample::Statistics;
use super::tuning::PROBE_COST;
use crate::engine::prefilter::LevelPlan;
use crate::engine::text::KEY_BYTES;
use crate::engine::words::{Histogram, LONG};

/// The chance that a text has one more character which words are made of, without spaces and with them.
const RUN_GOES_ON: f64 = 0.85;
const SPACED_RUN_GOES_ON: f64 = 0.98;
/// The words of [`LONG`] bytes and more are taken to have this many lengths.
const LONG_LENGTHS: f64 = 16.0;
/// The chance that a text has a boundary where a word would end whose first bytes it has.
const BOUNDARY_FITS: f64 = 0.4;
/// A text has this share of the matches that it would have if all its starts were like those of the words.
const TRUE_SHARE: f64 = 0.3;
/// A length that would end inside most characters seldom ends in a word's last byte.
const ODD_LENGTH_FITS: f64 = 0.1;

pub(super) struct Levels<'a> {
    pub(super) histogram: &'a Histogram,
    pub(super) statistics: &'a Statistics,
    /// Whether words end only at the boundaries of a text's words.
    pub(super) ends_are_rare: bool,
    /// The share of the starts that get as far as the levels.
    pub(super) reaching: f64,
}

#[derive(Clone, Default)]
struct Choice {
    cost: f64,
    prefixes: Vec<usize>,
}

impl Levels<'_> {
    /// At most `most` levels, the shortest prefix first.
    pub(super) fn choose(&self, most: usize) -> Vec<LevelPlan> {
        let lengths: Vec<usize> = (1..=LONG).filter(|&length| self.histogram.by_length[length] > 0).collect();
        let Some(&shortest) = lengths.first() else { return Vec::new() };

        // `best[i]` covers `lengths[i..]`, with one more level at most after each round.
        let mut best = vec![Choice { cost: f64::INFINITY, prefixes: Vec::new() }; lengths.len()];
        best.push(Choice::default());
        for _ in 0..most {
            for first in 0..lengths.len() {
                let prefix = lengths[first].min(KEY_BYTES);
                let mut cost = self.reaching;
                for rest in first + 1..=lengths.len() {
                    cost += self.false_probes(prefix, lengths[rest - 1], shortest);
                    let is_distinct = best[rest].prefixes.first().is_none_or(|&next| next > prefix);
                    if is_distinct && cost + best[rest].cost < best[first].cost {
                        let prefixes = [&[prefix][..], &best[rest].prefixes].concat();
                        best[first] = Choice { cost: cost + best[rest].cost, prefixes };
                    }
                }
            }
        }

        // The first byte answers for the shortest words at no cost.
        let mut chosen = best[0].clone();
        let mut unfiltered = 0.0;
        for rest in 1..=lengths.len() {
            let length = lengths[rest - 1];
            unfiltered += self.false_probes(1, length, shortest);
            let is_covered = best[rest].prefixes.first().is_none_or(|&next| next > length);
            let may_skip = most == 0 || length <= 2 * self.statistics.char_bytes;
            if may_skip && is_covered && unfiltered + best[rest].cost < chosen.cost {
                chosen = Choice { cost: unfiltered + best[rest].cost, prefixes: best[rest].prefixes.clone() };
            }
        }
        self.plans(&chosen.prefixes)
    }

    /// Adds to each of the ascending `prefixes` the number of words that it answers for.
    fn plans(&self, prefixes: &[usize]) -> Vec<LevelPlan> {
        let mut plans = Vec::new();
        for (number, &prefix) in prefixes.iter().enumerate() {
            let next = prefixes.get(number + 1).copied().unwrap_or(LONG + 1);
            plans.push(LevelPlan { prefix, words: self.histogram.by_length[prefix..next].iter().sum() });
        }
        plans
    }

    /// What it costs at a start to know the words of `length` only by `prefix` bytes.
    fn false_probes(&self, prefix: usize, length: usize, shortest: usize) -> f64 {
        if prefix == length {
            return 0.0;
        }
        let lengths = if length == LONG { LONG_LENGTHS } else { 1.0 };
        let met = |bytes, share: f64| {
            chance_of_any(share * self.statistics.hits.at_starts(length..=length, bytes) / lengths)
        };
        let matching = if length <= KEY_BYTES { met(length, TRUE_SHARE) } else { 0.0 };
        let goes_on = if self.statistics.spaced_share > 0.0 { SPACED_RUN_GOES_ON } else { RUN_GOES_ON };
        let mut fitting = goes_on.powf((length - shortest) as f64 / self.statistics.char_bytes as f64);
        if !length.is_multiple_of(self.statistics.char_bytes) {
            fitting *= ODD_LENGTH_FITS;
        }
        if self.ends_are_rare {
            fitting *= BOUNDARY_FITS;
        }
        PROBE_COST * lengths * fitting * (met(prefix, 1.0) - matching).max(0.0)
    }
}
