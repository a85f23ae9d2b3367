//! Applies pending updates to the current generation, and builds the next one when it is due.

use std::sync::{Arc, Weak};

use smallvec::SmallVec;

use super::generation::{Band, Index, Inherited, Layout, Rebuilder};
use super::policy::{self, Load, Replans, Room};
use super::view::Snapshot;
use crate::Error;
use crate::engine::plan::Plan;
use crate::engine::plan::Sample;
use crate::engine::plan::Settings;
use crate::engine::plan::tuning::SAMPLED_WORDS;
use crate::engine::prefilter::{BUCKETS, LONG_LENGTH};
use crate::engine::table::{Column, RowId};
use crate::engine::words::{Action, Change, Histogram, LONG, MAX_UNITS, Pending, UNIT, Version, WordId};

/// Updates are prefetched in groups of this many, so that their cache misses overlap.
const GROUP: usize = 32;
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

/// A change, and where its key enters the table.
struct Located<'a> {
    change: Change<'a>,
    band: &'a Band,
    column: Column,
}

/// A clone may only serve to build a [`Writer::successor`], which needs no lock.
#[derive(Clone)]
pub(crate) struct Writer {
    index: Arc<Index>,
    version: Version,
    free_row: RowId,
    live: Histogram,
    /// What this generation was sized for.
    planned: Histogram,
    room: Room,
    load: Load,
    pass_loads: Vec<Load>,
    level_loads: Vec<Load>,
    pub(in crate::engine) max_units: usize,
}

impl Writer {
    /// Without `rebuilder`, what queries lose is made good only by [`Self::tidy`].
    pub(crate) fn new(settings: Settings, rebuilder: Option<Weak<dyn Rebuilder>>) -> Self {
        let inherited = Inherited { settings, rebuilder, replans: Replans::default() };
        Self::sized_for(inherited, &Histogram::default(), Sample::default(), MAX_UNITS)
            .expect("there is memory for an empty dictionary")
    }

    fn sized_for(
        mut inherited: Inherited,
        histogram: &Histogram,
        sample: Sample,
        max_units: usize,
    ) -> Result<Self, Error> {
        if inherited.rebuilder.is_none() {
            inherited.replans = Replans::NEVER_EAGER;
        }
        let plan = Plan::new(&inherited.settings, histogram, &sample.statistics());
        let mut room = Room::for_words(histogram);
        room.units = room.units.min(max_units);
        let level_loads = plan.levels().iter().map(|level| Load::planned(level.words)).collect();
        let index = Index::new(inherited, plan, histogram, room)?;
        Ok(Self {
            pass_loads: index.passes.iter().map(|pass| Load::planned(pass.plan.words)).collect(),
            level_loads,
            load: Load::planned(histogram.words),
            index: Arc::new(index),
            version: Version::default(),
            free_row: RowId(0),
            live: Histogram::default(),
            planned: *histogram,
            room,
            max_units,
        })
    }

    #[inline]
    pub(crate) fn snapshot(&self) -> Snapshot {
        Snapshot {
            index: Arc::clone(&self.index),
            version: self.version,
            len: self.live.words,
            longest: self.index.longest(),
            free_row: self.free_row,
        }
    }

