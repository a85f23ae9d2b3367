//! The words at a start, from the longest one down, for texts where most of them are dropped.
//!
//! The words that match where a longest word does are prefixes of it, and the same wherever it occurs. So
//! the engine lists them once, and later starts follow only as many links as they have matches to give.

use std::collections::HashMap;
use std::ops::ControlFlow;

use crate::engine::{Boundary, Found, SearchMode, Searcher, View, WordId};

#[derive(Clone, Copy)]
struct Prefix {
    word: WordId,
    len: u32,
}

#[derive(Default)]
pub(super) struct Prefixes {
    search: Searcher,
    /// Each word's longest prefix that is a word too.
    shorter: HashMap<WordId, Option<Prefix>>,
}

impl Prefixes {
    /// Appends the matches at the start of `longest` that have more than `covered` bytes, the shorter
    /// first. Words that `is_wanted` refuses must stay refused, and are never visited again.
    pub(super) fn list(
        &mut self,
        (view, text): (View<'_>, &[u8]),
        longest: Found,
        covered: usize,
        mut is_wanted: impl FnMut(WordId) -> bool,
        out: &mut Vec<Found>,
    ) {
        if !self.shorter.contains_key(&longest.word) {
            self.learn(view, text, longest);
        }
        let first = out.len();
        if is_wanted(longest.word) {
            out.push(longest);
        }
        let mut last_wanted = longest.word;
        while let Some(prefix) = self.shorter[&last_wanted]
            && prefix.len as usize > covered
        {
            if is_wanted(prefix.word) {
                out.push(Found { start: longest.start, len: prefix.len, word: prefix.word });
                last_wanted = prefix.word;
            } else {
                self.shorter.insert(last_wanted, self.shorter[&prefix.word]);
            }
        }
        out[first..].reverse();
    }

    fn learn(&mut self, view: View<'_>, text: &[u8], longest: Found) {
        let Self { search, shorter } = self;
        let first = longest.start.saturating_sub(Boundary::CONTEXT);
        let around = &text[first..text.len().min(longest.end() + Boundary::CONTEXT)];
        let start = longest.start - first;
        let mut previous = None;
        search.begin(view, SearchMode::All);
        let _ = search.run(view, around, start..start + 1, &mut |batch| {
            // The end of the slice can make a longer word look whole.
            for found in batch.iter().filter(|found| found.len <= longest.len) {
                shorter.entry(found.word).or_insert(previous);
                previous = Some(Prefix { word: found.word, len: found.len });
            }
            ControlFlow::Continue(())
        });
    }
}
