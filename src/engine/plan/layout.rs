//! Lays a generation out for its words. A plan affects speed only, never an answer.

use super::levels::Levels;
use super::passes::{Costs, PassPlan};
use super::paths::Path;
use super::prefixes;
use super::sample::Statistics;
use super::settings::{Settings, Traffic};
use super::tuning::{CLASSES_COST, LEXICON_WORDS, MAX_LEVELS, SPARE_PASSES, WHOLE_WORD_CLASSES_COST};
use crate::engine::prefilter::{LevelPlan, MAX_TEDDY_WORDS, PrefixLengths};
use crate::engine::words::Histogram;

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
        let suits_probe =
            settings.traffic == Traffic::Calls && (is_wordlike || histogram.words <= MAX_TEDDY_WORDS);
        let uses_probe = is_whole_words || Path::HashProbe.is_taken(suits_probe);
        let costs = Costs::new(histogram, statistics, settings.cpu.kernel(), !uses_probe);
        if !uses_probe {
            return Self::BandedScan { passes: costs.passes(histogram, &SPARE_PASSES) };
        }

        let mut passes = costs.passes(histogram, &[1]);
        let passes_cost: f64 = passes.iter().map(|pass| pass.cost).sum();
        let classes_cost = if is_whole_words { WHOLE_WORD_CLASSES_COST } else { CLASSES_COST };
        if histogram.words == 0 || !Path::ProbePasses.is_taken(passes_cost <= classes_cost) {
            passes.clear();
        }
        let prefixes = prefixes::choose(histogram, statistics).filter(|_| Path::PrefixFilter.is_taken(true));
        // A boundary on each side leaves such a word one length.
        let are_tokens = is_whole_words && statistics.phrase_share < 0.05;
        let most_levels = match are_tokens && passes.is_empty() {
            true if histogram.words >= LEXICON_WORDS || prefixes.is_some() => 0,
            true => 1,
            false => MAX_LEVELS,
        };
        let most_levels = if Path::LengthLevels.is_taken(most_levels > 0) { most_levels.max(1) } else { 0 };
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
