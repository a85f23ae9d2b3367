//! Lays a generation out for its words. A plan affects speed only, never an answer.

use super::levels::{Levels, MAX_LEVELS};
use super::passes::{Costs, PassPlan};
use super::prefixes;
use super::sample::Statistics;
use super::settings::{Settings, Traffic};
use crate::engine::prefilter::{LevelPlan, MAX_TEDDY_WORDS, PrefixLengths};
use crate::engine::words::Histogram;

/// Where a sweep has passes below the shortest word, so that shorter ones are cheap until the next plan.
const SPARE_PASSES: [usize; 7] = [1, 2, 3, 4, 6, 10, 16];
/// What byte classes and the length filter cost, in the unit of the passes.
const CLASSES_COST: f64 = 2.0;
const WHOLE_WORD_CLASSES_COST: f64 = 0.8;
/// With this many whole words, most of a text's words are among them and no filter pays.
const LEXICON: usize = 50_000;

pub(crate) enum Plan {
    /// Each pass has a band of the table, whose words are reached by their first bytes.
    BandedScan { passes: Vec<PassPlan> },
    /// Words are reached whole, after filters have named their starts and lengths. The passes, if there
    /// are any, find the starts in a long text.
    HashProbe {
        prefixes: Option<PrefixLengths>,
        levels: Vec<LevelPlan>,
        passes: Vec<PassPlan>,
        long_words: usize,
    },
}

impl Plan {
    pub(crate) fn new(settings: &Settings, histogram: &Histogram, statistics: &Statistics) -> Self {
        let is_whole_words = settings.boundary.is_whole_words();
        let is_wordlike = statistics.is_natural && statistics.short_share > 0.5;
        // A batch's queries share blocks and drop repeats early, which only the sweep can do.
        let suits_lookup =
            settings.traffic == Traffic::Calls && (is_wordlike || histogram.words <= MAX_TEDDY_WORDS);
        let looks_up = suits_lookup || is_whole_words;
        let costs = Costs::new(histogram, statistics, settings.cpu.kernel(), !looks_up);
        if !looks_up {
            return Self::BandedScan { passes: costs.passes(histogram, &SPARE_PASSES) };
        }

        let mut passes = costs.passes(histogram, &[1]);
        let passes_cost: f64 = passes.iter().map(|pass| pass.cost).sum();
        let classes_cost = if is_whole_words { WHOLE_WORD_CLASSES_COST } else { CLASSES_COST };
        if histogram.words == 0 || passes_cost > classes_cost {
            passes.clear();
        }
        let prefixes = prefixes::choose(histogram, statistics);
        // A boundary on each side leaves such a word one length.
        let are_tokens = is_whole_words && statistics.phrase_share < 0.05;
        let most_levels = match are_tokens && passes.is_empty() {
            true if histogram.words >= LEXICON || prefixes.is_some() => 0,
            true => 1,
            false => MAX_LEVELS,
        };
        let ends_are_rare = is_whole_words && statistics.char_bytes < 3 && passes.is_empty();
        let reaching = prefixes.map_or(1.0, |prefixes| prefixes.passing);
        let levels = Levels { histogram, statistics, ends_are_rare, reaching }.choose(most_levels);
        let long_words = (histogram.words as f64 * statistics.long_share) as usize;
        Self::HashProbe { prefixes: prefixes.map(|prefixes| prefixes.lengths), levels, passes, long_words }
    }

    pub(crate) fn levels(&self) -> &[LevelPlan] {
        match self {
            Self::BandedScan { .. } => &[],
            Self::HashProbe { levels, .. } => levels,
        }
    }
}
