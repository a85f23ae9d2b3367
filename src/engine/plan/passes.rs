//! Cuts the word lengths into ranges and chooses each range's filter, for the least estimated cost.
//!
//! Every range is one more pass over the text, but long words get longer keys and wider strides when
//! they need not share them with short ones. Costs are in rough cycles for each byte of text.

use super::paths::Path;
use super::sample::Statistics;
use super::tuning::{DENSE_MATCHES, LOOKUP_COST, STEP_COST, VECTOR_COST};
use crate::engine::prefilter::{BUCKETS, BloomShape, Kernel, MAX_TEDDY_WORDS, Nibbles, Stride, banks_for};
use crate::engine::text::KEY_BYTES;
use crate::engine::words::{Histogram, LONG};

/// A hashed filter is planned for at least this many words.
const LEAST_BLOOM_WORDS: usize = 32;

#[derive(Clone, Copy, Debug)]
pub(crate) struct PassPlan {
    pub(crate) shortest: usize,
    /// One less than the next pass's shortest length.
    pub(crate) longest: usize,
    pub(crate) shape: BloomShape,
    pub(crate) nibbles: Nibbles,
    /// Up to this many records, byte shuffles beat the hashed filter.
    pub(crate) teddy_limit: usize,
    /// How many words it was planned for.
    pub(crate) words: usize,
    pub(super) cost: f64,
}

pub(super) struct Costs<'a> {
    statistics: &'a Statistics,
    kernel: Kernel,
    keys_per_slot: usize,
    /// Whether a survivor walks the table among all the words that share its key.
    walks: bool,
}

/// The cheapest passes for the lengths from some one on.
#[derive(Clone, Copy)]
struct Choice {
    cost: f64,
    first: PassPlan,
    /// Where the other passes start, among the lengths.
    rest: usize,
}

impl<'a> Costs<'a> {
    pub(super) fn new(
        histogram: &Histogram,
        statistics: &'a Statistics,
        kernel: Kernel,
        walks: bool,
    ) -> Self {
        // Where matches are dense, a few more false survivors cost less than the cache that filters take
        // from the common words.
        let mut matches = 0.0;
        for length in 1..=LONG {
            matches += histogram.by_length[length] as f64 * statistics.piece_chance(length);
        }
        Self { statistics, kernel, keys_per_slot: if matches > DENSE_MATCHES { 4 } else { 2 }, walks }
    }

    /// Passes for all lengths. Below the shortest word, empty ones start at `spare`, which starts with 1.
    pub(super) fn passes(&self, histogram: &Histogram, spare: &[usize]) -> Vec<PassPlan> {
        let lengths: Vec<usize> = (1..=LONG).filter(|&length| histogram.by_length[length] > 0).collect();
        let mut best: Vec<Option<Choice>> = vec![None; lengths.len() + 1];
        for first in (0..lengths.len()).rev() {
            let mut words = 0;
            for rest in first + 1..=lengths.len() {
                words += histogram.by_length[lengths[rest - 1]];
                let pass = self.pass(lengths[first], words);
                let cost = pass.cost + best[rest].map_or(0.0, |choice| choice.cost);
                if best[first].is_none_or(|choice| cost < choice.cost) {
                    best[first] = Some(Choice { cost, first: pass, rest });
                }
            }
        }

        let mut passes = Vec::new();
        for &shortest in spare {
            if lengths.first().is_none_or(|&first| shortest < first) {
                passes.push(PassPlan { cost: 0.0, ..self.pass(shortest, 0) });
            }
        }
        let mut next = best[0];
        while let Some(choice) = next {
            passes.push(choice.first);
            next = best[choice.rest];
        }
        for later in 1..passes.len() {
            passes[later - 1].longest = passes[later].shortest - 1;
        }
        for pass in &mut passes {
            pass.teddy_limit = self.teddy_limit(pass);
        }
        passes
    }

