//! Builds the next generation: at once, or beside the writer with a replay of what came meanwhile.

use std::sync::{Arc, Weak};

use super::generation::{Index, Inherited, Rebuilder};
use super::policy::{Load, Reason, Replans, Room, Usage};
use super::writer::{Outcome, Writer};
use crate::Error;
use crate::engine::plan::{Plan, Sample, Settings, TableStrategy};
use crate::engine::prefilter::BUCKETS;
use crate::engine::words::{Action, Histogram, LONG, MAX_UNITS, Pending, UNIT, Version, WordId};

/// A rebuild copies words through a buffer of this size, which stays in the cache.
const COPY_BYTES: usize = 32 << 10;

#[cfg(test)]
thread_local! {
    /// The storage that rebuilds on this thread have copied.
    pub(in crate::engine) static COPIED_UNITS: std::cell::Cell<usize> = const { std::cell::Cell::new(0) };
}

impl Writer {
    /// Without `rebuilder`, what queries lose is made good only by [`Self::tidy`].
    pub(crate) fn new(settings: Settings, rebuilder: Option<Weak<dyn Rebuilder>>) -> Self {
        let inherited = Inherited { settings, rebuilder, replans: Replans::default() };
        Self::planned_for(inherited, Sample::of(&Histogram::default()), MAX_UNITS)
            .expect("there is memory for an empty dictionary")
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
        self.make_room(pending).inspect_err(|_| pending.clear())?;
        self.apply_in_room(pending, each);
        Ok(())
    }

    /// [`Self::apply`] for updates that there is room for.
    pub(crate) fn apply_in_room(&mut self, pending: &mut Pending, each: impl FnMut(Version, Outcome)) {
        self.change_all(pending, each);
        self.check_drift();
        pending.clear();
    }

    /// After this, applying `pending` neither fails nor starts a generation.
    #[inline]
    pub(crate) fn make_room(&mut self, pending: &Pending) -> Result<(), Error> {
        if !self.has_room_for(pending) {
            *self = self.rebuilt(pending, Reason::Room)?;
        }
        Ok(())
    }

    /// Starts the next generation if it is due and there is memory for it, and says whether it did.
    #[inline]
    pub(crate) fn tidy(&mut self) -> bool {
        let Some(reason) = self.usage.rebuild_reason(self.used(), self.index.waste(), false) else {
            return false;
        };
        self.rebuilt(&Pending::default(), reason).map(|next| *self = next).is_ok()
    }

    /// Whether a rebuild is too long for an update to wait for.
    #[inline]
    pub(crate) fn is_large(&self) -> bool {
        self.used().is_large()
    }

    /// Whether [`Self::begin_rebuild_if_due`] has a reason.
    #[inline]
    pub(crate) fn is_rebuild_due(&self) -> bool {
        self.usage.rebuild_reason(self.used(), self.index.waste(), true).is_some()
    }

    /// Starts a rebuild that runs beside this writer.
    pub(crate) fn begin_rebuild_if_due(&mut self) -> Option<Rebuild> {
        let reason = self.usage.rebuild_reason(self.used(), self.index.waste(), true)?;
        Some(self.begin_rebuild(reason))
    }

    #[cfg(all(test, loom))]
    pub(crate) fn begin_forced_rebuild(&mut self) -> Option<Rebuild> {
        Some(self.begin_rebuild(Reason::Room))
    }

    fn begin_rebuild(&mut self, reason: Reason) -> Rebuild {
        let source = self.clone();
        self.deleted = Some(Vec::new());
        Rebuild { source, reason, next: None }
    }

    /// What a rebuild has missed since it began or last asked.
    pub(crate) fn take_backlog(&mut self) -> Backlog {
        Backlog { version: self.version, deleted: self.deleted.replace(Vec::new()).unwrap_or_default() }
    }

    /// Replays the last updates into `rebuild`, and goes on in its generation.
    pub(crate) fn finish_rebuild(&mut self, mut rebuild: Rebuild) -> Result<(), Error> {
        assert!(
            Arc::ptr_eq(&self.index, &rebuild.source.index),
            "only this replaces a generation under rebuild"
        );
        let backlog = self.take_backlog();
        self.abandon_rebuild();
        rebuild.catch_up(&backlog)?;
        *self = rebuild.next.expect("catching up builds it");
        self.check_drift();
        Ok(())
    }

    pub(crate) fn abandon_rebuild(&mut self) {
        self.deleted = None;
    }

    fn planned_for(mut inherited: Inherited, sample: Sample, max_units: usize) -> Result<Self, Error> {
        if inherited.rebuilder.is_none() {
            inherited.replans = Replans::NEVER_EAGER;
        }
        let histogram = *sample.histogram();
        let plan = Plan::new(&inherited.settings, sample);
        let mut room = Room::for_words(&histogram);
        room.units = room.units.min(max_units);
        let usage = Usage::new(histogram, room, loads_of(&plan, &histogram));
        Ok(Self::of_empty(Index::new(inherited, plan, &histogram, room)?, usage, max_units))
    }

