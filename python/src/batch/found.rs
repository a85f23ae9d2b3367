//! The matches of every row of a batch.

use pyo3::prelude::*;
use wordsieve::{MatchKind, Snapshot};

use super::texts::Texts;
use crate::objects::STEPS_BETWEEN_SIGNALS;
use crate::store::Hit;
use crate::strings::Strings;

/// What the workers keep of each match.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Keep {
    Hits,
    Words,
    Both,
}

#[derive(Default)]
struct Lot {
    /// For each row, the number of the lot's matches up to its end.
    row_ends: Vec<usize>,
    hits: Vec<Hit>,
    words: Strings,
}

impl Lot {
    fn matches(&self) -> usize {
        self.row_ends.last().copied().unwrap_or(0)
    }

    fn hits_of(&self, row: usize) -> &[Hit] {
        let start = row.checked_sub(1).map_or(0, |before| self.row_ends[before]);
        &self.hits[start..self.row_ends[row]]
    }
}

pub struct Found(Vec<Lot>);

impl Found {
    pub fn search(
        py: Python<'_>,
        snapshot: Snapshot,
        texts: &Texts,
        kind: MatchKind,
        keep: Keep,
    ) -> PyResult<Self> {
        let lots = texts.answer(py, move |lot: &mut Lot, row, stop| {
            let mut matches = lot.matches();
            let _ = snapshot.try_for_each(kind, row.unwrap_or_default(), |found| {
                matches += 1;
                if keep != Keep::Hits {
                    lot.words.push_with(|bytes| found.write_word(bytes));
                }
                if keep != Keep::Words {
                    lot.hits.push(Hit::from(found));
                }
                stop.flow()
            });
            lot.row_ends.push(matches);
        })?;
        Ok(Self(lots))
    }

    /// The hits of each row. They must have been kept.
    pub fn rows(&self) -> impl Iterator<Item = &[Hit]> {
        self.0.iter().flat_map(|lot| (0..lot.row_ends.len()).map(|row| lot.hits_of(row)))
    }

    /// All hits in order, whatever their rows, in runs that are short enough to wait for after Ctrl-C.
    pub fn runs_of_hits(&self) -> impl Iterator<Item = &[Hit]> {
        self.0.iter().flat_map(|lot| lot.hits.chunks(STEPS_BETWEEN_SIGNALS))
    }

    pub fn words(&self, py: Python<'_>) -> PyResult<Strings> {
        Strings::join(py, self.0.iter().map(|lot| &lot.words))
    }

    /// Where each row's matches start among all, and where the last row's end.
    pub fn offsets(&self) -> Vec<i64> {
        let rows: usize = self.0.iter().map(|lot| lot.row_ends.len()).sum();
        let mut offsets = Vec::with_capacity(rows + 1);
        offsets.push(0);
        let mut before = 0;
        for lot in &self.0 {
            offsets.extend(lot.row_ends.iter().map(|end| (before + end) as i64));
            before += lot.matches();
        }
        offsets
    }
}
