//! How a wrong answer differs from the right one.

use std::collections::{HashMap, HashSet};
use std::fmt;

use bstr::ByteSlice;
use serde::Serialize;

use super::Script;
use super::answers::Wrong;
use crate::program::input::Excerpt;

const SHOWN_WORDS: usize = 5;
const SHOWN_CHARACTERS: usize = 80;

/// The first few of some words, cut short.
#[derive(Serialize)]
struct Sample {
    count: usize,
    words: Vec<String>,
    #[serde(skip)]
    quoted: String,
}

impl Sample {
    fn new(words: &[&[u8]]) -> Self {
        let shown = || words.iter().take(SHOWN_WORDS);
        Self {
            count: words.len(),
            words: shown().map(|word| word.chars().take(SHOWN_CHARACTERS).collect()).collect(),
            quoted: shown().map(|word| Excerpt(word).to_string()).collect::<Vec<_>>().join(", "),
        }
    }
}

#[derive(Serialize)]
pub(super) struct Difference {
    /// Counted from 1.
    query: usize,
    /// In the work file.
    line: u64,
    missing: Sample,
    /// Words that do not belong, and repeats.
    extra: Sample,
    out_of_order: Sample,
}

fn words(line: &[u8]) -> Vec<&[u8]> {
    if line == b"-1" { Vec::new() } else { line.split(|&byte| byte == b'|').collect() }
}

impl Difference {
    pub(super) fn new(script: &Script, wrong: &Wrong) -> Self {
        let expected = words(script.answer(wrong.query).unwrap_or_default());
        let ranks: HashMap<&[u8], usize> = expected.iter().copied().zip(0..).collect();
        let mut seen = HashSet::new();
        let (right, extra): (Vec<_>, Vec<_>) =
            words(&wrong.line).into_iter().partition(|&word| ranks.contains_key(word) && seen.insert(word));
        let missing: Vec<_> = expected.iter().copied().filter(|word| !seen.contains(word)).collect();
        let order: Vec<_> = right.iter().map(|word| ranks[word]).collect();
        let moved: Vec<_> = misplaced(&order).into_iter().map(|at| right[at]).collect();
        Self {
            query: wrong.query + 1,
            line: script.query_lines[wrong.query].0,
            missing: Sample::new(&missing),
            extra: Sample::new(&extra),
            out_of_order: Sample::new(&moved),
        }
    }
}

/// The fewest positions to take out so that the rest ascends: those outside a longest ascending run.
fn misplaced(ranks: &[usize]) -> Vec<usize> {
    let (mut run_ends, mut previous) = (Vec::<usize>::new(), Vec::new());
    for (at, rank) in ranks.iter().enumerate() {
        let length = run_ends.partition_point(|&end| ranks[end] < *rank);
        previous.push(length.checked_sub(1).map(|shorter| run_ends[shorter]));
        match run_ends.get_mut(length) {
            Some(end) => *end = at,
            None => run_ends.push(at),
        }
    }
    let kept: HashSet<_> = std::iter::successors(run_ends.last().copied(), |&at| previous[at]).collect();
    (0..ranks.len()).filter(|at| !kept.contains(at)).collect()
}

impl fmt::Display for Difference {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "first wrong answer: query {}, on line {} of the work", self.query, self.line)?;
        let kinds =
            [("missing", &self.missing), ("extra", &self.extra), ("out of order", &self.out_of_order)];
        for (kind, sample) in kinds.into_iter().filter(|(_, sample)| sample.count > 0) {
            write!(f, "\n  {kind}: {}", sample.quoted)?;
            if sample.count > SHOWN_WORDS {
                write!(f, " and {} more", sample.count - SHOWN_WORDS)?;
            }
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::misplaced;

    #[test]
    fn only_the_word_that_moved_is_out_of_order() {
        assert_eq!(misplaced(&[4, 0, 1, 2, 3]), [0]);
        assert_eq!(misplaced(&[1, 2, 3, 4, 0]), [4]);
        assert_eq!(misplaced(&[0, 2, 5]), [0; 0]);
    }
}
