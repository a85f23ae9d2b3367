//! Cuts the word lengths into bands and chooses each band's filter, for the least estimated cost.
//!
//! Every band is one more pass over the text, but long words get longer keys and wider strides when
//! they need not share them with short ones. A plan affects speed only, never an answer. Costs are in
//! rough cycles for each byte of text.

use super::repeats::Repeats;
use crate::engine::filter::{BUCKETS, Kernel, MAX_FEW, Probe, SHUFFLED_BYTES, Stride};
use crate::engine::text::KEY_BYTES;
use crate::engine::words::{Census, LONG};

/// Looking a survivor up in the init state.
const LOOKUP_COST: f64 = 14.0;
/// One more state or comparison on a survivor's walk.
const STEP_COST: f64 = 40.0;
const SHUFFLE_COST_PER_BYTE: f64 = 0.06;
/// In matches for each byte of text.
const DENSE_MATCHES: f64 = 0.25;
/// Where bands start below the shortest word, so that shorter ones can be added without a rebuild.
const SPARE_BANDS: [usize; 7] = [1, 2, 3, 4, 6, 10, 16];

#[derive(Clone, Copy, Debug)]
pub(crate) struct BandPlan {
    pub(crate) shortest: usize,
    /// One less than the next band's shortest length.
    pub(crate) longest: usize,
    pub(crate) probe: Probe,
    /// Up to this many records, byte shuffles beat the hashed filter.
    pub(crate) shuffle_limit: usize,
    /// With more words than this the band needs a new plan.
    pub(crate) capacity: usize,
}

pub(super) fn plan(census: &Census, repeats: &Repeats, kernel: Kernel) -> Vec<BandPlan> {
    let lengths: Vec<usize> = (1..=LONG).filter(|&length| census.by_length[length] > 0).collect();
    // Where matches are dense, a few more false survivors cost less than the cache that filters take
    // from the common words.
    let matches: f64 =
        lengths.iter().map(|&length| census.by_length[length] as f64 * repeats.chance(length)).sum();
    let keys_per_slot = if matches > DENSE_MATCHES { 4 } else { 2 };
    let costs = Costs { repeats, vectors: kernel != Kernel::Portable, keys_per_slot };
    // Any band may take this many more words, which spreads a rebuild's cost over as many adds.
    let allowance = (census.words / 32).max(MAX_FEW);
    let band = |shortest, words| {
        let (probe, hashed) = costs.best_probe(shortest, words);
        let limits = (BUCKETS..=MAX_FEW).step_by(BUCKETS);
        let shuffle_limit =
            limits.take_while(|&limit| costs.shuffled(shortest, limit) < hashed).last().unwrap_or(0);
        // A band counts as small only with room to grow, since deleted words keep their places in it.
        let filter = if 2 * words <= shuffle_limit { costs.shuffled(shortest, words) } else { hashed };
        let plan =
            BandPlan { shortest, longest: usize::MAX, probe, shuffle_limit, capacity: 2 * words + allowance };
        (filter + costs.walk(shortest, words), plan)
    };

    // `best[i]` covers `lengths[i..]`: its cost, its first band, and where the rest starts.
    let mut best: Vec<Option<(f64, BandPlan, usize)>> = vec![None; lengths.len() + 1];
    for first in (0..lengths.len()).rev() {
        let mut words = 0;
        let choices = (first + 1..=lengths.len()).map(|rest| {
            words += census.by_length[lengths[rest - 1]];
            let (cost, plan) = band(lengths[first], words);
            (cost + best[rest].map_or(0.0, |(cost, ..)| cost), plan, rest)
        });
        best[first] = choices.min_by(|a, b| a.0.total_cmp(&b.0));
    }

    let spare = SPARE_BANDS.into_iter().take_while(|start| lengths.first().is_none_or(|first| start < first));
    let chosen = std::iter::successors(best[0], |&(.., rest)| best[rest]);
    let mut plans: Vec<_> =
        spare.map(|shortest| band(shortest, 0).1).chain(chosen.map(|(_, plan, _)| plan)).collect();
    for next in 1..plans.len() {
        plans[next - 1].longest = plans[next].shortest - 1;
    }
    plans
}

struct Costs<'a> {
    repeats: &'a Repeats,
    vectors: bool,
    keys_per_slot: usize,
}

impl Costs<'_> {
    fn best_probe(&self, shortest: usize, words: usize) -> (Probe, f64) {
        let strides =
            [Stride::One, Stride::Two, Stride::Four].into_iter().filter(|&s| s as usize <= shortest);
        let probes = strides.flat_map(|stride| {
            let longest = (shortest + 1 - stride as usize).min(KEY_BYTES);
            (1..=longest.div_ceil(4)).map(move |quads| Probe {
                key_bytes: longest.min(4 * quads),
                stride,
                keys_per_slot: self.keys_per_slot,
            })
        });
        let costed = probes.map(|probe| (probe, self.hashed(probe, words.max(MAX_FEW))));
        costed.min_by(|a, b| a.1.total_cmp(&b.1)).expect("a stride of one always fits")
    }

    fn hashed(&self, probe: Probe, words: usize) -> f64 {
        let (stride, quads) = (probe.stride as usize, probe.key_bytes.div_ceil(4) as f64);
        let (keys, slots) = ((words * stride) as f64, probe.slots_for(words));
        let hashing = if self.vectors { 1.6 + 0.2 * quads } else { 4.0 + 1.2 * quads };
        let cache = match slots * size_of::<u32>() {
            ..=0x8000 => 0.0,
            0x8001..=0x4_0000 => 0.4,
            0x4_0001..=0x8_0000 => 1.0,
            _ => 4.0,
        };
        let passing = keys * self.repeats.chance(probe.key_bytes) + 0.01 * keys / slots as f64;
        (hashing + cache) / stride as f64 + LOOKUP_COST * passing / (1.0 + passing)
    }

    fn shuffled(&self, shortest: usize, words: usize) -> f64 {
        if !self.vectors {
            return f64::INFINITY;
        }
        let (bytes, per_bucket) = (shortest.min(SHUFFLED_BYTES), (words as f64 / BUCKETS as f64).max(1.0));
        // Words that share a bucket also let each other's nibbles mix.
        let bucket_passes = (per_bucket.powf(1.4) * self.repeats.chance(1)).min(1.0).powi(bytes as i32);
        let passing =
            (words.min(BUCKETS) as f64 * bucket_passes).max(words as f64 * self.repeats.chance(bytes));
        SHUFFLE_COST_PER_BYTE * bytes as f64 + LOOKUP_COST * passing / (1.0 + passing)
    }

    /// Words that share a key cost a walk, whose depth grows with the logarithm of their number.
    fn walk(&self, shortest: usize, words: usize) -> f64 {
        STEP_COST * (words as f64 * self.repeats.chance(shortest.min(KEY_BYTES))).ln_1p()
    }
}