    /// A generation with the live words and room for `incoming`. Every counter starts over.
    #[inline(never)]
    fn rebuilt(&self, incoming: &Pending, reason: Reason) -> Result<Self, Error> {
        let needed = self.usage.live().units + incoming.adds().units_at_most();
        if needed > self.max_units {
            let bytes = |units: usize| units as u64 * UNIT as u64;
            return Err(Error::DictionaryFull { bytes: bytes(needed), limit: bytes(self.max_units) });
        }
        #[cfg(test)]
        COPIED_UNITS.set(COPIED_UNITS.get() + self.usage.live().units);
        let inherited = Inherited {
            settings: self.index.settings.clone(),
            rebuilder: self.index.rebuilder.clone(),
            replans: self.index.replans.next(reason),
        };
        let mut next = Self::planned_for(inherited, self.sample(incoming), self.max_units)?;
        next.copy_from(&self.index, self.index.words.view().live(self.version), Action::Add)?;
        Ok(next)
    }

    /// Of the words that are present or incoming.
    fn sample(&self, incoming: &Pending) -> Sample {
        let records = self.index.words.view();
        let mut sample = Sample::of(&self.usage.live().plus(incoming.adds()));
        for word in records.live(self.version) {
            sample.offer(records.len(word), |at| records.byte(word, at));
        }
        for change in incoming.changes().filter(|change| change.action != Action::Delete) {
            sample.offer(change.key.len(), |at| change.key.byte(at));
        }
        sample
    }

    /// Adds or deletes the words of these records of an older generation.
    fn copy_from(
        &mut self,
        old: &Index,
        words: impl Iterator<Item = WordId>,
        action: Action,
    ) -> Result<(), Error> {
        let mut copies = Pending::default();
        let mut words = words.peekable();
        while words.peek().is_some() {
            while copies.bytes() < COPY_BYTES
                && let Some(word) = words.next()
            {
                copies.push_copy(action, old.words.view(), word)?;
            }
            self.make_room(&copies)?;
            self.change_all(&copies, |_, _| {});
            copies.clear();
        }
        Ok(())
    }
}

/// The parts of a generation whose speed depends on how many words they hold.
fn loads_of(plan: &Plan, histogram: &Histogram) -> Vec<Load> {
    // In a banded scan, a Teddy bank's worth of words in a pass cost as much as one.
    let slack = if matches!(plan.strategy, TableStrategy::BandedScan) { BUCKETS } else { 0 };
    let mut loads = vec![Load::limited(1..=LONG, histogram.words, slack)];
    for pass in &plan.passes {
        loads.push(Load::limited(pass.shortest..=pass.longest, pass.words, slack));
    }
    if let TableStrategy::HashProbe(probe) = &plan.strategy {
        for (number, level) in probe.levels.iter().enumerate() {
            let longest = probe.levels.get(number + 1).map_or(LONG, |next| next.prefix - 1);
            loads.push(Load::unlimited(level.prefix..=longest, level.words));
        }
    }
    loads
}

/// The updates that a generation has taken since some version.
pub(crate) struct Backlog {
    /// The adds are the records up to this version's end.
    version: Version,
    deleted: Vec<WordId>,
}

/// The next generation, while the writer goes on in the current one.
pub(crate) struct Rebuild {
    /// The writer when the rebuild began. Its version is the one that `next` has reached.
    source: Writer,
    reason: Reason,
    next: Option<Writer>,
}

impl Rebuild {
    /// Copies the words that were live when the rebuild began, unless that is done.
    fn build(&mut self) -> Result<(), Error> {
        if self.next.is_none() {
            self.next = Some(self.source.rebuilt(&Pending::default(), self.reason)?);
        }
        Ok(())
    }

    /// Replays `backlog`, which must follow the last one. Returns about how many updates it held.
    pub(crate) fn catch_up(&mut self, backlog: &Backlog) -> Result<usize, Error> {
        self.build()?;
        let (old, next) = (&self.source.index, self.next.as_mut().expect("it was just built"));
        let records = old.words.view();
        let copied_end = self.source.version.end;
        // A word that was deleted and added again must lose its old record first.
        next.copy_from(
            old,
            backlog.deleted.iter().copied().filter(|&word| word < copied_end),
            Action::Delete,
        )?;
        let added = records.iter(copied_end..backlog.version.end);
        next.copy_from(old, added.filter(|&word| records.is_live(word, backlog.version)), Action::Add)?;
        self.source.version = backlog.version;
        Ok(backlog.deleted.len() + (backlog.version.end.index() - copied_end.index()) / 2)
    }
}
