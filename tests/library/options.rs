//! Every combination of options against the naive matcher, whole and in chunks.

use fastrand::Rng;
use wordsieve::{Engine, Update};

use crate::compare;
use crate::written::{ALPHABETS, Naive, Options};

/// Draws texts, and words that occur in them.
struct Source {
    rng: Rng,
    letters: Vec<&'static [u8]>,
}

impl Source {
    fn new(seed: usize, alphabet: &[&'static str]) -> Self {
        let mut rng = Rng::with_seed(seed as u64);
        let mut letters = Vec::from_iter(alphabet.iter().map(|letter| letter.as_bytes()));
        if rng.u8(..4) == 0 {
            // None of these joins another to a character.
            letters.extend([&b"\xFF"[..], b"\xD0", b"\xE6\x9D"]);
        }
        Self { rng, letters }
    }

    fn letters(&mut self, len: usize) -> Vec<&'static [u8]> {
        let mut letters = Vec::new();
        while letters.len() < len {
            let letter = self.letters[self.rng.usize(..self.letters.len())];
            let times = if self.rng.u8(..100) == 0 { self.rng.usize(..80) } else { 1 };
            letters.extend(std::iter::repeat_n(letter, times));
        }
        letters
    }

    fn word(&mut self, text: &[&[u8]], most: usize) -> Vec<u8> {
        let start = self.rng.usize(..text.len());
        text[start..text.len().min(start + self.rng.usize(1..=most))].concat()
    }
}

fn check(number: usize, alphabet: usize) {
    let options = Options::combination(number);
    let mut source = Source::new(number * ALPHABETS.len() + alphabet, ALPHABETS[alphabet]);
    let engine = [Engine::Auto, Engine::Auto, Engine::Table, Engine::Automaton][source.rng.usize(..4)];
    let dictionary = options.builder().engine(engine).build();
    let mut naive = Naive { options, ..Naive::default() };

    // The last round has allowed phrases.
    for (round, len) in [90, 9, 24].into_iter().enumerate() {
        let letters = source.letters(len);
        for _ in 0..12 {
            let (word, phrase) = (source.word(&letters, 3), source.word(&letters, 6));
            let update = match source.rng.u8(..if round == 2 { 10 } else { 6 }) {
                0 => Update::Delete(&word[..]),
                1..6 => Update::Add(&word[..]),
                6 => Update::Disallow(&phrase[..]),
                _ => Update::Allow(&phrase[..]),
            };
            compare::update(&dictionary, &mut naive, update);
        }
        let text = letters.concat();
        let context = format!("{:?} in {engine:?} on {:?}", naive.options, String::from_utf8_lossy(&text));
        let answers = naive.answers(&text);
        compare::whole(&dictionary, &text, &answers, &context);
        compare::chunked(&dictionary, &Vec::from_iter(text.chunks(1)), &answers, &context);
        let step = if round == 0 { 23 } else { 1 };
        for cut in (0..text.len()).step_by(step) {
            compare::chunked(&dictionary, &[&text[..cut], &text[cut..]], &answers, &context);
        }
    }
}

#[test]
fn short_texts_whole_and_cut_at_every_byte() {
    for number in 0..Options::COMBINATIONS {
        for alphabet in 0..ALPHABETS.len() {
            check(number, alphabet);
        }
    }
}

/// So many matches are dropped here that queries go on from the longest word at each start.
#[test]
fn nested_words_inside_allowed_phrases() {
    for seed in 0..12 {
        let mut rng = Rng::with_seed(seed);
        let options =
            Options { ignore_case: seed % 2 == 0, whole_words: seed % 3 == 0, ..Options::default() };
        let dictionary = options.builder().build();
        let mut naive = Naive { options, ..Naive::default() };
        let run = |len| "a.".repeat(len).into_bytes();
        for len in 1..80 {
            compare::update(&dictionary, &mut naive, Update::Add(&run(len)[..2 * len - 1]));
        }
        compare::update(
            &dictionary,
            &mut naive,
            Update::Allow(&[&run(rng.usize(60..85))[..], b"a"].concat()),
        );
        let text = Vec::from_iter([200, 70, 5, 90].map(|len| run(len + rng.usize(..9)))).join(&b'b');
        let (answers, context) = (naive.answers(&text), format!("seed {seed}"));
        compare::whole(&dictionary, &text, &answers, &context);
        compare::chunked(&dictionary, &Vec::from_iter(text.chunks(50)), &answers, &context);
    }
}

#[test]
fn texts_of_several_pieces() {
    for number in 0..Options::COMBINATIONS {
        let mut naive = Naive { options: Options::combination(number), ..Naive::default() };
        let dictionary = naive.options.builder().build();
        let mut source = Source::new(number, ALPHABETS[number % ALPHABETS.len()]);
        // Repeats make long words and phrases lie across the ends of pieces.
        let verse = source.letters(60);
        let text = verse.concat().repeat(9000 / verse.concat().len());
        for _ in 0..5 {
            let most = source.rng.usize(2..20);
            compare::update(&dictionary, &mut naive, Update::Add(&source.word(&verse, most)));
            if source.rng.u8(..4) == 0 {
                compare::update(&dictionary, &mut naive, Update::Allow(&source.word(&verse, 40)));
            }
        }
        let (answers, context) = (naive.answers(&text), format!("combination {number}"));
        compare::whole(&dictionary, &text, &answers, &context);
        for size in [source.rng.usize(200..700), source.rng.usize(4096..4400)] {
            compare::chunked(&dictionary, &Vec::from_iter(text.chunks(size)), &answers, &context);
        }
    }
}
