//! Cuts the word lengths into ranges and chooses each range's filter, for the least estimated cost.
//!
//! Every range is one more pass over the text, but long words get longer keys and wider strides when
//! they need not share them with short ones. Costs are in rough cycles for each byte of text.

use super::paths::Path;
use super::sample::Statistics;
use super::tuning::{
    DENSE_MATCHES, LONE_CANDIDATE_COST, LOOKUP_COST, STEP_COST, UNFORESEEN_BYTE_CHANCE, VECTOR_COST,
};
use crate::Kernel;
use crate::engine::prefilter::{BUCKETS, BloomShape, MAX_TEDDY_WORDS, Nibbles, Stride};
use crate::engine::text::KEY_BYTES;
use crate::engine::words::{Histogram, LONG};

/// Only words of up to this many bytes match so often that they stay in the cache.
const COMMON_LENGTHS: usize = 8;
const UNFORESEEN_KEY_CHANCES: [f64; KEY_BYTES + 1] = {
    let mut chances = [1.0; _];
    let mut key_bytes = 1;
    while key_bytes <= KEY_BYTES {
        chances[key_bytes] = chances[key_bytes - 1] * UNFORESEEN_BYTE_CHANCE;
        key_bytes += 1;
    }
    chances
};
const BANK_STEP: usize = 4;
/// A Bloom filter is planned for at least this many words.
const LEAST_BLOOM_WORDS: usize = 32;

#[derive(Clone, Copy, Debug)]
pub(crate) struct PassPlan {
    pub(crate) shortest: usize,
    /// One less than the next pass's shortest length.
    pub(crate) longest: usize,
    pub(crate) shape: BloomShape,
    pub(crate) nibbles: Nibbles,
    /// Teddy's banks for each [`BANK_STEP`] patterns, or 0 where the Bloom filter is better.
    banks: [u8; MAX_TEDDY_WORDS / BANK_STEP],
    /// How many words it was planned for.
    pub(crate) words: usize,
    pub(super) cost: f64,
}

impl PassPlan {
    /// How many banks Teddy needs for this many patterns, at least one, if it beats the Bloom filter.
    #[inline]
    pub(crate) fn teddy_banks(&self, patterns: usize) -> Option<usize> {
        self.banks.get((patterns - 1) / BANK_STEP).map(|&banks| usize::from(banks)).filter(|&banks| banks > 0)
    }
}

pub(super) struct Costs<'a> {
    histogram: &'a Histogram,
    statistics: &'a Statistics,
    kernel: Kernel,
    keys_per_slot: usize,
    /// Whether a candidate walks the table among all the words that share its key.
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

/// The words of one pass.
#[derive(Clone, Copy)]
struct Words {
    shortest: usize,
    longest: usize,
    count: usize,
}

impl<'a> Costs<'a> {
    pub(super) fn new(
        histogram: &'a Histogram,
        statistics: &'a Statistics,
        kernel: Kernel,
        walks: bool,
    ) -> Self {
        // Where matches are dense, a few more false candidates cost less than the cache that filters take
        // from the common words.
        let mut matches = 0.0;
        for length in 1..=COMMON_LENGTHS {
            matches += statistics.hits.anywhere(length..=length, length);
        }
        Self {
            histogram,
            statistics,
            kernel,
            keys_per_slot: if matches > DENSE_MATCHES { 4 } else { 2 },
            walks,
        }
    }

