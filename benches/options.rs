//! What wildcards, acronyms, domains, classes and an allowed phrase cost on prose with 5,000 terms: the time
//! with each over the time without it. Then the speed of a rewriter on tokens, and what it holds back.
//!
//! Needs Debian's dict-gcide, fortunes-ru and fortunes-zh.

mod prose;

use std::hint::black_box;
use std::time::{Duration, Instant};

use prose::{SOURCES, output_of, prose, vocabulary};
use wordsieve::{Dictionary, MatchKind, Options};

const TERMS: usize = 5_000;
const TEXT_BYTES: usize = 1_000_000;
/// The terms are drawn from the words of so much text.
const VOCABULARY_BYTES: usize = 10_000_000;
const ROUNDS: usize = 9;
const TOKEN_BYTES: usize = 4;
const PHRASE: &str = "an allowed phrase";

/// The language, the options that both sides have, and the one that is measured.
const CASES: [(&str, &str, &str); 19] = [
    ("English", "whole_words", "wildcards"),
    ("English", "ignore_case whole_words", "wildcards"),
    ("English", "ignore_case", "acronyms"),
    ("English", "ignore_case whole_words", "acronyms"),
    ("English", "", "domains"),
    ("English", "ignore_case whole_words", "domains"),
    ("English", "", "fold=punctuation"),
    ("English", "ignore_case whole_words", "fold=punctuation"),
    ("English", "", "fold=leet"),
    ("English", "ignore_case whole_words", "fold=leet"),
    ("English", "", "fold=lookalikes"),
    ("English", "ignore_case whole_words", "fold=lookalikes"),
    ("English", "", "fold=kana"),
    ("English", "", "same=ck"),
    ("English", "", PHRASE),
    ("Russian", "ignore_case", "same=её"),
    ("Russian", "ignore_case", "fold=lookalikes"),
    ("Chinese", "", "same=赌賭 same=国國 same=说說"),
    ("Chinese", "", "fold=kana"),
];

/// One term in ten has a star, and one in ten is in capitals, where the options give that a meaning.
fn dictionary(options: &str, terms: &[String]) -> Dictionary {
    let options: Options = options.parse().expect("known options");
    let spell = |(number, term): (usize, &String)| match number % 20 {
        0 if options.wildcards => format!("{term}*"),
        1 if options.wildcards => format!("*{term}"),
        2 | 3 if options.acronyms => term.to_uppercase(),
        _ => term.clone(),
    };
    let mut dictionary = Dictionary::builder().options(options.clone()).build();
    dictionary.extend(terms.iter().enumerate().map(spell));
    dictionary
}

/// The time with the option over the time without: each the best of rounds that take turns.
fn cost(dictionaries: &[Dictionary; 2], query: impl Fn(&Dictionary) -> usize) -> f64 {
    let mut best = [Duration::MAX; 2];
    for _ in 0..ROUNDS {
        for (best, dictionary) in best.iter_mut().zip(dictionaries) {
            let started = Instant::now();
            assert!(black_box(query(dictionary)) > 0);
            *best = started.elapsed().min(*best);
        }
    }
    best[1].div_duration_f64(best[0])
}

fn covered(dictionary: &Dictionary, kind: MatchKind, text: &str) -> usize {
    let mut bytes = 0;
    dictionary.for_each(kind, text, |found| bytes += found.range().len());
    bytes
}

fn print_costs(language: &str, text: &str, terms: &[String]) {
    for (_, shared, measured) in CASES.into_iter().filter(|case| case.0 == language) {
        let with = if measured == PHRASE { shared.to_owned() } else { format!("{shared} {measured}") };
        let dictionaries = [dictionary(shared, terms), dictionary(&with, terms)];
        if measured == PHRASE {
            dictionaries[1].allow("qzx qzx").expect("a phrase");
        }
        let [all, longest, distinct] = [MatchKind::All, MatchKind::Longest, MatchKind::Distinct]
            .map(|kind| cost(&dictionaries, |dictionary| covered(dictionary, kind, text)));
        let lines = Vec::from_iter(text.lines());
        let by_line = cost(&dictionaries, |dictionary| {
            lines.iter().map(|line| covered(dictionary, MatchKind::All, line)).sum()
        });
        println!(
            "| {language} | {shared} | {measured} | {all:.2}x | {longest:.2}x | {distinct:.2}x | {by_line:.2}x |"
        );
    }
}

/// Masks tokens with a character of one byte, so on ASCII text what has not come out is what is held.
fn print_rewriter(options: &str, text: &str, terms: &[String]) {
    let text = Vec::from_iter(text.bytes().filter(u8::is_ascii));
    let dictionary = dictionary(options, terms);
    let (mut masker, mut out) = (dictionary.masker('*'), Vec::with_capacity(text.len()));
    let (started, mut pushed, mut held) = (Instant::now(), 0, 0);
    for token in text.chunks(TOKEN_BYTES) {
        masker.push_into(token, &mut out);
        pushed += token.len();
        held += pushed - out.len();
    }
    let (time, tokens) = (started.elapsed(), text.len().div_ceil(TOKEN_BYTES) as f64);
    masker.finish_into(&mut out);
    assert!(out == dictionary.mask(&text, '*'));
    println!("| {options} | {:.1} | {:.0} |", held as f64 / tokens, time.as_nanos() as f64 / tokens);
}

fn main() {
    // Cargo passes the user's filter to every benchmark.
    if std::env::args().skip(1).any(|argument| !argument.starts_with('-') && !"options".contains(&argument)) {
        return;
    }
    let samples = SOURCES.map(|(language, command)| {
        let source = output_of(command);
        let text = prose(&source, TEXT_BYTES);
        let mut terms = vocabulary(&prose(&source, VOCABULARY_BYTES));
        terms.truncate(TERMS);
        (language, text, terms)
    });
    println!(
        "| text | beside | option | all | longest | distinct | all, by line |\n|---|---|---|--:|--:|--:|--:|"
    );
    for (language, text, terms) in &samples {
        print_costs(language, text, terms);
    }
    println!("\n| options | bytes held, mean | ns a token |\n|---|--:|--:|");
    let (_, english, terms) = &samples[0];
    for options in ["", "ignore_case whole_words", "ignore_case whole_words normalize wildcards fold=leet"] {
        print_rewriter(options, english, terms);
    }
}
