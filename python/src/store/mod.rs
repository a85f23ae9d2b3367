//! A dictionary of the library whose words and values are Python objects.
//!
//! The lock is taken only with the GIL, and no Python code runs under it, since that could switch threads
//! or come back here. So no container is allocated (it may start a collection) and no last reference is
//! dropped while it is held. Nobody ever waits for it, then, and a `fork` never finds it taken.

mod entries;
mod state;

use std::ops::Range;
use std::sync::{Mutex, MutexGuard, PoisonError};

use pyo3::exceptions::{PyMemoryError, PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::{PyTraverseError, PyVisit};
use wordsieve::{Builder, Dictionary, Error, MatchKind, Snapshot};

pub use entries::Entry;
use entries::{ReaderId, Slot};
pub use state::Additions;
use state::State;

use crate::objects::STEPS_BETWEEN_SIGNALS;
use crate::text::{OwnedText, Text, TextType};
use crate::workers::{self, SHORT_BYTES};

/// A match that was found without the GIL. Only the [`StoreSnapshot`] that it was found in knows its entry.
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

pub fn to_py_err(error: Error) -> PyErr {
    match error {
        Error::OutOfMemory { .. } | Error::DictionaryFull { .. } => PyMemoryError::new_err(error.to_string()),
        _ => PyValueError::new_err(error.to_string()),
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

    /// For the calls of the library that involve no entry.
    pub fn with_library<T>(&self, py: Python<'_>, call: impl FnOnce(&Dictionary) -> T) -> T {
        call(&self.lock(py).words)
    }

    /// Waits for a rebuild that runs in the background. It keeps the GIL, so no update starts meanwhile.
    pub fn wait_for_rebuild(&self, py: Python<'_>) {
        // The library measures a dictionary only once it is at rest.
        self.with_library(py, Dictionary::heap_bytes);
    }

    pub fn get(&self, py: Python<'_>, key: &[u8]) -> Option<Py<PyAny>> {
        let state = self.lock(py);
        Some(state.entries.get(state.slot(key)?).value.clone_ref(py))
    }

    pub fn entries(&self, py: Python<'_>) -> Vec<Entry> {
        self.lock(py).entries.iter().map(|entry| entry.clone_ref(py)).collect()
    }

    pub fn last_entry_where(&self, py: Python<'_>, test: impl Fn(&Entry) -> bool) -> Option<Entry> {
        self.lock(py).entries.iter().rfind(|entry| test(entry)).map(|entry| entry.clone_ref(py))
    }

    /// Whether the word is new.
    pub fn add(&self, py: Python<'_>, key: &[u8], entry: &Entry) -> PyResult<bool> {
        let old_value = self.lock(py).add(py, key, entry).map_err(to_py_err)?;
        Ok(old_value.is_none())
    }

    pub fn add_all(&self, py: Python<'_>, additions: Additions) -> PyResult<()> {
        let mut displaced = Vec::new();
        let outcome = self.lock(py).add_all(py, additions, &mut displaced);
        outcome.map_err(to_py_err)
    }

    pub fn remove(&self, py: Python<'_>, key: &[u8]) -> PyResult<Option<Entry>> {
        self.lock(py).remove(py, key).map_err(to_py_err)
    }

    /// Removes the words, and keeps the allowed phrases.
    pub fn clear(&self, py: Python<'_>) -> PyResult<()> {
        let _displaced = self.lock(py).clear(py).map_err(to_py_err)?;
        Ok(())
    }

    /// Starts over with other options.
    pub fn reset(&self, py: Python<'_>, builder: Builder) {
        let mut state = self.lock(py);
        state.words = builder.build();
        state.builder = builder;
        let _displaced = state.entries.remove_all(py);
        drop(state);
    }

    pub fn convert_keys(&self, py: Python<'_>, convert: impl Fn(&[u8]) -> Vec<u8>) -> PyResult<()> {
        self.lock(py).convert_keys(convert).map_err(to_py_err)
    }

    pub fn traverse(&self, visit: &PyVisit<'_>) -> Result<(), PyTraverseError> {
        self.0.try_lock().map_or(Ok(()), |state| state.entries.traverse(visit))
    }

    /// The present words, for a search of texts of this type that needs no entry.
    pub fn snapshot(&self, py: Python<'_>, text_type: TextType) -> PyResult<Snapshot> {
        Ok(self.lock_for(py, text_type)?.words.snapshot())
    }

    /// The present words and their entries, for a search of texts of this type.
    pub fn snapshot_with_entries<'a>(
        &'a self,
        py: Python<'a>,
        text_type: TextType,
    ) -> PyResult<StoreSnapshot<'a>> {
        let mut state = self.lock_for(py, text_type)?;
        Ok(StoreSnapshot {
            py,
            store: self,
            words: state.words.snapshot(),
            reader: state.entries.add_reader(),
        })
    }

    #[inline]
    pub fn is_match(&self, object: &Bound<'_, PyAny>) -> PyResult<bool> {
        let (py, text) = (object.py(), Text::of(object, "the text")?);
        if text.bytes.len() <= SHORT_BYTES {
            return Ok(self.lock_for(py, text.text_type)?.words.is_match(text.bytes));
        }
        let snapshot = self.snapshot(py, text.text_type)?;
        workers::run_one(py, OwnedText::of(object, "the text")?, move |bytes, _| snapshot.is_match(bytes))
    }

    /// Hands `each` the byte range and the entry of every match, under the lock. `to_owned` is called for a
    /// text that is long enough to be searched without the GIL.
    #[inline]
    pub fn search(
        &self,
        py: Python<'_>,
        kind: MatchKind,
        text: Text<'_>,
        to_owned: impl FnOnce() -> PyResult<OwnedText>,
        mut each: impl FnMut(Range<usize>, &Entry),
    ) -> PyResult<()> {
        if text.bytes.len() > SHORT_BYTES {
            return self.search_long(py, kind, to_owned()?, &mut each);
        }
        let state = self.lock_for(py, text.text_type)?;
        state.words.for_each(kind, text.bytes, |found| {
            each(found.range(), state.entries.get(Slot::from_value(found.value())));
        });
        Ok(())
    }

    fn search_long(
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
    pub fn for_each(&self, hits: &[Hit], mut each: impl FnMut(Range<usize>, &Entry)) -> PyResult<()> {
        for run in hits.chunks(STEPS_BETWEEN_SIGNALS) {
            let state = self.store.lock(self.py);
            let entries = state.entries.as_of(self.reader);
            for hit in run {
                each(hit.range.clone(), entries.get(hit.slot));
            }
            drop(state);
            if run.len() == STEPS_BETWEEN_SIGNALS {
                self.py.check_signals()?;
            }
        }
        Ok(())
    }
}

impl Drop for StoreSnapshot<'_> {
    fn drop(&mut self) {
        let _displaced = self.store.lock(self.py).entries.remove_reader(self.reader);
    }
}
