//! Keeps the dictionaries in memory in step with the store.

use std::sync::Arc;
use std::time::{Duration, Instant};

use super::published::Published;
use crate::program::server::log::limited;
use crate::program::server::state::{Catalog, Change, apply};
use crate::program::server::store::{Busy, Failure, Intent, Store, Unseen};

/// How often a store that refuses commits is tried again, whether or not clients ask.
const PROBE_EVERY: Duration = Duration::from_secs(2);

pub(crate) struct Replica {
    store: Option<Box<dyn Store>>,
    published: Arc<Published>,
    /// Commits that the store has handed over, and for which there was no memory yet.
    backlog: Vec<Change>,
    /// `None` while commits succeed.
    next_probe: Option<Instant>,
}

impl Replica {
    pub(crate) fn new(store: Option<Box<dyn Store>>, catalog: Catalog) -> Self {
        let health = store.as_ref().map(|store| store.health()).unwrap_or_default();
        Self {
            store,
            published: Arc::new(Published::new(catalog, health)),
            backlog: Vec::new(),
            next_probe: None,
        }
    }

    pub(crate) fn published(&self) -> &Arc<Published> {
        &self.published
    }

    pub(crate) fn catalog(&self) -> Catalog {
        Catalog::clone(&self.published.catalog.load())
    }

    fn publish(&self, catalog: Catalog) {
        self.published.catalog.store(Arc::new(catalog));
    }

    pub(super) fn is_behind(&self) -> bool {
        let health = self.store.as_ref().map(|store| store.health()).unwrap_or_default();
        health.newest_version > health.version
    }

    /// Applies all that was committed before the call. After [`Intent::Write`], call [`Self::commit`].
    pub(super) fn catch_up(&mut self, intent: Intent) -> anyhow::Result<()> {
        let asked = Instant::now();
        let result = self.follow(intent);
        let Some(store) = &mut self.store else { return result };
        if result.is_err() {
            store.release();
        }
        if result.as_ref().is_err_and(anyhow::Error::is::<Busy>) {
            return result;
        }
        let mut status = self.published.status.lock();
        let was_reachable = std::mem::replace(&mut status.is_reachable, result.is_ok());
        status.health = store.health();
        if result.is_ok() {
            status.current_at = asked;
        }
        drop(status);
        match &result {
            Ok(()) if !was_reachable => limited!(info, "in step with the store again"),
            Err(error) if was_reachable => limited!(error, "queries go on from the last state: {error:#}"),
            _ => {}
        }
        result
    }

    /// As [`Self::catch_up`] for a write, but waits for however long other servers' commits take.
    pub(crate) fn wait_for_lock(&mut self) -> anyhow::Result<()> {
        loop {
            match self.catch_up(Intent::Write) {
                Err(error) if error.is::<Busy>() => limited!(info, "waiting for another server's commit"),
                result => return result,
            }
        }
    }

    fn follow(&mut self, intent: Intent) -> anyhow::Result<()> {
        self.apply_backlog()?;
        while let Some(store) = &mut self.store {
            match store.fetch(intent)? {
                Unseen::None => break,
                Unseen::Changes { changes, is_all } => {
                    self.backlog = changes;
                    self.apply_backlog()?;
                    if is_all {
                        break;
                    }
                }
                Unseen::Everything(catalog) => {
                    self.publish(catalog);
                    self.published.status.lock().reloads += 1;
                    if intent == Intent::Read {
                        break;
                    }
                }
            }
        }
        Ok(())
    }

    fn apply_backlog(&mut self) -> Result<(), crate::Error> {
        if !self.backlog.is_empty() {
            let applied = apply(&self.catalog(), &self.backlog, &[], || Ok::<_, crate::Error>(()))?;
            self.publish(applied.last);
            self.backlog = Vec::new();
        }
        Ok(())
    }

    /// Makes `changes` durable and then visible, and gives up the write lock. Returns the catalogs after
    /// as many changes as each of `marks` says.
    pub(crate) fn commit(&mut self, changes: &[Change], marks: &[usize]) -> Result<Vec<Catalog>, Failure> {
        let applied = apply(&self.catalog(), changes, marks, || match &mut self.store {
            Some(store) if changes.is_empty() => store.confirm(),
            Some(store) => store.commit(changes),
            None => Ok(()),
        });
        self.release();
        if applied.is_err() || !changes.is_empty() {
            self.note_commit(applied.as_ref().err());
        }
        let applied = applied?;
        self.publish(applied.last);
        Ok(applied.marked)
    }

    /// Gives up the write lock.
    pub(crate) fn release(&mut self) {
        if let Some(store) = &mut self.store {
            store.release();
            self.published.status.lock().health = store.health();
        }
    }

    /// Keeps track of whether the store takes commits.
    fn note_commit(&mut self, failure: Option<&Failure>) {
        if matches!(failure, Some(Failure::NoRoom(_))) {
            return;
        }
        let was_failing = self.next_probe.is_some();
        self.next_probe = failure.map(|_| Instant::now() + PROBE_EVERY);
        self.published.status.lock().is_failing = failure.is_some();
        match failure {
            Some(failure) if !was_failing => limited!(error, "updates are failing: {failure}"),
            None if was_failing => limited!(info, "the store takes updates again"),
            _ => {}
        }
    }

    /// Tries an empty commit. A health check keeps clients away from a failing server, so their updates
    /// would never show that it has recovered.
    fn probe(&mut self) {
        if self.catch_up(Intent::Write).is_err() {
            self.next_probe = Some(Instant::now() + PROBE_EVERY);
            return;
        }
        let committed = self.store.as_mut().map_or(Ok(()), |store| store.commit(&[]));
        self.release();
        self.note_commit(committed.err().as_ref());
    }

    /// Polls, since a notification can be lost, and lets the store and the library do their upkeep.
    pub(super) fn maintain(&mut self) {
        if self.catch_up(Intent::Read).is_ok()
            && let Some(store) = &mut self.store
        {
            store.maintain();
            self.published.status.lock().health = store.health();
        }
        if self.next_probe.is_some_and(|due| Instant::now() >= due) {
            self.probe();
        }
        self.publish(self.catalog().refreshed());
    }

    /// Waits for the rebuilds in the background, which free the memory of deleted words.
    pub(super) fn finish_rebuilds(&self) {
        let catalog = self.catalog();
        for (_, dictionary) in catalog.iter() {
            dictionary.wait_for_rebuild();
        }
        self.publish(catalog.refreshed());
    }

    pub(crate) fn close(self) -> anyhow::Result<()> {
        self.store.map_or(Ok(()), |store| store.close())
    }
}
