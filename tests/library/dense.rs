//! Texts that are dense with matches of a few words, which a DFA searches unless the table is forced.

use std::ops::Range;

use fastrand::Rng;
use wordsieve::{Builder, Dictionary, Engine, MatchKind};

fn random(letters: &str, len: usize, rng: &mut Rng) -> String {
    let letters = Vec::from_iter(letters.chars());
    String::from_iter((0..len).map(|_| rng.choice(&letters).unwrap()))
}

#[derive(PartialEq)]
struct Answers {
    ranges: Vec<Range<usize>>,
    masked: Vec<u8>,
}

/// Every kind of answer: for the whole text, for its lines, and for its chunks.
fn answers(dictionary: &Dictionary, text: &str) -> Answers {
    let mut ranges = Vec::new();
    for kind in [MatchKind::All, MatchKind::Distinct, MatchKind::Longest] {
        dictionary.for_each(kind, text, |found| ranges.push(found.range()));
        for line in text.lines() {
            dictionary.for_each(kind, line, |found| ranges.push(found.range()));
        }
        for chunk_len in [50, 9000] {
            let mut scanner = dictionary.scanner(kind);
            for chunk in text.as_bytes().chunks(chunk_len) {
                scanner.push(chunk, |found| ranges.push(found.range()));
            }
            scanner.finish(|found| ranges.push(found.range()));
        }
    }
    Answers { ranges, masked: dictionary.mask(text, '*') }
}

#[test]
fn every_query_and_option_answers_as_the_table_does() {
    let options: [fn() -> Builder; 3] = [
        Dictionary::builder,
        || Dictionary::builder().ignore_case(true),
        || Dictionary::builder().ignore_case(true).normalize(true),
    ];
    for (seed, builder) in options.into_iter().enumerate() {
        let rng = &mut Rng::with_seed(seed as u64);
        let text = random("aaaaaaaaaabbbbbbbbcccccssséééAAAßÉ  \n", 30_000, rng);
        let mut words = Vec::from_iter((0..40).map(|number| random("aabcsé", 1 + number % 5, rng)));
        words.push("a".repeat(64));
        let text = [&text[..], &"a".repeat(3000)].concat();

        let [mut auto, mut table] =
            [Engine::Auto, Engine::Table].map(|engine| builder().engine(engine).build());
        auto.extend(&words);
        table.extend(&words);
        assert!(answers(&auto, &text) == answers(&table, &text), "options {seed}");
        for dictionary in [&auto, &table] {
            dictionary.allow("ab").unwrap();
            dictionary.delete(&words[0]);
        }
        assert!(answers(&auto, &text) == answers(&table, &text), "options {seed}, with a phrase");
    }
}
