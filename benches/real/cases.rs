//! What is searched for, in what, and how.

use std::io;

use fastrand::Rng;

use crate::corpus::{Language, Log};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Question {
    All,
    Distinct,
    Longest,
    IsMatch,
}

#[derive(Clone)]
pub struct Case {
    pub name: String,
    pub words: Vec<String>,
    pub text: String,
    pub question: Question,
    pub ignore_case: bool,
    pub whole_words: bool,
    /// Each line is a call of its own.
    pub by_line: bool,
}

impl Case {
    fn new(name: impl Into<String>, words: &[String], text: &str, question: Question) -> Self {
        let (name, words, text) = (name.into(), words.to_vec(), text.to_owned());
        Self { name, words, text, question, ignore_case: false, whole_words: false, by_line: false }
    }

    fn ignoring_case(self) -> Self {
        Self { ignore_case: true, ..self }
    }

    fn whole_words(self) -> Self {
        Self { whole_words: true, ..self }
    }

    fn by_line(self) -> Self {
        Self { by_line: true, ..self }
    }

    pub fn texts(&self) -> Vec<&str> {
        if self.by_line { self.text.lines().collect() } else { vec![&self.text] }
    }
}

/// The cases that every language has. Its terms have at least `chars` characters.
fn everyday(name: &str, language: &Language, chars: usize, rng: &mut Rng) -> Vec<Case> {
    let Language { lexicon, prose } = language;
    let mut cases = Vec::new();
    for count in [1, 5, 50, 5000] {
        let words = language.terms(count, chars, rng);
        cases.push(Case::new(format!("{name}-{count}"), &words, prose, Question::Longest));
    }
    let terms = language.terms(5000, chars, rng);
    let filter = Case::new(format!("{name}-filter"), &terms, &language.lines_of(40), Question::IsMatch);
    let tags = Case::new(format!("{name}-tags"), &terms, prose, Question::All).by_line();
    if name == "chinese" {
        cases.extend([filter.by_line(), tags]);
    } else {
        cases.extend([filter.by_line().ignoring_case(), tags.ignoring_case().whole_words()]);
    }
    cases.push(Case::new(format!("{name}-lexicon"), lexicon, prose, Question::Longest));
    cases.push(Case::new(format!("{name}-overlaps"), lexicon, prose, Question::All));
    cases
}

/// Spellings of `word` that differ only in case.
fn spellings(word: &str, count: usize) -> Vec<String> {
    let mut spellings = Vec::new();
    for capitals in 0..count {
        let spell = |(at, c): (usize, char)| if capitals >> at & 1 == 1 { c.to_ascii_uppercase() } else { c };
        spellings.push(word.chars().enumerate().map(spell).collect());
    }
    spellings
}

fn odd(english: &Language, rng: &mut Rng) -> Vec<Case> {
    let prose = &english.prose;
    let mut absent = rng.choose_multiple(english.lexicon.iter().cloned(), 100);
    absent.retain(|word| !prose.contains(word));
    let letters = Vec::from_iter(('a'..='z').map(String::from));
    let only_letters = prose.replace(|c: char| !c.is_ascii_lowercase(), "");
    let terms = english.terms(1000, 4, rng);
    let common = english.commonest(1000);
    vec![
        Case::new("absent-3", &absent[..3], prose, Question::Longest),
        Case::new("rare-3", &["§1", "€2", "¥3"].map(String::from), prose, Question::Longest),
        Case::new("english-5-lines", &english.terms(5, 5, rng), &english.lines_of(30), Question::IsMatch)
            .by_line(),
        Case::new("english-distinct", &english.lexicon, &english.lines_of(2000), Question::Distinct)
            .by_line(),
        Case::new("spellings-40", &spellings(&english.terms(1, 7, rng)[0], 40), prose, Question::Longest),
        Case::new("common-1000", &common, prose, Question::All),
        Case::new("common-lines", &common, prose, Question::All).by_line(),
        Case::new("every-byte", &letters, &only_letters, Question::All),
        Case::new("ten-bytes", &terms, &english.lines_of(10), Question::IsMatch).by_line(),
    ]
}

pub fn all(seed: u64) -> io::Result<Vec<Case>> {
    let rng = &mut Rng::with_seed(seed);
    let english = Language::english(rng)?;
    let mut cases = everyday("english", &english, 5, rng);
    cases.extend(everyday("german", &Language::german()?, 5, rng));
    cases.extend(everyday("russian", &Language::russian()?, 5, rng));
    cases.extend(everyday("chinese", &Language::chinese()?, 2, rng));

    let names = english.terms(5000, 5, rng);
    let log = Log::new(&names, rng);
    let mixed = [&log.addresses[..], &log.urls, &log.hashes, &names[200..500]].concat();
    cases.push(Case::new("log-addresses", &log.addresses, &log.text, Question::All).whole_words());
    cases.push(Case::new("log-urls", &log.urls, &log.text, Question::All));
    cases.push(Case::new("log-hashes", &log.hashes, &log.text, Question::All));
    cases.push(Case::new("log-mixed", &mixed, &log.text, Question::All));
    cases.extend(odd(&english, rng));
    Ok(cases)
}
