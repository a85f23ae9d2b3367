//! Applies pending updates to the current generation, and builds the next one when it is due.

use std::sync::Arc;

use smallvec::SmallVec;

use super::repeats::{SAMPLED_WORDS, Sample};
use super::{Index, Settings, Snapshot, plan};
use crate::Error;
use crate::engine::table::{Cell, ROW_BYTES, RowId, Table};
use crate::engine::words::{Action, Census, Change, LONG, MAX_UNITS, Pending, UNIT, Version, WordId, Words};

/// Updates are prefetched in groups of this many, so that their cache misses overlap.
const GROUP: usize = 32;
/// Room that even an empty dictionary has, so that small ones are not rebuilt all the time.
const SPARE_UNITS: usize = 512;
/// A rebuild copies words through a buffer of this size, which stays in the cache.
const COPY_BYTES: usize = 32 << 10;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Outcome {
    Unchanged,
    Added,
    /// A present word got another value.
    Revalued,
    Deleted,
}

pub(crate) struct Writer {
    index: Arc<Index>,
    version: Version,
    free_row: RowId,
    live: Census,
    /// The different keys, live or not, that each band has taken.
    band_loads: Vec<usize>,
    longest: usize,
    /// What this generation was sized for.
    planned_units: usize,
    pub(crate) max_units: usize,
}

impl Writer {
    pub(crate) fn new(settings: Settings) -> Self {
        Self::sized_for(settings, &Census::default(), Sample::default(), MAX_UNITS)
    }

    fn sized_for(settings: Settings, census: &Census, sample: Sample, max_units: usize) -> Self {
        let plans = plan::plan(census, &sample.repeats(), settings.cpu.kernel());
        let words = Words::new((2 * census.units_at_most() + SPARE_UNITS).min(max_units), census.units);
        let table = Table::new(2 * census.words + SPARE_UNITS / 4, census.words);
        Self {
            band_loads: vec![0; plans.len()],
            index: Arc::new(Index::new(settings, plans, words, table)),
            version: Version::default(),
            free_row: RowId(0),
            live: Census::default(),
            longest: 0,
            planned_units: census.units,
            max_units,
        }
    }

    pub(crate) fn snapshot(&self) -> Snapshot {
        Snapshot {
            index: Arc::clone(&self.index),
            version: self.version,
            len: self.live.words,
            longest: self.longest,
            used_bytes: self.version.end.index() * UNIT + self.free_row.0 as usize * ROW_BYTES,
        }
    }

    /// Applies and clears `pending`: all of it or, with an error, none.
    ///
    /// The result is the dictionary after the last update. `each` gets the version before and the
    /// outcome of every update, and those versions are valid with the result's index.
    pub(crate) fn apply(
        &mut self,
        pending: &mut Pending,
        each: impl FnMut(Version, Outcome),
    ) -> Result<Snapshot, Error> {
        let room = self.make_room(pending);
        if room.is_ok() {
            self.change_all(pending, each);
        }
        pending.clear();
        room.map(|()| self.snapshot())
    }

    /// After this, applying `pending` neither fails nor starts a generation.
    #[inline]
    pub(crate) fn make_room(&mut self, pending: &mut Pending) -> Result<(), Error> {
        if self.has_room_for(pending.adds()) { Ok(()) } else { self.rebuild(pending) }
    }

    /// Rebuilds if deleted words take too much memory or time, and says whether it did.
    pub(crate) fn tidy(&mut self) -> bool {
        let footprint = self.version.end.index().max(self.planned_units / 2);
        let due = footprint > 2 * self.live.units + SPARE_UNITS / 2 || self.snapshot().wastes_time();
        due && self.rebuild(&mut Pending::default()).is_ok()
    }

