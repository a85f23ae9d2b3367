//! The expected answers, from the aho-corasick crate, so that they share no code with the engine.

use aho_corasick::{AhoCorasick, BuildError};

use super::plan::{Plan, WordNumber};
use crate::program::stream::Protocol;

/// Finds every word that the workload ever names, and drops those that are absent at the time.
pub(super) struct Oracle {
    matcher: AhoCorasick,
    protocol: Protocol,
    is_present: Vec<bool>,
    /// For each word, the last query that reported it.
    reported_in: Vec<u64>,
    query: u64,
}

impl Oracle {
    pub(super) fn new(plan: &Plan, protocol: Protocol) -> Result<Self, BuildError> {
        Ok(Self {
            // For up to 100 words the crate would choose its DFA, whose build is quadratic on long runs.
            matcher: AhoCorasick::builder()
                .kind(Some(aho_corasick::AhoCorasickKind::ContiguousNFA))
                .build(&plan.words)?,
            protocol,
            is_present: (0..plan.words.len()).map(|word| word < plan.initial).collect(),
            reported_in: vec![0; plan.words.len()],
            query: 0,
        })
    }

    pub(super) fn set_present(&mut self, word: WordNumber, is_present: bool) {
        self.is_present[word.0] = is_present;
    }

    /// The answer's line, without its end.
    pub(super) fn answer(&mut self, text: &[u8]) -> Vec<u8> {
        self.query += 1;
        let is_edge =
            |at: usize| self.protocol == Protocol::Signal || text.get(at).is_none_or(|&byte| byte == b' ');
        let mut firsts = Vec::new();
        for found in self.matcher.find_overlapping_iter(text) {
            let word = found.pattern().as_usize();
            if self.reported_in[word] != self.query
                && self.is_present[word]
                && is_edge(found.start().wrapping_sub(1))
                && is_edge(found.end())
            {
                self.reported_in[word] = self.query;
                firsts.push((found.start(), found.end()));
            }
        }
        firsts.sort_unstable();
        let words: Vec<_> = firsts.into_iter().map(|(start, end)| &text[start..end]).collect();
        if words.is_empty() { b"-1".to_vec() } else { words.join(&b'|') }
    }
}
