//! What every matcher hands its matches to, so that none saves work by only counting.

use std::hint::black_box;
use std::ops::Range;

use crate::cases::{Case, Question};

/// Counts a match that the caller has been shown.
#[inline(always)]
pub fn hand_over(found: Range<usize>) -> usize {
    black_box(found.start);
    black_box(found.end);
    1
}

/// Does for a peer what it cannot do by itself: it tests boundaries, and drops repeats.
pub struct Tally {
    whole_words: bool,
    /// For distinct matches, the number of the last text that each word was in.
    last_text: Vec<u32>,
    texts: u32,
    count: usize,
}

impl Tally {
    pub fn new(case: &Case) -> Self {
        let tracked = if case.question == Question::Distinct { case.words.len() } else { 0 };
        Self { whole_words: case.whole_words, last_text: vec![0; tracked], texts: 1, count: 0 }
    }

    #[inline(always)]
    pub fn offer(&mut self, text: &str, word: usize, found: Range<usize>) {
        let is_in_word = |c: Option<char>| c.is_some_and(|c| c == '_' || c.is_alphanumeric());
        if self.whole_words
            && (is_in_word(text[..found.start].chars().next_back())
                || is_in_word(text[found.end..].chars().next()))
        {
            return;
        }
        if let Some(last_text) = self.last_text.get_mut(word) {
            if *last_text == self.texts {
                return;
            }
            *last_text = self.texts;
        }
        self.count += hand_over(found);
    }

    /// Ends a text, and returns its matches.
    #[inline(always)]
    pub fn finish(&mut self) -> usize {
        self.texts += 1;
        std::mem::take(&mut self.count)
    }
}
