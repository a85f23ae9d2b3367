//! Applies pending updates to the current generation.

use std::sync::Arc;

use smallvec::SmallVec;

use super::generation::{Band, Index};
use super::policy::{Usage, Used};
use super::view::Snapshot;
use crate::engine::table::{Column, RowId};
use crate::engine::words::{Action, Change, Pending, Version, WordId};

/// Updates are prefetched in groups of this many, so that their cache misses overlap.
const GROUP: usize = 32;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Outcome {
    Unchanged,
    Added,
    /// A present word got another value.
    Revalued,
    Deleted,
}

/// A change, and where its key enters the table.
struct Located<'a> {
    change: Change<'a>,
    band: &'a Band,
    column: Column,
}

/// A clone may only serve to build the next generation, which needs no lock.
#[derive(Clone)]
pub(crate) struct Writer {
    pub(super) index: Arc<Index>,
    pub(super) version: Version,
    free_row: RowId,
    pub(super) usage: Usage,
    /// The records deleted since a rebuild last looked, while one runs beside this writer.
    pub(super) deleted: Option<Vec<WordId>>,
    pub(in crate::engine) max_units: usize,
}

impl Writer {
    pub(super) fn of_empty(index: Index, usage: Usage, max_units: usize) -> Self {
        Self {
            index: Arc::new(index),
            version: Version::default(),
            free_row: RowId(0),
            usage,
            deleted: None,
            max_units,
        }
    }

    #[inline]
    pub(crate) fn snapshot(&self) -> Snapshot {
        Snapshot {
            index: Arc::clone(&self.index),
            version: self.version,
            len: self.usage.live().words,
            longest: self.index.longest(),
            free_row: self.free_row,
        }
    }

    #[inline]
    pub(super) fn used(&self) -> Used {
        Used { units: self.version.end.index(), rows: self.free_row.0 as usize }
    }

    /// Whether `pending` can go into this generation.
    #[inline]
    pub(crate) fn has_room_for(&self, pending: &Pending) -> bool {
        pending.adds().words == 0 || self.usage.has_room_for(pending.adds(), self.used())
    }

    /// Tells queries if the plan no longer suits the words, so that they count what it costs them.
    #[inline]
    pub(super) fn check_drift(&self) {
        if self.usage.has_drifted() && !self.index.has_drifted() {
            self.index.note_drift();
        }
    }

    /// Applies updates for which there is room. `each` gets the version before and the outcome of every one.
    pub(super) fn change_all(&mut self, pending: &Pending, mut each: impl FnMut(Version, Outcome)) {
        let index = Arc::clone(&self.index);
        let mut changes = pending.changes();
        let mut group: SmallVec<[Located<'_>; GROUP]> = SmallVec::new();
        loop {
            group.clear();
            for change in changes.by_ref().take(GROUP) {
                let band = index.band_for(change.key.len());
                let column = band.column(change.key);
                band.init.view().prefetch(column);
                if change.action != Action::Delete {
                    index.prefetch_filters(change.key);
                }
                group.push(Located { change, band, column });
            }
            if group.len() > 1 {
                let paths =
                    group.iter().map(|it| (it.band.init.view().cell(it.column), it.change.key.bytes()));
                index.table.view().prefetch_paths(paths, index.words.view());
            }
            for located in &group {
                let before = self.version;
                each(before, self.change(&index, located));
            }
            if group.len() < GROUP {
                return;
            }
        }
    }

    #[inline]
    fn change(&mut self, index: &Index, located: &Located<'_>) -> Outcome {
        let Located { change, band, column } = located;
        let rows = index.table.view();
        let records = index.words.view();
        let first = match change.action {
            Action::Delete => band.init.view().cell(*column),
            Action::Add | Action::Set => band.init.view().claim(*column),
        };
        let place = rows.locate(first, change.key, records);
        let present = place.newest().filter(|&word| records.is_live(word, self.version));
        let outcome = match (change.action, present) {
            (Action::Delete, Some(word)) => {
                self.delete(index, word);
                return Outcome::Deleted;
            }
            (Action::Set, Some(word)) if records.value(word) != change.value => {
                self.delete(index, word);
                Outcome::Revalued
            }
            (Action::Add | Action::Set, None) => Outcome::Added,
            _ => return Outcome::Unchanged,
        };

        let word = index.words.append(change, place.newest(), &mut self.version);
        let is_new_key = place.newest().is_none();
        index.admit(change.key, word, is_new_key);
        rows.insert(&place, change.key.bytes(), word, records, &mut self.free_row);
        self.usage.add(change.key.len(), records.rebuilt_units(word), is_new_key);
        outcome
    }

    #[inline]
    fn delete(&mut self, index: &Index, word: WordId) {
        let records = index.words.view();
        index.words.delete(word, &mut self.version);
        self.usage.remove(records.len(word), records.rebuilt_units(word));
        if let Some(deleted) = &mut self.deleted {
            deleted.push(word);
        }
    }
}
