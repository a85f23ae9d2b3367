//! Lays a generation out for its words. A plan affects speed only, never an answer.

use super::levels::Levels;
use super::passes::{Costs, PassPlan};
use super::paths::Path;
use super::prefixes;
use super::sample::{Sample, Statistics};
use super::settings::{Settings, Traffic};
use super::tuning::{
    DENSE_SCAN_COST, LEXICON_WORDS, MAX_LEVELS, MOST_SHIFT_OR_WORDS, PREFIX_TEST_COST, RARE_STARTS,
    SPARE_PASSES, SPARSE_CLASSES_COST, START_COST, STARTS_PER_CHAR,
};
use crate::engine::prefilter::{LevelPlan, MAX_TEDDY_WORDS, PrefixLengths, RequiredBytes};
use crate::engine::words::{Histogram, LONG};

pub(crate) struct Plan {
    pub(crate) strategy: TableStrategy,
    /// Why that strategy, for people.
    pub(crate) reason: &'static str,
    /// Shortest words first. A hash probe may have none, and otherwise finds the starts in long texts by them.
    pub(crate) passes: Vec<PassPlan>,
    /// Up to three bytes of which every sampled word has one.
    pub(crate) required_bytes: Vec<u8>,
}

pub(crate) enum TableStrategy {
    /// Words are reached whole, after filters have named their starts and lengths.
    HashProbe(ProbePlan),
    /// Each pass has a band of the table, whose words are reached by their first bytes.
    BandedScan,
}

pub(crate) struct ProbePlan {
    pub(crate) has_shift_or: bool,
    pub(crate) prefixes: Option<PrefixLengths>,
    pub(crate) levels: Vec<LevelPlan>,
    pub(crate) long_words: usize,
    pub(crate) passes_cost: f64,
}

impl Plan {
    pub(crate) fn new(settings: &Settings, sample: Sample) -> Self {
        let (histogram, statistics) = (sample.histogram(), &sample.statistics(&settings.boundary));
        let costs = |walks| Costs::new(histogram, statistics, settings.cpu.kernel(), walks);
        let banded = |reason| Self {
            strategy: TableStrategy::BandedScan,
            reason,
            passes: costs(true).passes(&SPARE_PASSES),
            required_bytes: required_bytes(&sample),
        };
        let is_whole_words = settings.boundary.is_whole_words();
        if !is_whole_words && !Path::HashProbe.is_taken(settings.traffic == Traffic::Calls) {
            return banded("queries come in batches, which share blocks and drop repeats early");
        }

        let mut passes = costs(false).passes(&[1]);
        let mut passes_cost: f64 = passes.iter().map(|pass| pass.cost).sum();
        let natural_words = (statistics.natural_share * histogram.words as f64) as usize;
        let reason = if is_whole_words {
            "boundaries rule out most starts and lengths of whole words"
        } else if histogram.words <= MAX_TEDDY_WORDS {
            "there are few words, and this strategy starts soonest on a short text"
        } else if statistics.natural_share > 0.5 {
            "most words are short and like those of a human language"
        } else if Path::HashProbe.is_taken(natural_words > MAX_TEDDY_WORDS && passes_cost > DENSE_SCAN_COST) {
            "some words are short, and will match too often for a scan"
        } else {
            return banded("most words are long or random, so their first bytes are a good filter");
        };
        let prefixes = prefixes::choose(histogram, statistics).filter(|_| Path::PrefixFilter.is_taken(true));
        let are_starts_rare = statistics.hits.anywhere(1..=LONG, 1) < RARE_STARTS;
        let classes_cost = if is_whole_words || are_starts_rare {
            SPARSE_CLASSES_COST
        } else {
            let tests = prefixes.map_or(1, |prefixes| prefixes.lengths.count());
            let passing = prefixes.map_or(1.0, |prefixes| prefixes.passing);
            STARTS_PER_CHAR * (PREFIX_TEST_COST * tests as f64 + START_COST * passing)
                / statistics.char_bytes as f64
        };
        if histogram.words == 0 || !Path::ProbePasses.is_taken(passes_cost <= classes_cost) {
            passes.clear();
            passes_cost = f64::INFINITY;
        }
        let probe = ProbePlan::new(histogram, statistics, prefixes, is_whole_words, passes_cost);
        Self {
            strategy: TableStrategy::HashProbe(probe),
            reason,
            passes,
            required_bytes: required_bytes(&sample),
        }
    }
}

fn required_bytes(sample: &Sample) -> Vec<u8> {
    // A letter or a digit that many words have is common in their texts too.
    let has_few_words = sample.histogram().words <= MAX_TEDDY_WORDS;
    let may_be_rare = |byte: u8| {
        has_few_words || byte.is_ascii() && !byte.is_ascii_alphanumeric() && !b" ./-".contains(&byte)
    };
    let bytes = RequiredBytes::choose(sample.words().collect(), may_be_rare);
    if !bytes.is_empty() && Path::RequiredBytes.is_taken(true) { bytes } else { Vec::new() }
}

impl ProbePlan {
    fn new(
        histogram: &Histogram,
        statistics: &Statistics,
        prefixes: Option<prefixes::Choice>,
        is_whole_words: bool,
        passes_cost: f64,
    ) -> Self {
        let has_passes = passes_cost.is_finite();
        // A boundary on each side leaves such a word one length.
        let are_tokens = is_whole_words && statistics.phrase_share < 0.05;
        let most_levels = match are_tokens && !has_passes {
            true if histogram.words >= LEXICON_WORDS || prefixes.is_some() => 0,
            true => 1,
            false => MAX_LEVELS,
        };
        let most_levels = if Path::LengthLevels.is_taken(most_levels > 0) { most_levels.max(1) } else { 0 };
        let ends_are_rare = is_whole_words && statistics.char_bytes < 3 && !has_passes;
        let reaching = prefixes.map_or(1.0, |prefixes| prefixes.passing);
        Self {
            has_shift_or: histogram.words > 0
                && Path::ShiftOr.is_taken(histogram.words <= MOST_SHIFT_OR_WORDS),
            prefixes: prefixes.map(|prefixes| prefixes.lengths),
            levels: Levels { histogram, statistics, ends_are_rare, reaching }.choose(most_levels),
            passes_cost,
            long_words: (histogram.words as f64 * statistics.long_share) as usize,
        }
    }
}
