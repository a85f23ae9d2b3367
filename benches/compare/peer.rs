//! The static matchers behind one interface.

use std::ops::ControlFlow;

use aho_corasick::{AhoCorasick, AhoCorasickKind};
use daachorse::DoubleArrayAhoCorasick;

use crate::hyperscan;

pub const NAMES: [&str; 4] = ["aho-corasick DFA", "aho-corasick NFA", "daachorse", "Hyperscan"];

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
    /// `None` if the library is not installed or refuses the words.
    pub fn build(name: &str, words: &[&[u8]]) -> Option<Self> {
        let kind = match name {
            "daachorse" => return Some(Self::Daachorse(Box::new(DoubleArrayAhoCorasick::new(words).ok()?))),
            "Hyperscan" => return hyperscan::Database::compile(words, false).map(Self::Hyperscan),
            "aho-corasick DFA" => AhoCorasickKind::DFA,
            _ => AhoCorasickKind::ContiguousNFA,
        };
        Some(Self::AhoCorasick(AhoCorasick::builder().kind(Some(kind)).build(words).ok()?))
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
