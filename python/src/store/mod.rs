//! A dictionary of the library whose words and values are Python objects.
//!
//! The lock is taken only with the GIL, and no Python code runs under it, since that could switch threads
//! or come back here. So no container is allocated (it may start a collection) and no last reference is
//! dropped while it is held. Nobody ever waits for it, then, and a `fork` never finds it taken. A large
//! update releases both the lock and the GIL: see `updates`.

mod additions;
mod entries;
mod state;
mod updates;

use std::iter;
use std::ops::Range;
use std::sync::{Mutex, MutexGuard, PoisonError};

use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::{PyTraverseError, PyVisit};
use wordsieve::{Builder, MatchKind, Snapshot};

pub use additions::Additions;
use entries::Slot;
pub use entries::{Entry, ReaderId};
use state::State;

use crate::objects::STEPS_BETWEEN_SIGNALS;
use crate::text::{OwnedText, Text, TextType};
use crate::workers::{self, SHORT_BYTES};

/// A match that was found without the GIL. Only a reader of that moment knows its entry.
pub struct Hit {
    pub range: Range<usize>,
    slot: Slot,
}

impl From<wordsieve::Match<'_>> for Hit {
    #[inline]
    fn from(found: wordsieve::Match<'_>) -> Self {
        Self { range: found.range(), slot: Slot::from_value(found.value()) }
    }
}

pub struct Store(Mutex<State>);

impl Store {
    pub fn new(builder: Builder) -> Self {
        Self(Mutex::new(State::new(builder)))
    }

    #[inline]
    fn lock(&self, _: Python<'_>) -> MutexGuard<'_, State> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Locks for a search of texts of this type.
    #[inline]
    fn lock_for(&self, py: Python<'_>, text_type: TextType) -> PyResult<MutexGuard<'_, State>> {
        let state = self.lock(py);
        if state.entries.has_binary_word() && text_type == TextType::Str {
            return Err(PyTypeError::new_err(
                "a word of this dictionary is not UTF-8 and could match part of a character: \
                 give the text as bytes",
            ));
        }
        Ok(state)
    }

    /// The present words and allowed phrases.
    pub fn words(&self, py: Python<'_>) -> Snapshot {
        self.lock(py).snapshot()
    }

    /// Waits for a rebuild that runs in the background. It keeps the GIL, so no update starts meanwhile.
    pub fn wait_for_rebuild(&self, py: Python<'_>) {
        let state = self.lock(py);
        if state.load.is_none() {
            // The library measures a dictionary only once it is at rest.
            state.words.heap_bytes();
        }
    }

    pub fn get(&self, py: Python<'_>, key: &[u8]) -> Option<Py<PyAny>> {
        let state = self.lock(py);
        Some(state.entries.get(state.slot(key)?).value.clone_ref(py))
    }

    /// The first `limit` entries, or all.
    pub fn entries(&self, py: Python<'_>, limit: Option<usize>) -> Vec<Entry> {
        let state = self.lock(py);
        state.entries.iter().take(limit.unwrap_or(usize::MAX)).map(|entry| entry.clone_ref(py)).collect()
    }

    /// The entries from the last to the first. Each step takes the lock anew, so Python code may run between.
    pub fn entries_from_last<'a>(&'a self, py: Python<'a>) -> impl Iterator<Item = Entry> + 'a {
        let mut end = None;
        iter::from_fn(move || {
            let state = self.lock(py);
            let (slot, entry) = state.entries.last_before(end)?;
            end = Some(slot);
            Some(entry.clone_ref(py))
        })
    }

    pub fn traverse(&self, visit: &PyVisit<'_>) -> Result<(), PyTraverseError> {
        self.0.try_lock().map_or(Ok(()), |state| state.entries.traverse(visit))
    }

    /// The present words, for a search of texts of this type that needs no entry.
    pub fn snapshot(&self, py: Python<'_>, text_type: TextType) -> PyResult<Snapshot> {
        Ok(self.lock_for(py, text_type)?.snapshot())
    }

    /// The present words and their entries, for a search of texts of this type.
    pub fn snapshot_with_entries<'a>(
        &'a self,
        py: Python<'a>,
        text_type: TextType,
    ) -> PyResult<StoreSnapshot<'a>> {
        let mut state = self.lock_for(py, text_type)?;
        Ok(StoreSnapshot { py, store: self, words: state.snapshot(), reader: state.entries.add_reader() })
    }