    /// Whether neither has changed since one was cloned from the other.
    pub(crate) fn is_same_as(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.index, &other.index) && self.version == other.version
    }

    /// Applies and clears `pending`: all of it or, with an error, none.
    ///
    /// `each` gets the version before and the outcome of every update. Those versions are valid with the
    /// next snapshot.
    pub(crate) fn apply(
        &mut self,
        pending: &mut Pending,
        each: impl FnMut(Version, Outcome),
    ) -> Result<(), Error> {
        let room = self.make_room(pending);
        if room.is_ok() {
            self.change_all(pending, each);
            if !self.index.has_drifted() && self.has_drifted() {
                self.index.note_drift();
            }
        }
        pending.clear();
        room
    }

    /// After this, applying `pending` neither fails nor starts a generation.
    #[inline]
    pub(crate) fn make_room(&mut self, pending: &Pending) -> Result<(), Error> {
        let adds = pending.adds();
        if adds.words > 0
            && (policy::has_doubled(&self.planned, &self.live, adds) || !self.has_room_for(adds))
        {
            *self = self.rebuilt(pending, Replans::default())?;
        }
        Ok(())
    }

    /// Starts the next generation if it is due, and says whether it did.
    #[inline]
    pub(crate) fn tidy(&mut self) -> bool {
        let Some(next) = self.successor() else { return false };
        *self = next;
        true
    }

    /// The next generation, if this one takes too much memory or time and there is memory for another.
    #[inline]
    pub(crate) fn successor(&self) -> Option<Self> {
        let used_units = self.version.end.index();
        let replans = if policy::is_bloated(used_units, self.planned.units, self.live.units) {
            Replans::default()
        } else if self.index.waste().pays_for_rebuild(used_units) {
            self.index.replans.next()
        } else {
            return None;
        };
        self.rebuilt(&Pending::default(), replans).ok()
    }

    fn has_room_for(&self, adds: &Histogram) -> bool {
        let fits = |load: &Load, more: usize| load.keys + more <= self.room.keys(load.planned);
        for (load, pass) in self.pass_loads.iter().zip(&self.index.passes) {
            let lengths = pass.plan.shortest..=pass.plan.longest.min(LONG);
            if !fits(load, adds.words) && !fits(load, adds.by_length[lengths].iter().sum()) {
                return false;
            }
        }
        fits(&self.load, adds.words)
            && self.version.end.index() + adds.units_at_most() <= self.index.words.capacity()
            && self.free_row.0 as usize + adds.words <= self.index.table.capacity()
    }

    fn has_drifted(&self) -> bool {
        if matches!(self.index.layout, Layout::BandedScan) {
            // A bucket's worth of words in a pass cost as much as one.
            return self.pass_loads.iter().any(|load| load.has_drifted(BUCKETS));
        }
        self.load.has_drifted(0)
            || self.live.shortest() != self.planned.shortest()
            || self.pass_loads.iter().any(|load| load.has_drifted(0))
            || self.level_loads.iter().any(|load| load.has_drifted(BUCKETS))
    }

    /// A generation with the live words and room for `incoming`. Every counter starts over.
    #[inline(never)]
    fn rebuilt(&self, incoming: &Pending, replans: Replans) -> Result<Self, Error> {
        let needed = self.live.units + incoming.adds().units_at_most();
        if needed > self.max_units {
            let bytes = |units: usize| units as u64 * UNIT as u64;
            return Err(Error::DictionaryFull { bytes: bytes(needed), limit: bytes(self.max_units) });
        }
        let histogram = self.live.plus(incoming.adds());
        let sample = self.sample(incoming, 1 + histogram.words / SAMPLED_WORDS);
        let inherited = Inherited {
            settings: self.index.settings.clone(),
            rebuilder: self.index.rebuilder.clone(),
            replans,
        };
        let mut next = Self::sized_for(inherited, &histogram, sample, self.max_units)?;

        let records = self.index.words.view();
        let mut copies = Pending::default();
        for word in records.live(self.version) {
            copies.push_copy(records, word)?;
            if copies.bytes() >= COPY_BYTES {
                next.change_all(&copies, |_, _| {});
                copies.clear();
            }
        }
        next.change_all(&copies, |_, _| {});
        Ok(next)
    }

    /// Every `step`th word, present or incoming.
    fn sample(&self, incoming: &Pending, step: usize) -> Sample {
        let boundary = &self.index.settings.boundary;
        let records = self.index.words.view();
        let mut sample = Sample::default();
        let mut head = Vec::new();
        for word in records.live(self.version).step_by(step) {
            let len = records.len(word);
            head.clear();
            head.extend((0..len.min(LONG_LENGTH)).map(|at| records.byte(word, at)));
            sample.add(&head, len, boundary);
        }
        for change in incoming.changes().filter(|change| change.action != Action::Delete).step_by(step) {
            let key = change.key.bytes();
            sample.add(&key[..key.len().min(LONG_LENGTH)], key.len(), boundary);
        }
        sample
    }

    fn change_all(&mut self, pending: &Pending, mut each: impl FnMut(Version, Outcome)) {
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
        self.live.add(change.key.len(), records.rebuilt_units(word));
        self.update_loads(index, change.key.len(), |load| {
            load.keys += usize::from(is_new_key);
            load.live += 1;
        });
        outcome
    }

    #[inline]
    fn delete(&mut self, index: &Index, word: WordId) {
        let records = index.words.view();
        index.words.delete(word, &mut self.version);
        self.live.remove(records.len(word), records.rebuilt_units(word));
        self.update_loads(index, records.len(word), |load| load.live -= 1);
    }

    /// Updates the loads that a word of this length counts in.
    #[inline]
    fn update_loads(&mut self, index: &Index, length: usize, update: impl Fn(&mut Load)) {
        update(&mut self.load);
        if let Some(load) = self.pass_loads.get_mut(index.pass_number(length)) {
            update(load);
        }
        if let Layout::HashProbe(filters) = &index.layout
            && let Some(number) = filters.lengths.level_number(length)
        {
            update(&mut self.level_loads[number]);
        }
    }
}
