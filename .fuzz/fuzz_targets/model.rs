//! Every kind of query against the naive matcher, under random options and between random updates.

#![no_main]

#[allow(dead_code, reason = "the tests use the rest")]
#[path = "../../tests/model/combinations.rs"]
mod combinations;
#[path = "../../tests/model/compare.rs"]
mod compare;
#[path = "../../tests/model/written.rs"]
mod written;

use arbitrary::Arbitrary;
use combinations::Options;
use wordsieve::{Dictionary, Engine, Kernel, Update};
use written::Naive;

/// The naive matcher takes time in proportion to the text times the words.
const MAX_STEPS: usize = 24;
const MAX_TEXT_LETTERS: usize = 5000;

#[derive(Arbitrary, Debug)]
struct Case {
    options: u16,
    alphabet: u8,
    engine: u8,
    kernel: u8,
    steps: Vec<Step>,
}

/// Each byte of a spelling picks a letter.
#[derive(Arbitrary, Debug)]
enum Step {
    Add(Vec<u8>),
    Delete(Vec<u8>),
    Allow(Vec<u8>),
    Disallow(Vec<u8>),
    /// Adds parts of the last text, so that the dictionary outgrows its plan and its words occur.
    AddParts {
        seed: u8,
        count: u8,
        shortest: u8,
    },
    DeleteEvery(u8),
    DisallowAll,
    Query {
        spelling: Vec<u8>,
        repeats: u8,
        chunk: u8,
    },
    QueryRandom {
        seed: u8,
        letters: u8,
        chunk: u8,
    },
    QueryAgain {
        chunk: u8,
    },
}

struct Run {
    dictionary: Dictionary,
    naive: Naive,
    alphabet: Vec<&'static [u8]>,
    /// The spelling of the last text.
    text: Vec<u8>,
}

libfuzzer_sys::fuzz_target!(|case: Case| {
    let mut run = Run::new(&case);
    for step in case.steps.iter().take(MAX_STEPS) {
        run.take(step);
    }
    run.query(u8::MAX);
});

fn pick<T: Copy>(choices: &[T], choice: u8) -> T {
    choices[usize::from(choice) % choices.len()]
}

/// The naive matcher knows the rules for its own alphabets and for ASCII letters.
fn alphabet(options: &Options, choice: u8) -> Vec<&'static [u8]> {
    let mut letters = match choice {
        200.. if !options.has_classes() => Vec::from_iter(b"abcdefghijklmnopqrstuvwxyzABS  .".chunks(1)),
        _ => options.alphabet(usize::from(choice / 2)).iter().map(|letter| letter.as_bytes()).collect(),
    };
    if choice % 2 == 1 {
        letters.extend(options.broken_letters());
    }
    letters
}

impl Run {
    fn new(case: &Case) -> Self {
        let options = Options::combination(usize::from(case.options) % Options::COMBINATIONS);
        let engine = pick(&[Engine::Auto, Engine::Auto, Engine::Table, Engine::Automaton], case.engine);
        let kernel = pick(&[Kernel::Avx512, Kernel::Avx2, Kernel::Portable], case.kernel);
        let builder = options.builder().engine(engine);
        let alphabet = alphabet(&options, case.alphabet);
        Self {
            dictionary: builder.clone().kernel(kernel).unwrap_or(builder).build(),
            naive: Naive { options, ..Naive::default() },
            alphabet,
            text: Vec::new(),
        }
    }

    fn spell(&self, spelling: &[u8]) -> Vec<u8> {
        spelling.iter().flat_map(|&letter| pick(&self.alphabet, letter)).copied().collect()
    }

    fn update(&mut self, update: Update<&[u8]>) {
        compare::update(&self.dictionary, &mut self.naive, update);
    }

    fn take(&mut self, step: &Step) {
        match *step {
            Step::Add(ref word) => self.update(Update::Add(&self.spell(word))),
            Step::Delete(ref word) => self.update(Update::Delete(&self.spell(word))),
            Step::Allow(ref phrase) => self.update(Update::Allow(&self.spell(phrase))),
            Step::Disallow(ref phrase) => self.update(Update::Disallow(&self.spell(phrase))),
            Step::AddParts { seed, count, shortest } => self.add_parts(seed, count, shortest),
            Step::DeleteEvery(gap) => {
                let words = self.naive.words.values().step_by(1 + usize::from(gap % 4));
                for word in Vec::from_iter(words.cloned()) {
                    self.update(Update::Delete(&word));
                }
            }
            Step::DisallowAll => {
                for phrase in Vec::from_iter(self.naive.allowed.values().cloned()) {
                    self.update(Update::Disallow(&phrase));
                }
            }
            Step::Query { ref spelling, repeats, chunk } => {
                // Most texts are short, and a few span several of the library's pieces.
                self.text = spelling.repeat(if repeats < 240 { 1 } else { 1 << (repeats % 10) });
                self.text.truncate(MAX_TEXT_LETTERS);
                self.query(chunk);
            }
            Step::QueryRandom { seed, letters, chunk } => {
                self.text = vec![0; letters.into()];
                fastrand::Rng::with_seed(seed.into()).fill(&mut self.text);
                self.query(chunk);
            }
            Step::QueryAgain { chunk } => self.query(chunk),
        }
    }

    fn add_parts(&mut self, seed: u8, count: u8, shortest: u8) {
        let mut rng = fastrand::Rng::with_seed(seed.into());
        let shortest = 1 + usize::from(shortest % 24);
        for _ in 0..self.text.len().min(usize::from(count % 80)) {
            let rest = &self.text[rng.usize(..self.text.len())..];
            let word = self.spell(&rest[..rest.len().min(rng.usize(shortest..shortest + 12))]);
            self.update(Update::Add(&word));
        }
    }

    fn query(&self, chunk: u8) {
        let text = self.spell(&self.text);
        let context = format!("{:?} on {:?}", self.naive.options, String::from_utf8_lossy(&text));
        let answers = self.naive.answers(&text);
        compare::whole(&self.dictionary, &text, &answers, &context);
        let chunks = Vec::from_iter(text.chunks(1 + usize::from(chunk)));
        compare::chunked(&self.dictionary, &chunks, &answers, &context);
    }
}
