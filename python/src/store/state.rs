//! Updates that keep the library's dictionary and the entries in step.
//!
//! Each returns the objects that it displaces, so that they are released after the store's lock.

use std::mem;
use std::process;
use std::sync::Arc;

use pyo3::prelude::*;
use wordsieve::{Builder, Dictionary, Error, Snapshot, Update};

use super::entries::{Entries, Entry, Slot};

pub struct State {
    pub builder: Builder,
    /// During a load this is ahead of the entries, and only the loading thread may use it.
    pub words: Arc<Dictionary>,
    pub entries: Entries,
    pub load: Option<Load>,
}

/// A bulk update that runs without the GIL. Meanwhile queries read the earlier words, and updates wait.
pub struct Load {
    words_before: Snapshot,
    process_id: u32,
}

impl State {
    pub fn new(builder: Builder) -> Self {
        Self { words: Arc::new(builder.build()), builder, entries: Entries::default(), load: None }
    }

    /// The words that the entries belong to.
    pub fn snapshot(&self) -> Snapshot {
        self.load.as_ref().map_or_else(|| self.words.snapshot(), |load| load.words_before.clone())
    }

    pub fn slot(&self, key: &[u8]) -> Option<Slot> {
        let value = match &self.load {
            None => self.words.value(key),
            Some(load) => load.words_before.value(key),
        };
        value.map(Slot::from_value)
    }

    pub fn begin_load(&mut self) {
        self.load = Some(Load { words_before: self.words.snapshot(), process_id: process::id() });
    }

    /// The child of a `fork` lacks the thread that was loading, so it goes back to the words before the load.
    pub fn undo_load_of_parent_process(&mut self) -> Result<(), Error> {
        let Some(load) = self.load.as_ref().filter(|load| load.process_id != process::id()) else {
            return Ok(());
        };
        let restored = self.builder.build();
        restored.apply(load.words_before.words().map(|(key, slot)| Update::AddWithValue(key, slot)))?;
        restored.apply(load.words_before.allowed().map(|(phrase, _)| Update::Allow(phrase)))?;
        self.words = Arc::new(restored);
        self.load = None;
        Ok(())
    }

    /// A present word keeps its spelling and takes the value. The old value is returned.
    pub fn add(&mut self, py: Python<'_>, key: &[u8], entry: &Entry) -> Result<Option<Py<PyAny>>, Error> {
        if let Some(slot) = self.slot(key) {
            return Ok(Some(mem::replace(&mut self.entries.edit(py, slot).value, entry.value.clone_ref(py))));
        }
        let slot = self.entries.insert(entry.clone_ref(py));
        if let Err(error) = self.words.add_with_value(key, slot.to_value()) {
            // The caller still holds the objects, so this frees none.
            self.entries.remove(py, slot);
            return Err(error);
        }
        Ok(None)
    }

    pub fn remove(&mut self, py: Python<'_>, key: &[u8]) -> Result<Option<Entry>, Error> {
        let Some(slot) = self.slot(key) else { return Ok(None) };
        // Unlike `delete`, this reports a lack of memory, after which the word is still there.
        self.words.apply([Update::Delete(key)])?;
        Ok(Some(self.entries.remove(py, slot)))
    }

    /// Removes the words, and keeps the allowed phrases.
    pub fn clear(&mut self, py: Python<'_>) -> Result<Vec<Option<Entry>>, Error> {
        let emptied = self.builder.build();
        emptied.apply(self.words.allowed().map(|(phrase, _)| Update::Allow(phrase)))?;
        self.words = Arc::new(emptied);
        Ok(self.entries.remove_all(py))
    }

    /// Starts over with other options.
    pub fn reset(&mut self, py: Python<'_>, builder: Builder) -> Vec<Option<Entry>> {
        self.words = Arc::new(builder.build());
        self.builder = builder;
        self.entries.remove_all(py)
    }

    /// Gives each word the key that `convert` makes of its present one. No two may get the same.
    pub fn convert_keys(&mut self, convert: impl Fn(&[u8]) -> Vec<u8>) -> Result<(), Error> {
        let converted = self.builder.build();
        converted.apply(self.words.words().map(|(key, slot)| Update::AddWithValue(convert(&key), slot)))?;
        self.words = Arc::new(converted);
        Ok(())
    }
}
