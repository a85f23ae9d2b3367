//! Every combination of options against the naive matcher, whole and in chunks.

use fastrand::Rng;
use wordsieve::{Engine, Update};

use crate::combinations::{ALPHABETS, Options};
use crate::compare;
use crate::long_form::sampled;
use crate::written::Naive;

/// Draws texts, and words that occur in them.
struct Source {
    rng: Rng,
    letters: Vec<&'static [u8]>,
}

impl Source {
    fn new(seed: usize, options: &Options, alphabet: &[&'static str]) -> Self {
        let mut rng = Rng::with_seed(seed as u64);
        let mut letters = Vec::from_iter(alphabet.iter().map(|letter| letter.as_bytes()));
        if rng.u8(..4) == 0 {
            letters.extend(options.broken_letters());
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

    fn with_stars(&mut self, word: &[u8]) -> Vec<u8> {
        let [before, after] = [(); 2].map(|()| if self.rng.u8(..3) == 0 { &b"*"[..] } else { b"" });
        [before, word, after].concat()
    }
}

/// `lengths` are those of the texts, in letters. Only a short one is cut at every byte.
fn check(options: Options, seed: usize, alphabet: &[&'static str], lengths: &[usize]) {
    let mut source = Source::new(seed, &options, alphabet);
    let engine = [Engine::Auto, Engine::Auto, Engine::Table, Engine::Automaton][source.rng.usize(..4)];
    let dictionary = options.builder().engine(engine).build();
    let mut naive = Naive { options, ..Naive::default() };

    // The last round has allowed phrases.
    for (round, &len) in lengths.iter().enumerate() {
        let letters = source.letters(len);
        for _ in 0..12 {
            let (mut word, mut phrase) = (source.word(&letters, 3), source.word(&letters, 6));
            if naive.options.wildcards {
                (word, phrase) = (source.with_stars(&word), source.with_stars(&phrase));
            }
            let update = match source.rng.u8(..if round + 1 == lengths.len() { 10 } else { 6 }) {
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
        let step = if len > 50 { 23 } else { 1 };
        for cut in (0..text.len()).step_by(step) {
            compare::chunked(&dictionary, &[&text[..cut], &text[cut..]], &answers, &context);
        }
    }
}

#[test]
fn short_texts_whole_and_cut_at_every_byte() {
    for number in sampled(0..Options::SIMPLE_COMBINATIONS, 5) {
        for (choice, alphabet) in ALPHABETS.into_iter().enumerate() {
            check(Options::combination(number), number * ALPHABETS.len() + choice, alphabet, &[90, 9, 24]);
        }
    }
}

fn check_further_options(seed: usize, lengths: &[usize]) {
    let mut rng = Rng::with_seed(seed as u64);
    for number in sampled(Options::SIMPLE_COMBINATIONS..Options::COMBINATIONS, 7) {
        let options = Options::combination(number);
        let alphabet = options.alphabet(rng.usize(..));
        if !options.is_redundant() {
            check(options, seed * Options::COMBINATIONS + number, alphabet, lengths);
        }
    }
}

#[test]
fn wildcards_acronyms_domains_and_classes_in_every_combination() {
    check_further_options(0, &[9, 16]);
}

#[test]
#[ignore = "the long form"]
fn wildcards_acronyms_domains_and_classes_on_more_texts() {
    for seed in 1..4 {
        check_further_options(seed, &[90, 9, 24]);
    }
}

/// So many matches are dropped here that queries go on from the longest pattern at each start.
#[test]
fn nested_words_under_further_options() {
    for number in sampled((0..Options::COMBINATIONS).step_by(29), 5) {
        let mut naive = Naive { options: Options::combination(number), ..Naive::default() };
        let dictionary = naive.options.builder().build();
        let mut source = Source::new(number, &naive.options, &["a", "a", "A", "A", "@", "a.", "A ", "1."]);
        let (mut text, mut longest_run) = (Vec::new(), Vec::new());
        for _ in 0..3 {
            longest_run = source.letters(1)[0].repeat(30);
            for len in 1..24 {
                let word = source.with_stars(&longest_run[..len]);
                let word = if naive.options.wildcards { &word[..] } else { &longest_run[..len] };
                compare::update(&dictionary, &mut naive, Update::Add(word));
                if len % 5 == 0 {
                    compare::update(&dictionary, &mut naive, Update::Delete(&longest_run[..len - 1]));
                }
            }
            text.extend([&longest_run[..], &source.letters(3).concat(), &longest_run].concat());
        }
        if source.rng.bool() {
            compare::update(&dictionary, &mut naive, Update::Allow(&longest_run[..15]));
        }
        let (answers, context) = (naive.answers(&text), format!("combination {number}"));
        compare::whole(&dictionary, &text, &answers, &context);
        compare::chunked(&dictionary, &Vec::from_iter(text.chunks(50)), &answers, &context);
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
    let further = (Options::SIMPLE_COMBINATIONS..Options::COMBINATIONS).step_by(61);
    for number in sampled((0..Options::SIMPLE_COMBINATIONS).chain(further), 7) {
        let mut naive = Naive { options: Options::combination(number), ..Naive::default() };
        let dictionary = naive.options.builder().build();
        let is_simple = number < Options::SIMPLE_COMBINATIONS;
        let alphabet =
            if is_simple { ALPHABETS[number % ALPHABETS.len()] } else { naive.options.alphabet(number) };
        let mut source = Source::new(number, &naive.options, alphabet);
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
