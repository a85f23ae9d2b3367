//! How often a text has the first bytes of some word, for each length of word and each number of bytes.
//!
//! The sampled words, joined, stand in for the text. A key that several of them share, such as `https://`, is one
//! key however many words have it. A key that only one has stands for as many others as that word does, as in
//! Good-Turing estimation. Each length is measured by itself, so one kind of word does not speak for another.

use std::ops::RangeInclusive;

use super::tuning::{
    BYTES_PER_NEAR_MISS, MEASURED_FROM_WORDS, SAMPLED_POSITIONS, SAMPLED_STARTS, TELLING_HITS,
};
use crate::engine::text::{KEY_BYTES, Padded};
use crate::engine::words::{Histogram, LONG};

/// The first [`KEY_BYTES`] at a position, big-endian so that keys sort as their bytes do.
type Key = u128;

/// The expected number of keys that one position has, by the bytes of a key. These add up over lengths of words,
/// and [`chance_of_any`] makes a probability of them.
pub(super) type Rates = [f64; KEY_BYTES + 1];

/// By the length of the words. Each entry is the sum up to that length, so a range takes one subtraction.
type SummedRates = [Rates; LONG + 1];

pub(super) struct HitRates {
    /// Where something like a word starts.
    at_starts: SummedRates,
    /// Anywhere else.
    inside: SummedRates,
}

impl HitRates {
    /// For sampled words of these `lengths`, which make up `bytes`. The `key_chances` are those of one key.
    pub(super) fn measure(
        histogram: &Histogram,
        bytes: &[u8],
        lengths: &[usize],
        key_chances: &Rates,
    ) -> Self {
        let keys = SampledKeys::of(
            bytes,
            histogram.words / 8,
            if histogram.words < MEASURED_FROM_WORDS { &[] } else { lengths },
        );
        let mut rates = Self { at_starts: [[0.0; _]; _], inside: [[0.0; _]; _] };
        for length in 1..=LONG {
            let (words, sampled) = (histogram.by_length[length], &keys.by_length[length]);
            (rates.at_starts[length], rates.inside[length]) =
                (rates.at_starts[length - 1], rates.inside[length - 1]);
            if words == 0 {
                continue;
            }
            let own = Hits::count(sampled, sampled, true);
            let scale = words as f64 / sampled.len().max(1) as f64;
            let at_starts = Hits::count(sampled, &keys.starts, true).rates(scale);
            let inside = Hits::count(sampled, &keys.inside, false).rates(scale);
            for key_bytes in 1..=length.min(KEY_BYTES) {
                // Where the sample is too small to show a hit, the words with a key of their own hit by chance.
                let by_chance =
                    (words as f64 - own.once[key_bytes] as f64 * scale).max(0.0) * key_chances[key_bytes];
                rates.at_starts[length][key_bytes] += at_starts[key_bytes].max(by_chance);
                rates.inside[length][key_bytes] += inside[key_bytes].max(by_chance);
            }
        }
        rates
    }

    /// For a place where something like a word starts, and the first `key_bytes` of words of these lengths.
    pub(super) fn at_starts(&self, lengths: RangeInclusive<usize>, key_bytes: usize) -> f64 {
        sum_of(&self.at_starts, lengths, key_bytes)
    }

    /// The same for any position of a text.
    pub(super) fn anywhere(&self, lengths: RangeInclusive<usize>, key_bytes: usize) -> f64 {
        let near_misses = self.at_starts(lengths.clone(), key_bytes).min(1.0) / BYTES_PER_NEAR_MISS;
        sum_of(&self.inside, lengths, key_bytes) + near_misses
    }
}

/// The chance of at least one hit, where `rate` are expected.
pub(super) fn chance_of_any(rate: f64) -> f64 {
    1.0 - (-rate).exp()
}

fn sum_of(rates: &SummedRates, lengths: RangeInclusive<usize>, key_bytes: usize) -> f64 {
    let key_bytes = key_bytes.min(KEY_BYTES);
    (rates[LONG.min(*lengths.end())][key_bytes] - rates[lengths.start() - 1][key_bytes]).max(0.0)
}

/// All sorted.
#[derive(Default)]
struct SampledKeys {
    by_length: [Vec<Key>; LONG + 1],
    starts: Vec<Key>,
    inside: Vec<Key>,
}

impl SampledKeys {
    fn of(bytes: &[u8], positions: usize, lengths: &[usize]) -> Self {
        let key_at = |at| Key::from_be_bytes(Padded::bare(bytes).load(at));
        // An odd step does not keep to one byte of two-byte characters.
        let step = (bytes.len() / positions.clamp(SAMPLED_STARTS, SAMPLED_POSITIONS)) | 1;
        let mut keys = Self::default();
        let mut start = 0;
        let start_step = 1 + lengths.len() / SAMPLED_STARTS;
        for (number, &len) in lengths.iter().enumerate() {
            keys.by_length[len.min(LONG)].push(key_at(start));
            if number % start_step == 0 {
                keys.starts.push(key_at(start));
            }
            keys.inside.extend(((start + 1).next_multiple_of(step)..start + len).step_by(step).map(key_at));
            start += len;
        }
        for sorted in keys.by_length.iter_mut().chain([&mut keys.starts, &mut keys.inside]) {
            sorted.sort_unstable();
        }
        keys
    }
}

/// By the bytes of a key: how many positions have it in common with at least one word, and with at least two.
struct Hits {
    once: [usize; KEY_BYTES + 1],
    twice: [usize; KEY_BYTES + 1],
    positions: usize,
}

impl Hits {
    /// A merge of two sorted lists. The words that are most like a position are its neighbours there.
    fn count(words: &[Key], positions: &[Key], has_own_starts: bool) -> Self {
        let mut hits = Self { once: [0; _], twice: [0; _], positions: positions.len() };
        let mut next = 0;
        for &position in positions {
            while words.get(next).is_some_and(|&word| word < position) {
                next += 1;
            }
            let shared =
                |at: usize| words.get(at).map_or(0, |word| (word ^ position).leading_zeros() as usize / 8);
            // A word that finds itself tells nothing.
            let after = next + usize::from(has_own_starts && words.get(next) == Some(&position));
            let [before_1, before_2] = [1, 2].map(|back| shared(next.wrapping_sub(back)));
            let [after_1, after_2] = [after, after + 1].map(shared);
            hits.once[before_1.max(after_1)] += 1;
            hits.twice[before_1.min(after_1).max(before_2).max(after_2)] += 1;
        }
        for key_bytes in (0..KEY_BYTES).rev() {
            hits.once[key_bytes] += hits.once[key_bytes + 1];
            hits.twice[key_bytes] += hits.twice[key_bytes + 1];
        }
        hits
    }

    /// For all words, of which each sampled one stands for `scale`.
    fn rates(&self, scale: f64) -> Rates {
        let mut rates = [0.0; _];
        let (mut hits, mut decay) = (self.positions as f64, 0.0);
        for (key_bytes, rate) in rates.iter_mut().enumerate().skip(1) {
            let (counted, common) = (self.once[key_bytes], self.twice[key_bytes]);
            if counted >= TELLING_HITS {
                decay = counted as f64 / hits;
                hits = counted as f64;
            } else {
                // So few hits may be luck, and would be multiplied. They are taken to thin out as they did before.
                hits = (hits * decay).min((counted + 1) as f64).max(common as f64);
            }
            // The more positions have a common key, the more of them have several.
            *rate = (common as f64 + (hits - common as f64) * scale) / (self.positions - common + 1) as f64;
        }
        rates
    }
}
