//! Double-array tries, which are asked at every character for the words that start there.

use crate::cases::{Case, Question};
use crate::matchers::Counter;
use crate::tally::{Tally, hand_over};

/// A word's number in the list, and its length.
type Prefix = (usize, usize);

trait Trie: Sized {
    fn build(words: &[String]) -> Option<Self>;
    /// The shortest first.
    fn prefixes_of<'a>(&'a self, text: &'a str) -> impl Iterator<Item = Prefix>;
}

impl Trie for yada::DoubleArray<Vec<u8>> {
    fn build(words: &[String]) -> Option<Self> {
        let mut numbered = Vec::from_iter(words.iter().zip(0..));
        numbered.sort_unstable();
        Self::new(yada::builder::DoubleArrayBuilder::build(&numbered).ok()?).ok()
    }

    fn prefixes_of<'a>(&'a self, text: &'a str) -> impl Iterator<Item = Prefix> {
        self.common_prefix_search(text).map(|(number, len)| (number as usize, len))
    }
}

impl Trie for cedarwood::Cedar {
    fn build(words: &[String]) -> Option<Self> {
        let mut cedar = Self::new();
        for (word, number) in words.iter().zip(0..) {
            cedar.update(word, number).ok()?;
        }
        Some(cedar)
    }

    fn prefixes_of<'a>(&'a self, text: &'a str) -> impl Iterator<Item = Prefix> {
        self.common_prefix_iter(text).map(|(number, last_byte)| (number as usize, last_byte + 1))
    }
}

/// It counts characters, so the words' lengths in bytes stand beside it.
struct Crawdad {
    trie: crawdad::Trie,
    lengths: Vec<u16>,
}

impl Trie for Crawdad {
    fn build(words: &[String]) -> Option<Self> {
        let lengths = words.iter().map(|word| word.len().try_into().ok()).collect::<Option<_>>()?;
        Some(Self { trie: crawdad::Trie::from_records(words.iter().zip(0..)).ok()?, lengths })
    }

    fn prefixes_of<'a>(&'a self, text: &'a str) -> impl Iterator<Item = Prefix> {
        let numbers = self.trie.common_prefix_search(text.chars()).map(|(number, _)| number as usize);
        numbers.map(|number| (number, usize::from(self.lengths[number])))
    }
}

pub fn all(case: &Case) -> [(&'static str, Option<Counter<'_>>); 3] {
    [
        ("yada", counter::<yada::DoubleArray<Vec<u8>>>(case)),
        ("cedarwood", counter::<cedarwood::Cedar>(case)),
        ("crawdad", counter::<Crawdad>(case)),
    ]
}

fn counter<T: Trie + 'static>(case: &Case) -> Option<Counter<'_>> {
    let (trie, mut tally) = (T::build(&case.words)?, Tally::new(case));
    Some(Box::new(move |text| {
        let mut starts = text.char_indices().map(|(start, _)| start);
        match case.question {
            Question::IsMatch => {
                usize::from(starts.any(|start| trie.prefixes_of(&text[start..]).next().is_some()))
            }
            Question::Longest => count_longest(&trie, text),
            Question::All | Question::Distinct => {
                for start in starts {
                    for (word, len) in trie.prefixes_of(&text[start..]) {
                        tally.offer(text, word, start..start + len);
                    }
                }
                tally.finish()
            }
        }
    }))
}

fn count_longest(trie: &impl Trie, text: &str) -> usize {
    let (mut count, mut start) = (0, 0);
    while let Some(first) = text[start..].chars().next() {
        match trie.prefixes_of(&text[start..]).last() {
            Some((_, len)) => {
                count += hand_over(start..start + len);
                start += len;
            }
            None => start += first.len_utf8(),
        }
    }
    count
}
