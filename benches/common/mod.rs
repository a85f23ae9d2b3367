//! Seeded words and texts for the benchmarks.

use fastrand::Rng;

fn letters(rng: &mut Rng, len: usize) -> impl Iterator<Item = u8> {
    (0..len).map(|_| rng.lowercase() as u8)
}

/// Different words of 6 to 20 letters.
pub fn words(count: usize, seed: u64) -> Vec<Vec<u8>> {
    let (mut rng, mut seen) = (Rng::with_seed(seed), std::collections::HashSet::new());
    let drawn = std::iter::repeat_with(|| {
        let len = rng.usize(6..=20);
        letters(&mut rng, len).collect::<Vec<_>>()
    });
    drawn.filter(|word| seen.insert(word.clone())).take(count).collect()
}

/// Random letters with one of `words` about every 100 bytes.
pub fn texts(words: &[Vec<u8>], count: usize, len: usize) -> Vec<Vec<u8>> {
    let mut rng = Rng::with_seed(len as u64);
    let text = |_| {
        let mut text = Vec::new();
        while text.len() < len {
            let gap = rng.usize(..175);
            text.extend(letters(&mut rng, gap));
            text.extend(&words[rng.usize(..words.len())]);
        }
        text.truncate(len);
        text
    };
    (0..count).map(text).collect()
}
