//! How repetitive a dictionary's language is, which decides how long a key must be.

/// Enough to tell four letters from 26, and prose from noise.
pub(super) const SAMPLED_WORDS: usize = 1024;
const GRAMS_PER_WORD: usize = 6;
const GRAM: usize = 4;

/// Four-byte pieces of some of the words. Texts are taken to be made of the same stuff.
#[derive(Default)]
pub(super) struct Sample {
    grams: Vec<u32>,
}

impl Sample {
    pub(super) fn add(&mut self, word: &[u8]) {
        let grams = word.windows(GRAM).take(GRAMS_PER_WORD);
        self.grams.extend(grams.map(|gram| u32::from_be_bytes(gram.try_into().expect("four bytes"))));
    }

    pub(super) fn repeats(mut self) -> Repeats {
        /// So few equal pairs may be luck.
        const NOISE: f64 = 4.0;
        self.grams.sort_unstable();
        let pairs = |n: usize| (n * n.saturating_sub(1) / 2) as f64;
        let chance = |bytes: usize| {
            let runs = self.grams.chunk_by(|a, b| (a ^ b) >> (8 * (GRAM - bytes)) == 0);
            (runs.map(|run| pairs(run.len())).sum::<f64>() - NOISE) / pairs(self.grams.len()).max(1.0)
        };
        let per_byte = if self.grams.len() < 32 { 1.0 / 16.0 } else { chance(1).max(1.0 / 256.0) };
        let mut by_length = [per_byte; GRAM];
        for bytes in 2..=GRAM {
            by_length[bytes - 1] = chance(bytes).max(by_length[bytes - 2] * per_byte);
        }
        Repeats { by_length }
    }
}

pub(super) struct Repeats {
    by_length: [f64; GRAM],
}

impl Repeats {
    /// The chance that two pieces of this many bytes are equal.
    pub(super) fn chance(&self, bytes: usize) -> f64 {
        let [.., third, fourth] = self.by_length;
        self.by_length
            .get(bytes - 1)
            .copied()
            .unwrap_or_else(|| fourth * (fourth / third).powi((bytes - GRAM) as i32))
    }
}