    /// Keeps the present entries, for a search that outlives one call, until [`Self::remove_reader`].
    pub fn add_reader(&self, py: Python<'_>) -> ReaderId {
        self.lock(py).entries.add_reader()
    }

    pub fn remove_reader(&self, py: Python<'_>, reader: ReaderId) {
        let _displaced = self.lock(py).entries.remove_reader(reader);
    }

    /// Hands `each` the range of every hit and the entry that `reader` sees for it, under the lock.
    #[inline]
    pub fn for_each_hit(
        &self,
        py: Python<'_>,
        reader: ReaderId,
        hits: &[Hit],
        mut each: impl FnMut(Range<usize>, &Entry),
    ) -> PyResult<()> {
        for run in hits.chunks(STEPS_BETWEEN_SIGNALS) {
            let state = self.lock(py);
            let entries = state.entries.as_of(reader);
            for hit in run {
                each(hit.range.clone(), entries.get(hit.slot));
            }
            drop(state);
            if run.len() == STEPS_BETWEEN_SIGNALS {
                py.check_signals()?;
            }
        }
        Ok(())
    }

    #[inline]
    pub fn is_match(&self, object: &Bound<'_, PyAny>) -> PyResult<bool> {
        let (py, text) = (object.py(), Text::of(object, "the text")?);
        if text.bytes.len() <= SHORT_BYTES {
            let state = self.lock_for(py, text.text_type)?;
            if state.load.is_none() {
                return Ok(state.words.is_match(text.bytes));
            }
        }
        let snapshot = self.snapshot(py, text.text_type)?;
        workers::run_one(py, OwnedText::of(object, "the text")?, move |bytes, _| snapshot.is_match(bytes))
    }

    /// Hands `each` the byte range and the entry of every match, under the lock. `to_owned` is called for a
    /// text that may be searched without the GIL.
    #[inline]
    pub fn search(
        &self,
        py: Python<'_>,
        kind: MatchKind,
        text: Text<'_>,
        to_owned: impl FnOnce() -> PyResult<OwnedText>,
        mut each: impl FnMut(Range<usize>, &Entry),
    ) -> PyResult<()> {
        let state = self.lock_for(py, text.text_type)?;
        if text.bytes.len() > SHORT_BYTES || state.load.is_some() {
            drop(state);
            return self.search_snapshot(py, kind, to_owned()?, &mut each);
        }
        state.words.for_each(kind, text.bytes, |found| {
            each(found.range(), state.entries.get(Slot::from_value(found.value())));
        });
        Ok(())
    }

    fn search_snapshot(
        &self,
        py: Python<'_>,
        kind: MatchKind,
        owned: OwnedText,
        each: &mut dyn FnMut(Range<usize>, &Entry),
    ) -> PyResult<()> {
        let frozen = self.snapshot_with_entries(py, owned.text().text_type)?;
        let snapshot = frozen.words.clone();
        let hits = workers::run_one(py, owned, move |bytes, cancel| {
            let mut hits = Vec::new();
            let _ = snapshot.try_for_each(kind, bytes, |found| {
                hits.push(Hit::from(found));
                cancel.flow()
            });
            hits
        })?;
        frozen.for_each(&hits, each)
    }
}

/// The store as it was at one moment, whatever other threads do to it later.
pub struct StoreSnapshot<'a> {
    py: Python<'a>,
    store: &'a Store,
    pub words: Snapshot,
    reader: ReaderId,
}

impl StoreSnapshot<'_> {
    /// Hands `each` the range and the entry of every hit, under the lock.
    #[inline]
    pub fn for_each(&self, hits: &[Hit], each: impl FnMut(Range<usize>, &Entry)) -> PyResult<()> {
        self.store.for_each_hit(self.py, self.reader, hits, each)
    }
}

impl Drop for StoreSnapshot<'_> {
    fn drop(&mut self) {
        self.store.remove_reader(self.py, self.reader);
    }
}
