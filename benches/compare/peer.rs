//! The static matchers behind one interface.

use std::ops::ControlFlow;

use aho_corasick::{AhoCorasick, AhoCorasickKind};
use daachorse::{DoubleArrayAhoCorasick, DoubleArrayAhoCorasickBuilder};

use crate::history::History;
use crate::hyperscan::{self, Flags};

/// One way to set a peer up.
#[derive(Clone, Copy)]
pub enum Form {
    AhoCorasick(AhoCorasickKind),
    Daachorse,
    /// With its states laid out for a sample of the texts.
    TunedDaachorse,
    Hyperscan,
    /// Reporting each word once in a text, which is all that an answer needs.
    SingleMatchHyperscan,
}

/// The table's columns. Each shows the fastest of its forms.
pub const COLUMNS: [(&str, &[Form]); 4] = [
    ("aho-corasick DFA", &[Form::AhoCorasick(AhoCorasickKind::DFA)]),
    ("aho-corasick NFA", &[Form::AhoCorasick(AhoCorasickKind::ContiguousNFA)]),
    ("daachorse", &[Form::Daachorse, Form::TunedDaachorse]),
    ("Hyperscan", &[Form::Hyperscan, Form::SingleMatchHyperscan]),
];

/// Beyond this many bytes of words, only the plain forms are tried: tuning a million words takes over five minutes.
const MOST_BYTES_FOR_ALL_FORMS: usize = 3 << 20;

pub enum Peer {
    AhoCorasick(AhoCorasick),
    Daachorse(Box<DoubleArrayAhoCorasick<u32>>),
    Hyperscan(hyperscan::Database),
}

/// One thread's use of a peer.
pub enum Searcher<'a> {
    AhoCorasick(&'a AhoCorasick),
    Daachorse(&'a DoubleArrayAhoCorasick<u32>),
    Hyperscan(hyperscan::Scratch<'a>),
}

impl Peer {
    /// `None` if the library is not installed, or the words are too many for it.
    pub fn build(form: Form, history: &History<'_>) -> Option<Self> {
        let words = &history.words;
        let daachorse = |builder: DoubleArrayAhoCorasickBuilder| {
            Some(Self::Daachorse(Box::new(builder.build(words).ok()?)))
        };
        let hyperscan = |flags| hyperscan::Database::compile(words, flags).map(Self::Hyperscan);
        let is_large = words.iter().map(|word| word.len()).sum::<usize>() > MOST_BYTES_FOR_ALL_FORMS;
        match form {
            Form::TunedDaachorse | Form::SingleMatchHyperscan if is_large => None,
            Form::AhoCorasick(kind) => {
                Some(Self::AhoCorasick(AhoCorasick::builder().kind(Some(kind)).build(words).ok()?))
            }
            Form::Daachorse => daachorse(DoubleArrayAhoCorasickBuilder::new()),
            Form::TunedDaachorse => daachorse(DoubleArrayAhoCorasickBuilder::new().corpus(history.sample())),
            Form::Hyperscan => hyperscan(Flags::default()),
            Form::SingleMatchHyperscan => hyperscan(Flags { single_match: true, ..Flags::default() }),
        }
    }

    pub fn searcher(&self) -> Option<Searcher<'_>> {
        Some(match self {
            Self::AhoCorasick(matcher) => Searcher::AhoCorasick(matcher),
            Self::Daachorse(matcher) => Searcher::Daachorse(matcher),
            Self::Hyperscan(database) => Searcher::Hyperscan(database.scratch()?),
        })
    }
}

impl Searcher<'_> {
    /// Calls `each(word, start, end)` for every occurrence.
    pub fn search(&mut self, text: &[u8], mut each: impl FnMut(usize, usize, usize)) -> Option<()> {
        match self {
            Self::AhoCorasick(matcher) => {
                for found in matcher.find_overlapping_iter(text) {
                    each(found.pattern().as_usize(), found.start(), found.end());
                }
            }
            Self::Daachorse(matcher) => {
                for found in matcher.find_overlapping_iter(text) {
                    each(found.value() as usize, found.start(), found.end());
                }
            }
            Self::Hyperscan(scratch) => scratch.scan(text, |word, start, end| {
                each(word, start, end);
                ControlFlow::Continue(())
            })?,
        }
        Some(())
    }
}
