//! Some words of each length, and what they say of the dictionary. Texts are taken to be like the words.

use super::hit_rates::{HitRates, Rates};
use super::tuning::{
    FIRST_CHAR_CHANCE, LEAST_SAMPLED_PER_LENGTH, NATURAL_SKEW, NEXT_CHAR_CHANCE, SAMPLED_WORDS,
    SHORT_WORD_CHARS,
};
use crate::engine::prefilter::{LONG_LENGTH, MAX_TEDDY_WORDS};
use crate::engine::text::Boundary;
use crate::engine::words::{Histogram, LONG};

/// A stratified sample: a length that few words have is in it too, since those few can decide the speed.
pub(crate) struct Sample {
    histogram: Histogram,
    /// For each length, every this many words one is taken.
    steps: [usize; LONG + 1],
    /// For each length, the words to pass over before the next is taken.
    to_skip: [usize; LONG + 1],
    /// The first [`LONG_LENGTH`] bytes of each word, one after the other.
    bytes: Vec<u8>,
    lengths: Vec<usize>,
}

/// The shares are of all words.
pub(super) struct Statistics {
    /// The usual length of a character.
    pub(super) char_bytes: usize,
    /// Short words in which some bytes are much commoner than others, as in any human language.
    pub(super) natural_share: f64,
    /// Words of [`LONG_LENGTH`] and more.
    pub(super) long_share: f64,
    /// Words with a place inside where a whole word may end.
    pub(super) phrase_share: f64,
    pub(super) spaced_share: f64,
    /// The chance that two bytes are equal, and that the low nibbles of two letters are.
    pub(super) byte_chance: f64,
    pub(super) nibble_chance: f64,
    pub(super) hits: HitRates,
}

impl Sample {
    /// An empty sample of the words that `histogram` counts.
    pub(crate) fn of(histogram: &Histogram) -> Self {
        let step = 1 + histogram.words / SAMPLED_WORDS;
        let steps = histogram.by_length.map(|words| step.min(1 + words / LEAST_SAMPLED_PER_LENGTH));
        Self { histogram: *histogram, steps, to_skip: [0; _], bytes: Vec::new(), lengths: Vec::new() }
    }

    pub(crate) fn histogram(&self) -> &Histogram {
        &self.histogram
    }

    /// Takes the word of `len` bytes, or passes over it.
    #[inline]
    pub(crate) fn offer(&mut self, len: usize, byte_at: impl Fn(usize) -> u8) {
        let class = len.min(LONG);
        if self.to_skip[class] == 0 {
            self.to_skip[class] = self.steps[class];
            self.bytes.extend((0..len.min(LONG_LENGTH)).map(byte_at));
            self.lengths.push(len.min(LONG_LENGTH));
        }
        self.to_skip[class] -= 1;
    }

    pub(super) fn words(&self) -> impl Iterator<Item = &[u8]> {
        let mut rest = &self.bytes[..];
        self.lengths.iter().map(move |&len| rest.split_off(..len).expect("the lengths add up to the bytes"))
    }

    pub(super) fn statistics(&self, boundary: &Boundary) -> Statistics {
        let (mut byte_counts, mut short_byte_counts) = ([0; 256], [0; 256]);
        let (mut short, mut long, mut phrases, mut spaced, mut all) = (0, 0, 0, 0, 0);
        for word in self.words() {
            let len = word.len();
            let weight = self.steps[len.min(LONG)];
            let chars = word.iter().filter(|&&byte| !is_continuation(byte)).count();
            let is_short = chars <= SHORT_WORD_CHARS && len < LONG_LENGTH;
            for &byte in word {
                byte_counts[usize::from(byte)] += 1;
                short_byte_counts[usize::from(byte)] += usize::from(is_short);
            }
            all += weight;
            short += weight * usize::from(is_short);
            long += weight * usize::from(len == LONG_LENGTH);
            phrases += weight
                * usize::from(boundary.is_whole_words() && (1..len).any(|at| boundary.allows_end(word, at)));
            spaced += weight * usize::from(word.contains(&b' '));
        }

        let mut nibble_counts = [0; 16];
        let mut chars = 0;
        for (byte, &count) in byte_counts.iter().enumerate() {
            chars += if is_continuation(byte as u8) { 0 } else { count };
            nibble_counts[byte % 16] += if byte < 0xC0 { count } else { 0 };
        }
        let share = |words: usize| words as f64 / all.max(1) as f64;
        let alphabet = short_byte_counts.iter().filter(|&&count| count > 0).count();
        let is_natural = chance_of_a_pair(&short_byte_counts) * alphabet as f64 > NATURAL_SKEW;
        // A few words say nothing of their alphabet.
        let is_telling = self.bytes.len() >= 128;
        let byte_chance =
            if is_telling { chance_of_a_pair(&byte_counts).max(1.0 / 256.0) } else { 1.0 / 16.0 };
        let char_bytes = ((self.bytes.len() + chars / 2) / chars.max(1)).clamp(1, 4);
        let may_be_natural = is_natural || self.histogram.words <= MAX_TEDDY_WORDS;
        let key_chances = if may_be_natural && self.histogram.words < SAMPLED_WORDS {
            natural_key_chances(char_bytes)
        } else {
            std::array::from_fn(|key_bytes| byte_chance.powi(key_bytes as i32))
        };
        Statistics {
            char_bytes,
            natural_share: if is_natural { share(short) } else { 0.0 },
            long_share: share(long),
            phrase_share: share(phrases),
            spaced_share: share(spaced),
            byte_chance,
            nibble_chance: if is_telling { chance_of_a_pair(&nibble_counts).max(1.0 / 16.0) } else { 0.08 },
            hits: HitRates::measure(&self.histogram, &self.bytes, &self.lengths, &key_chances),
        }
    }
}

/// The chance that prose has the first bytes of one word, for a list that is too short to show it.
fn natural_key_chances(char_bytes: usize) -> Rates {
    // Each byte of a Chinese character says about as much as a letter.
    let char_bytes = if char_bytes == 2 { 2 } else { 1 };
    let [first, next] =
        [FIRST_CHAR_CHANCE, NEXT_CHAR_CHANCE].map(|chance| chance.powf(1.0 / char_bytes as f64));
    let mut chances = [1.0; _];
    for key_bytes in 1..chances.len() {
        chances[key_bytes] = chances[key_bytes - 1] * if key_bytes <= char_bytes { first } else { next };
    }
    chances
}

fn is_continuation(byte: u8) -> bool {
    byte & 0xC0 == 0x80
}

fn pairs(items: usize) -> f64 {
    (items * items.saturating_sub(1) / 2) as f64
}

/// The chance that two of the counted items are of one kind.
fn chance_of_a_pair(counts: &[usize]) -> f64 {
    let equal: f64 = counts.iter().map(|&count| pairs(count)).sum();
    equal / pairs(counts.iter().sum()).max(1.0)
}