    /// Passes for all lengths. Below the shortest word, empty ones start at `spare`, which starts with 1.
    pub(super) fn passes(&self, spare: &[usize]) -> Vec<PassPlan> {
        let histogram = self.histogram;
        let lengths: Vec<usize> = (1..=LONG).filter(|&length| histogram.by_length[length] > 0).collect();
        let mut best: Vec<Option<Choice>> = vec![None; lengths.len() + 1];
        for first in (0..lengths.len()).rev() {
            let mut words = 0;
            for rest in first + 1..=lengths.len() {
                words += histogram.by_length[lengths[rest - 1]];
                let pass =
                    self.pass(Words { shortest: lengths[first], longest: lengths[rest - 1], count: words });
                let cost = pass.cost + best[rest].map_or(0.0, |choice| choice.cost);
                if best[first].is_none_or(|choice| cost < choice.cost) {
                    best[first] = Some(Choice { cost, first: pass, rest });
                }
            }
        }

        let mut passes = Vec::new();
        for &shortest in spare {
            if lengths.first().is_none_or(|&first| shortest < first) {
                passes.push(PassPlan {
                    cost: 0.0,
                    ..self.pass(Words { shortest, longest: shortest, count: 0 })
                });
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
            pass.banks = self.banks(pass);
        }
        passes
    }

    fn pass(&self, words: Words) -> PassPlan {
        let Words { shortest, count, .. } = words;
        let (shape, bloom) = self.best_shape(words);
        let mut nibbles = Nibbles::for_words(shortest, self.statistics.char_bytes);
        if (1..=BUCKETS).contains(&count) && self.statistics.char_bytes == 1 {
            // With a bucket for each word, four letters let next to nothing pass, unless the text is full of them.
            let fewer = Nibbles::for_words(shortest.min(4), 1);
            if self.best_banks(fewer, words, count).1 <= self.best_banks(nibbles, words, count).1 {
                nibbles = fewer;
            }
        }
        let teddy =
            if count <= MAX_TEDDY_WORDS { self.best_banks(nibbles, words, count).1 } else { f64::INFINITY };
        let cost = bloom.min(teddy) + self.walk(words);
        PassPlan { shortest, longest: usize::MAX, shape, nibbles, banks: [0; _], words: count, cost }
    }

    /// Only the chosen passes get these, since they are a large part of planning a small dictionary.
    fn banks(&self, pass: &PassPlan) -> [u8; MAX_TEDDY_WORDS / BANK_STEP] {
        let words = Words { shortest: pass.shortest, longest: pass.longest, count: pass.words };
        let bloom = self.bloom(pass.shape, words);
        std::array::from_fn(|step| {
            // Long before a pass has this many more words, the plan counts as drifted.
            if step * BANK_STEP > 2 * pass.words + BUCKETS {
                return 0;
            }
            let (banks, cost) = self.best_banks(pass.nibbles, words, (step + 1) * BANK_STEP);
            if cost < bloom { banks as u8 } else { 0 }
        })
    }

    /// The keys of `key_bytes` that one position of a text is expected to have.
    fn hits(&self, words: Words, key_bytes: usize) -> f64 {
        self.statistics.hits.anywhere(words.shortest..=words.longest, key_bytes)
    }

    fn best_shape(&self, words: Words) -> (BloomShape, f64) {
        let mut best: Option<(BloomShape, f64)> = None;
        for stride in [Stride::One, Stride::Two, Stride::Four] {
            let longest = (words.shortest + 1).saturating_sub(stride as usize).min(KEY_BYTES);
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

    fn bloom(&self, shape: BloomShape, words: Words) -> f64 {
        let count = words.count.max(LEAST_BLOOM_WORDS);
        let stride = shape.stride as usize as f64;
        let quads = shape.key_bytes.div_ceil(4) as f64;
        let slots = shape.slots_for(count);
        let gathers = self.kernel != Kernel::Portable;
        let hashing = if gathers { 1.2 + 0.2 * quads } else { 4.0 + 1.2 * quads };
        let cache = match slots * size_of::<u32>() {
            ..=0x8000 => 0.0,
            0x8001..=0x4_0000 => 0.4,
            0x4_0001..=0x8_0000 => 1.0,
            0x8_0001..=0x10_0000 => 2.0,
            _ => 4.0,
        };
        // Words that come later may be of any kind.
        let unforeseen = count as f64 * UNFORESEEN_KEY_CHANCES[shape.key_bytes];
        let false_hits = 0.01 * count as f64 / slots as f64;
        let passing = stride * (self.hits(words, shape.key_bytes).max(unforeseen) + false_hits);
        (hashing + cache) / stride + candidates(passing)
    }

    /// The best number of banks for Teddy with this many different patterns, and its cost.
    fn best_banks(&self, nibbles: Nibbles, words: Words, patterns: usize) -> (usize, f64) {
        let mut best = (0, f64::INFINITY);
        for banks in [1, 2, 4] {
            let cost = self.teddy(nibbles, words, patterns, banks);
            if cost >= best.1 || self.kernel == Kernel::Portable {
                break;
            }
            best = (banks, cost);
        }
        best
    }

    fn teddy(&self, nibbles: Nibbles, words: Words, patterns: usize, banks: usize) -> f64 {
        let buckets = patterns.clamp(1, BUCKETS * banks) as f64;
        let per_bucket = (patterns as f64 / buckets).max(1.0);
        // Words that share a bucket let each other's nibbles mix.
        let (bytes, chance) = match nibbles {
            Nibbles::Whole { bytes } => {
                (bytes, (per_bucket * per_bucket.sqrt() * self.statistics.byte_chance).min(1.0))
            }
            Nibbles::Low { bytes, .. } => (bytes, (per_bucket * self.statistics.nibble_chance).min(1.0)),
        };
        let spanned = if let Nibbles::Low { step, .. } = nibbles { step * bytes } else { bytes };
        let passing =
            (LONE_CANDIDATE_COST * buckets * chance.powi(bytes as i32)).max(self.hits(words, spanned));
        VECTOR_COST * (4 + nibbles.count() * (1 + 2 * banks)) as f64 + candidates(passing)
    }

    /// Longer words that share a key cost a walk, whose depth grows with the logarithm of their number.
    fn walk(&self, words: Words) -> f64 {
        if !self.walks || words.shortest == words.longest && words.longest < LONG {
            return 0.0;
        }
        let longer = Words { shortest: LONG.min(words.shortest + 1), ..words };
        STEP_COST * self.hits(longer, words.shortest).ln_1p()
    }
}

/// The cost of the positions that pass, of which there would be `passing` if none could coincide.
fn candidates(passing: f64) -> f64 {
    LOOKUP_COST * passing / (1.0 + passing)
}
