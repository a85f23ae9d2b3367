//! What a dictionary's language is like, judged by some of its words. Texts are taken to be alike.

use super::tuning::{NATURAL_SKEW, SHORT_WORD_CHARS};
use crate::engine::prefilter::LONG_LENGTH;
use crate::engine::text::{Boundary, KEY_BYTES};

const GRAMS_PER_WORD: usize = 6;
const GRAM: usize = 4;
/// Fewer pieces than this say nothing of a language.
const TELLING_GRAMS: usize = 32;
/// So few equal pairs may be luck.
const NOISE: f64 = 4.0;

pub(crate) struct Sample {
    /// Four-byte pieces, big-endian so that they sort by their first byte.
    grams: Vec<u32>,
    /// First bytes, likewise, and how many of them there are.
    prefixes: Vec<(u128, usize)>,
    byte_counts: [usize; 256],
    short_words: usize,
    long_words: usize,
    /// Words with a place inside where a whole word may end.
    phrases: usize,
    with_spaces: usize,
}

impl Default for Sample {
    fn default() -> Self {
        Self {
            grams: Vec::new(),
            prefixes: Vec::new(),
            byte_counts: [0; 256],
            short_words: 0,
            long_words: 0,
            phrases: 0,
            with_spaces: 0,
        }
    }
}

/// The shares are of all words.
pub(crate) struct Statistics {
    /// The usual length of a character.
    pub(crate) char_bytes: usize,
    /// Whether some bytes are much commoner than others, as in any human language.
    pub(crate) is_natural: bool,
    pub(crate) short_share: f64,
    /// Words of [`LONG_LENGTH`] and more.
    pub(crate) long_share: f64,
    pub(crate) phrase_share: f64,
    pub(crate) spaced_share: f64,
    /// The chance that the low nibbles of two letters are equal.
    pub(crate) nibble_chance: f64,
    piece_chances: [f64; GRAM],
    prefix_chances: [f64; KEY_BYTES],
}

impl Sample {
    /// Takes a word of `len` bytes, by its first [`LONG_LENGTH`].
    pub(crate) fn add(&mut self, head: &[u8], len: usize, boundary: &Boundary) {
        for gram in head.windows(GRAM).take(GRAMS_PER_WORD) {
            self.grams.push(u32::from_be_bytes(gram.try_into().expect("four bytes")));
        }
        let mut prefix = [0; KEY_BYTES];
        let prefix_len = len.min(KEY_BYTES);
        prefix[..prefix_len].copy_from_slice(&head[..prefix_len]);
        self.prefixes.push((u128::from_be_bytes(prefix), prefix_len));

        let mut chars = 0;
        for &byte in head {
            self.byte_counts[usize::from(byte)] += 1;
            chars += usize::from(!is_continuation(byte));
        }
        self.short_words += usize::from(chars <= SHORT_WORD_CHARS && len < LONG_LENGTH);
        self.long_words += usize::from(len >= LONG_LENGTH);
        self.phrases += usize::from((1..head.len()).any(|at| boundary.allows_end(head, at)));
        self.with_spaces += usize::from(head.contains(&b' '));
    }

    pub(crate) fn statistics(mut self) -> Statistics {
        let share = |words: usize| words as f64 / self.prefixes.len().max(1) as f64;
        let mut nibble_counts = [0; 16];
        let mut chars = 0;
        for (byte, &count) in self.byte_counts.iter().enumerate() {
            chars += if is_continuation(byte as u8) { 0 } else { count };
            nibble_counts[byte % 16] += if byte < 0xC0 { count } else { 0 };
        }
        let bytes: usize = self.byte_counts.iter().sum();
        let alphabet = self.byte_counts.iter().filter(|&&count| count > 0).count();
        Statistics {
            char_bytes: ((bytes + chars / 2) / chars.max(1)).clamp(1, 4),
            is_natural: chance_of_a_pair(&self.byte_counts) * alphabet as f64 > NATURAL_SKEW,
            short_share: share(self.short_words),
            long_share: share(self.long_words),
            phrase_share: share(self.phrases),
            spaced_share: share(self.with_spaces),
            nibble_chance: if bytes < 128 { 0.08 } else { chance_of_a_pair(&nibble_counts).max(1.0 / 16.0) },
            piece_chances: self.piece_chances(),
            prefix_chances: self.prefix_chances(),
        }
    }

    fn piece_chances(&mut self) -> [f64; GRAM] {
        self.grams.sort_unstable();
        let measured = |bytes: usize| {
            let runs = self.grams.chunk_by(|a, b| (a ^ b) >> (8 * (GRAM - bytes)) == 0);
            let equal: f64 = runs.map(|run| pairs(run.len())).sum();
            (equal - NOISE) / pairs(self.grams.len()).max(1.0)
        };
        if self.grams.len() < TELLING_GRAMS {
            return [1, 2, 3, 4].map(|bytes| (1.0_f64 / 16.0).powi(bytes));
        }
        let per_byte = measured(1).max(1.0 / 256.0);
        let mut chances = [per_byte; GRAM];
        for bytes in 2..=GRAM {
            chances[bytes - 1] = measured(bytes).max(chances[bytes - 2] * per_byte);
        }
        chances
    }

    fn prefix_chances(&mut self) -> [f64; KEY_BYTES] {
        /// Where the sample shows too few pairs, each byte is taken to part this many words.
        const BRANCHES: f64 = 4.0;
        self.prefixes.sort_unstable();
        let mut chances = [0.0; KEY_BYTES];
        let mut guess: f64 = 1.0 / 16.0;
        for bytes in 1..=KEY_BYTES {
            self.prefixes.retain(|&(_, len)| len >= bytes);
            let runs = self.prefixes.chunk_by(|a, b| (a.0 ^ b.0) >> (8 * (KEY_BYTES - bytes)) == 0);
            let equal: f64 = runs.map(|run| pairs(run.len())).sum();
            let all = pairs(self.prefixes.len()).max(1.0);
            chances[bytes - 1] = if equal > NOISE { equal / all } else { guess.min(NOISE / all) };
            guess = chances[bytes - 1] / BRANCHES;
        }
        chances
    }
}

impl Statistics {
    /// The chance that two pieces of this many bytes are equal.
    pub(crate) fn piece_chance(&self, bytes: usize) -> f64 {
        let [.., third, fourth] = self.piece_chances;
        match self.piece_chances.get(bytes - 1) {
            Some(&chance) => chance,
            None => fourth * (fourth / third).powi((bytes - GRAM) as i32),
        }
    }

    /// The chance that two words start with the same bytes, this many.
    pub(crate) fn prefix_chance(&self, bytes: usize) -> f64 {
        self.prefix_chances[bytes.min(KEY_BYTES) - 1]
    }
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