    fn has_room_for(&self, adds: &Census) -> bool {
        let index = &*self.index;
        let mut loads: SmallVec<[usize; LONG]> = SmallVec::from_slice(&self.band_loads);
        for (length, words) in adds.by_length.iter().enumerate() {
            loads[index.band_number(length)] += words;
        }
        self.version.end.index() + adds.units_at_most() <= index.words.capacity()
            && self.free_row.0 as usize + adds.words <= index.table.capacity()
            && index.bands.iter().zip(loads).all(|(band, load)| load <= band.plan.capacity)
    }

    /// Starts a generation with the live words and room for `incoming`. Every counter starts over.
    fn rebuild(&mut self, incoming: &mut Pending) -> Result<(), Error> {
        let needed = self.live.units + incoming.adds().units_at_most();
        if needed > self.max_units {
            let bytes = |units: usize| units as u64 * UNIT as u64;
            return Err(Error::DictionaryFull { bytes: bytes(needed), limit: bytes(self.max_units) });
        }
        let census = self.live.plus(incoming.adds());
        let sample = self.sample(incoming, 1 + census.words / SAMPLED_WORDS);
        let mut next = Self::sized_for(self.index.settings.clone(), &census, sample, self.max_units);

        let (records, mut copies) = (self.index.words.view(), Pending::default());
        for word in records.live(self.version) {
            copies.push_copy(records, word);
            if copies.bytes() >= COPY_BYTES {
                next.change_all(&mut copies, |_, _| {});
                copies.clear();
            }
        }
        next.change_all(&mut copies, |_, _| {});
        *self = next;
        Ok(())
    }

    fn sample(&self, incoming: &mut Pending, step: usize) -> Sample {
        let (mut sample, mut key) = (Sample::default(), Vec::new());
        let records = self.index.words.view();
        for word in records.live(self.version).step_by(step) {
            key.clear();
            records.write_key(word, &mut key);
            sample.add(&key);
        }
        incoming.read(|changes| {
            let adds = changes.filter(|change| change.action != Action::Delete);
            adds.step_by(step).for_each(|change| sample.add(change.key.bytes()));
        });
        sample
    }

    fn change_all(&mut self, pending: &mut Pending, mut each: impl FnMut(Version, Outcome)) {
        let index = Arc::clone(&self.index);
        let (rows, records) = (index.table.view(), index.words.view());
        pending.read(|mut changes| {
            let mut group: SmallVec<[_; GROUP]> = SmallVec::new();
            loop {
                group.clear();
                for change in changes.by_ref().take(GROUP) {
                    let band = &index.bands[index.band_number(change.key.len())];
                    let column = band.init.view().column(change.key.key(0));
                    band.init.view().prefetch(column);
                    if change.action != Action::Delete {
                        band.hashed.view().prefetch(change.key);
                    }
                    group.push((change, band.init.view().cell(column)));
                }
                if group.is_empty() {
                    break;
                }
                rows.prefetch_paths(
                    group.iter().map(|(change, first)| (*first, change.key.bytes())),
                    records,
                );
                for (change, first) in &group {
                    let before = self.version;
                    each(before, self.change(&index, change, *first));
                }
            }
        });
    }

    #[inline]
    fn change(&mut self, index: &Index, change: &Change<'_>, first: Cell<'_>) -> Outcome {
        let (rows, records) = (index.table.view(), index.words.view());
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
        let number = index.band_number(change.key.len());
        if place.newest().is_none() {
            self.band_loads[number] += 1;
            index.note_margin(change.key.bytes());
            index.bands[number].hashed.view().insert(change.key);
        }
        index.bands[number].few.insert(change.key.bytes(), word);
        rows.insert(&place, change.key.bytes(), word, records, &mut self.free_row);
        self.live.add(change.key.len(), records.rebuilt_units(word));
        self.longest = self.longest.max(change.key.len());
        outcome
    }

    #[inline]
    fn delete(&mut self, index: &Index, word: WordId) {
        let records = index.words.view();
        index.words.delete(word, &mut self.version);
        self.live.remove(records.len(word), records.rebuilt_units(word));
    }
}
