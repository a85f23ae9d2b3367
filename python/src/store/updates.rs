//! The store's updates. A large one lets other threads run, and their updates then wait for it.

use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::{Arc, MutexGuard};
use std::thread;
use std::time::Duration;

use pyo3::exceptions::{PyMemoryError, PyValueError};
use pyo3::prelude::*;
use wordsieve::{Builder, Dictionary, Error, Update};

use super::Store;
use super::additions::{Additions, Placements, Refusal, apply_rows};
use super::entries::Entry;
use super::state::State;
use crate::errors::in_row;
use crate::strings::Strings;
use crate::text::TextType;

/// An update of up to this many bytes of words takes a few milliseconds at most, and keeps the GIL.
const SMALL_UPDATE_BYTES: usize = 64 << 10;
/// Polling needs no lock that a `fork` could find taken, and leaves room for Ctrl-C.
const TIME_BETWEEN_POLLS: Duration = Duration::from_millis(1);

pub fn to_py_err(error: Error) -> PyErr {
    match error {
        Error::OutOfMemory { .. } | Error::DictionaryFull { .. } => PyMemoryError::new_err(error.to_string()),
        _ => PyValueError::new_err(error.to_string()),
    }
}

impl Store {
    #[inline]
    fn lock_for_update(&self, py: Python<'_>) -> PyResult<MutexGuard<'_, State>> {
        loop {
            let mut state = self.lock(py);
            state.undo_load_of_parent_process().map_err(to_py_err)?;
            if state.load.is_none() {
                return Ok(state);
            }
            drop(state);
            py.detach(|| thread::sleep(TIME_BETWEEN_POLLS));
            py.check_signals()?;
        }
    }

    /// Waits for another thread's load. No update waits again until Python code has run.
    pub fn wait_for_load(&self, py: Python<'_>) -> PyResult<()> {
        self.lock_for_update(py).map(drop)
    }

    /// Runs the library's part of a bulk update of `keys`, and returns with the lock for the entries' part.
    fn load<'a, T: Send>(
        &'a self,
        py: Python<'_>,
        mut state: MutexGuard<'a, State>,
        keys: &Strings,
        update: impl FnOnce(&Dictionary) -> T + Send,
    ) -> (MutexGuard<'a, State>, T) {
        if keys.total_bytes() <= SMALL_UPDATE_BYTES {
            let outcome = update(&state.words);
            return (state, outcome);
        }
        state.begin_load();
        let words = Arc::clone(&state.words);
        drop(state);
        // After a panic too the load must end, or every later update would wait for ever.
        let outcome = py.detach(|| catch_unwind(AssertUnwindSafe(|| update(&words))));
        let mut state = self.lock(py);
        state.load = None;
        (state, outcome.unwrap_or_else(|panic| resume_unwind(panic)))
    }

    /// Whether the word is new.
    pub fn add(&self, py: Python<'_>, key: &[u8], entry: &Entry) -> PyResult<bool> {
        let old_value = self.lock_for_update(py)?.add(py, key, entry).map_err(to_py_err)?;
        Ok(old_value.is_none())
    }

    /// As [`Self::add`] for each word, in one step for other threads. After an error nothing has changed.
    ///
    /// `locate` adds the place to the error for a bad word, given its row and the word.
    pub fn add_all(
        &self,
        py: Python<'_>,
        additions: Additions,
        locate: impl FnOnce(PyErr, usize, &Bound<'_, PyAny>) -> PyErr,
    ) -> PyResult<()> {
        let Additions { keys, entries } = additions;
        let state = self.lock_for_update(py)?;
        let free_slots = state.entries.free_slots(keys.len());
        let (mut state, outcome) =
            self.load(py, state, &keys, |words| Placements::add_keys(words, &keys, free_slots));
        match outcome {
            Ok(placements) => {
                let _displaced = placements.add_entries(py, entries, &mut state.entries);
                drop(state);
                Ok(())
            }
            Err(Refusal { error, row }) => {
                drop(state);
                let error = to_py_err(error);
                let Some(row) = row else { return Err(error) };
                Err(locate(error, row, entries[row].word.bind(py)))
            }
        }
    }

    pub fn remove(&self, py: Python<'_>, key: &[u8]) -> PyResult<Option<Entry>> {
        self.lock_for_update(py)?.remove(py, key).map_err(to_py_err)
    }

    /// Whether the phrase is new.
    pub fn allow(&self, py: Python<'_>, phrase: &[u8]) -> PyResult<bool> {
        self.lock_for_update(py)?.words.allow(phrase).map_err(to_py_err)
    }

    pub fn allow_all(&self, py: Python<'_>, phrases: &Strings) -> PyResult<()> {
        let allow = |words: &Dictionary| apply_rows(words, phrases.iter().map(Update::Allow).enumerate());
        let (state, outcome) = self.load(py, self.lock_for_update(py)?, phrases, allow);
        drop(state);
        let Err(Refusal { error, row }) = outcome else { return Ok(()) };
        let error = to_py_err(error);
        let Some(row) = row else { return Err(error) };
        Err(in_row(error, row, &TextType::str_or_bytes(py, phrases.get(row))?))
    }

    /// Whether the phrase was allowed.
    pub fn disallow(&self, py: Python<'_>, phrase: &[u8]) -> PyResult<bool> {
        Ok(self.lock_for_update(py)?.words.disallow(phrase))
    }

    /// Removes the words, and keeps the allowed phrases.
    pub fn clear(&self, py: Python<'_>) -> PyResult<()> {
        let _displaced = self.lock_for_update(py)?.clear(py).map_err(to_py_err)?;
        Ok(())
    }

    /// Starts over with other options.
    pub fn reset(&self, py: Python<'_>, builder: Builder) -> PyResult<()> {
        let _displaced = self.lock_for_update(py)?.reset(py, builder);
        Ok(())
    }

    /// For the garbage collector. A store that is garbage has no load to wait for.
    pub fn release_objects(&self, py: Python<'_>) {
        let _displaced = self.lock(py).reset(py, Dictionary::builder());
    }

    pub fn convert_keys(&self, py: Python<'_>, convert: impl Fn(&[u8]) -> Vec<u8>) -> PyResult<()> {
        self.lock_for_update(py)?.convert_keys(convert).map_err(to_py_err)
    }
}
