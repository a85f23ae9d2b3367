//! The matches of every row of a batch.

use pyo3::prelude::*;
use wordsieve::{MatchKind, Snapshot};

use super::texts::Texts;
use crate::objects::STEPS_BETWEEN_SIGNALS;
use crate::store::Hit;
use crate::strings::Strings;

/// What the workers collect of each match.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Collect {
    Ranges,
    Words,
    Both,
}

#[derive(Default)]
struct TaskMatches {
    /// For each row, the number of the task's matches up to its end.
    row_ends: Vec<usize>,
    hits: Vec<Hit>,
    words: Strings,
}

impl TaskMatches {
    fn matches(&self) -> usize {
        self.row_ends.last().copied().unwrap_or(0)
    }

    fn hits_of(&self, row: usize) -> &[Hit] {
        let start = row.checked_sub(1).map_or(0, |before| self.row_ends[before]);
        &self.hits[start..self.row_ends[row]]
    }
}

pub struct BatchMatches(Vec<TaskMatches>);

impl BatchMatches {
    pub fn search(
        py: Python<'_>,
        snapshot: Snapshot,
        texts: &Texts,
        kind: MatchKind,
        collect: Collect,
    ) -> PyResult<Self> {
        let tasks = texts.answer(py, move |task: &mut TaskMatches, row, cancel| {
            let mut matches = task.matches();
            let _ = snapshot.try_for_each(kind, row.unwrap_or_default(), |found| {
                matches += 1;
                if collect != Collect::Ranges {
                    task.words.push_with(|bytes| found.write_word(bytes));
                }
                if collect != Collect::Words {
                    task.hits.push(Hit::from(found));
                }
                cancel.flow()
            });
            task.row_ends.push(matches);
        })?;
        Ok(Self(tasks))
    }

    /// The hits of each row. They must have been kept.
    pub fn rows(&self) -> impl Iterator<Item = &[Hit]> {
        self.0.iter().flat_map(|task| (0..task.row_ends.len()).map(|row| task.hits_of(row)))
    }

    /// All hits in order, whatever their rows, in runs that are short enough to wait for after Ctrl-C.
    pub fn hits_in_chunks(&self) -> impl Iterator<Item = &[Hit]> {
        self.0.iter().flat_map(|task| task.hits.chunks(STEPS_BETWEEN_SIGNALS))
    }

    pub fn words(&self, py: Python<'_>) -> PyResult<Strings> {
        Strings::join(py, self.0.iter().map(|task| &task.words))
    }

    /// Where each row's matches start among all, and where the last row's end.
    pub fn offsets(&self) -> Vec<i64> {
        let rows: usize = self.0.iter().map(|task| task.row_ends.len()).sum();
        let mut offsets = Vec::with_capacity(rows + 1);
        offsets.push(0);
        let mut before = 0;
        for task in &self.0 {
            offsets.extend(task.row_ends.iter().map(|end| (before + end) as i64));
            before += task.matches();
        }
        offsets
    }
}
