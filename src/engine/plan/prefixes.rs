//! Chooses how long the words' prefixes are, and whether a filter of them pays.

use super::hit_rates::chance_of_any;
use super::sample::Statistics;
use super::tuning::{MOST_PREFIXES_PASSING, SECOND_PREFIX_COST, TEXT_LIKENESS};
use crate::engine::prefilter::{MAX_PREFIX, PrefixLengths};
use crate::engine::words::{Histogram, LONG};

#[derive(Clone, Copy)]
pub(super) struct Choice {
    pub(super) lengths: PrefixLengths,
    /// The share of the starts that pass.
    pub(super) passing: f64,
}

pub(super) fn choose(histogram: &Histogram, statistics: &Statistics) -> Option<Choice> {
    let short = (1..=MAX_PREFIX).find(|&length| histogram.by_length[length] > 0).unwrap_or(MAX_PREFIX);
    let mut best = None;
    let mut least = MOST_PREFIXES_PASSING;
    for usual in short..=MAX_PREFIX {
        let short_hits =
            if usual > short { statistics.hits.at_starts(short..=usual - 1, short) } else { 0.0 };
        let passing =
            chance_of_any(TEXT_LIKENESS * (short_hits + statistics.hits.at_starts(usual..=LONG, usual)));
        let cost = if usual > short { passing + SECOND_PREFIX_COST } else { passing };
        if cost < least {
            best = Some(Choice { lengths: PrefixLengths { short, usual }, passing });
            least = cost;
        }
    }
    best
}
