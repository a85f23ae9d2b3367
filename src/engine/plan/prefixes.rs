//! Chooses how long the words' heads are, and whether a filter of them pays.

use super::sample::Statistics;
use super::tuning::{MOST_PREFIXES_PASSING, SECOND_PREFIX_COST, TEXT_LIKENESS};
use crate::engine::prefilter::{MAX_PREFIX, PrefixLengths};
use crate::engine::words::Histogram;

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
        let short_words: usize = histogram.by_length[..usual].iter().sum();
        let met = short_words as f64 * statistics.prefix_chance(short)
            + (histogram.words - short_words) as f64 * statistics.prefix_chance(usual);
        let passing = 1.0 - (-TEXT_LIKENESS * met).exp();
        let cost = if usual > short { passing + SECOND_PREFIX_COST } else { passing };
        if cost < least {
            best = Some(Choice { lengths: PrefixLengths { short, usual }, passing });
            least = cost;
        }
    }
    best
}