    fn pass(&self, shortest: usize, words: usize) -> PassPlan {
        let (shape, bloom) = self.best_shape(shortest, words.max(LEAST_BLOOM_WORDS));
        let mut nibbles = Nibbles::for_words(shortest, self.statistics.char_bytes);
        if (1..=BUCKETS).contains(&words) && self.statistics.char_bytes == 1 {
            // With a bucket for each word, four letters let next to nothing pass.
            nibbles = Nibbles::for_words(shortest.min(4), 1);
        }
        let uses_teddy =
            words <= MAX_TEDDY_WORDS && self.teddy(nibbles, words.next_multiple_of(BUCKETS)) < bloom;
        let filter = if uses_teddy { self.teddy(nibbles, words) } else { bloom };
        let cost = filter + self.walk(shortest, words);
        PassPlan { shortest, longest: usize::MAX, shape, nibbles, teddy_limit: 0, words, cost }
    }

    /// Only the chosen passes get one, since it is a large part of planning a small dictionary.
    fn teddy_limit(&self, pass: &PassPlan) -> usize {
        let bloom = self.bloom(pass.shape, pass.words.max(LEAST_BLOOM_WORDS));
        let mut limit = 0;
        while limit < MAX_TEDDY_WORDS && self.teddy(pass.nibbles, limit + BUCKETS) < bloom {
            limit += BUCKETS;
        }
        limit
    }

    fn best_shape(&self, shortest: usize, words: usize) -> (BloomShape, f64) {
        let mut best: Option<(BloomShape, f64)> = None;
        for stride in [Stride::One, Stride::Two, Stride::Four] {
            let longest = (shortest + 1).saturating_sub(stride as usize).min(KEY_BYTES);
            for quads in 1..=longest.div_ceil(4) {
                let shape = BloomShape {
                    key_bytes: longest.min(4 * quads),
                    stride,
                    keys_per_slot: self.keys_per_slot,
                };
                let cost = self.bloom(shape, words);
                let is_better = best.is_none_or(|(_, least)| cost < least);
                let is_chosen =
                    if stride == Stride::One { is_better } else { Path::Strides.is_taken(is_better) };
                if is_chosen {
                    best = Some((shape, cost));
                }
            }
        }
        best.expect("a stride of one always fits")
    }

    fn bloom(&self, shape: BloomShape, words: usize) -> f64 {
        let stride = shape.stride as usize;
        let quads = shape.key_bytes.div_ceil(4) as f64;
        let keys = (words * stride) as f64;
        let slots = shape.slots_for(words);
        let gathers = self.kernel != Kernel::Portable;
        let hashing = if gathers { 1.2 + 0.2 * quads } else { 4.0 + 1.2 * quads };
        let cache = match slots * size_of::<u32>() {
            ..=0x8000 => 0.0,
            0x8001..=0x4_0000 => 0.4,
            0x4_0001..=0x8_0000 => 1.0,
            _ => 4.0,
        };
        let passing = keys * self.statistics.piece_chance(shape.key_bytes) + 0.01 * keys / slots as f64;
        (hashing + cache) / stride as f64 + candidates(passing)
    }

    fn teddy(&self, nibbles: Nibbles, words: usize) -> f64 {
        if self.kernel == Kernel::Portable {
            return f64::INFINITY;
        }
        let banks = banks_for(words);
        let buckets = words.clamp(1, BUCKETS * banks) as f64;
        let per_bucket = (words as f64 / buckets).max(1.0);
        // Words that share a bucket let each other's nibbles mix.
        let (bytes, chance) = match nibbles {
            Nibbles::Whole { bytes } => {
                (bytes, (per_bucket.powf(1.4) * self.statistics.piece_chance(1)).min(1.0))
            }
            Nibbles::Low { bytes, .. } => {
                (bytes, 1.0 - (1.0 - self.statistics.nibble_chance).powf(per_bucket))
            }
        };
        let reach = if let Nibbles::Low { step, .. } = nibbles { step * bytes } else { bytes };
        let passing =
            (buckets * chance.powi(bytes as i32)).max(words as f64 * self.statistics.piece_chance(reach));
        VECTOR_COST * (4 + nibbles.count() * (1 + 2 * banks)) as f64 + candidates(passing)
    }

    /// Words that share a key cost a walk, whose depth grows with the logarithm of their number.
    fn walk(&self, shortest: usize, words: usize) -> f64 {
        let sharing = words as f64 * self.statistics.piece_chance(shortest.min(KEY_BYTES));
        if self.walks { STEP_COST * sharing.ln_1p() } else { 0.0 }
    }
}

/// The cost of the positions that pass, of which there would be `passing` if none could coincide.
fn candidates(passing: f64) -> f64 {
    LOOKUP_COST * passing / (1.0 + passing)
}
