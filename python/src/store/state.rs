//! Updates that keep the library's dictionary and the entries in step.
//!
//! Each returns the objects that it displaces, so that they are released after the store's lock.

use std::mem;

use pyo3::prelude::*;
use wordsieve::{Builder, Dictionary, Error, Update};

use super::entries::{Entries, Entry, Slot};
use crate::strings::Strings;

/// Words to add in one step. A key is the bytes that the library gets for a word.
#[derive(Default)]
pub struct Additions {
    pub keys: Strings,
    pub entries: Vec<Entry>,
}

pub struct State {
    pub builder: Builder,
    pub words: Dictionary,
    pub entries: Entries,
}

/// A word of [`Additions`] that was absent before them.
struct NewWord {
    key_index: usize,
    slot: Slot,
}

impl State {
    pub fn new(builder: Builder) -> Self {
        Self { words: builder.build(), builder, entries: Entries::default() }
    }

    pub fn slot(&self, key: &[u8]) -> Option<Slot> {
        self.words.value(key).map(Slot::from_value)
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

    /// As [`Self::add`] for each word, in one update of the library. After an error nothing has changed.
    pub fn add_all(
        &mut self,
        py: Python<'_>,
        additions: Additions,
        displaced: &mut Vec<Entry>,
    ) -> Result<(), Error> {
        let Additions { keys, entries } = additions;
        let len_before = self.words.len();
        let mut new_words = Vec::with_capacity(keys.len());
        let mut new_values = Vec::new();
        for (key_index, entry) in entries.into_iter().enumerate() {
            let present = if len_before == 0 { None } else { self.slot(keys.get(key_index)) };
            match present {
                Some(slot) => new_values.push((slot, entry)),
                None => new_words.push(NewWord { key_index, slot: self.entries.insert(entry) }),
            }
        }

        let update = |new: &NewWord| Update::AddWithValue(keys.get(new.key_index), new.slot.to_value());
        if let Err(error) = self.words.apply(new_words.iter().map(update)) {
            displaced.extend(new_words.iter().map(|new| self.entries.remove(py, new.slot)));
            displaced.extend(new_values.into_iter().map(|(_, entry)| entry));
            return Err(error);
        }

        for (slot, mut entry) in new_values {
            mem::swap(&mut self.entries.edit(py, slot).value, &mut entry.value);
            displaced.push(entry);
        }
        let repeats = len_before + new_words.len() - self.words.len();
        self.merge_repeats(py, &keys, &new_words, repeats, displaced);
        Ok(())
    }

    /// Of a word that came twice, the library has the last slot. As in a `dict`, the word keeps that value
    /// and its first spelling.
    fn merge_repeats(
        &mut self,
        py: Python<'_>,
        keys: &Strings,
        new_words: &[NewWord],
        mut repeats: usize,
        displaced: &mut Vec<Entry>,
    ) {
        let mut respellings = Vec::new();
        for new in new_words.iter().rev() {
            if repeats == 0 {
                break;
            }
            let key = keys.get(new.key_index);
            let Some(kept) = self.slot(key).filter(|&kept| kept != new.slot) else { continue };
            let mut earlier = self.entries.remove(py, new.slot);
            mem::swap(&mut self.entries.edit(py, kept).word, &mut earlier.word);
            displaced.push(earlier);
            respellings.extend([Update::Delete(key), Update::AddWithValue(key, kept.to_value())]);
            repeats -= 1;
        }
        // Columns take their words from the library. Should memory run out here, they show a later spelling.
        let _ = self.words.apply(respellings);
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
        self.words = emptied;
        Ok(self.entries.remove_all(py))
    }

    /// Gives each word the key that `convert` makes of its present one. No two may get the same.
    pub fn convert_keys(&mut self, convert: impl Fn(&[u8]) -> Vec<u8>) -> Result<(), Error> {
        let converted = self.builder.build();
        converted.apply(self.words.words().map(|(key, slot)| Update::AddWithValue(convert(&key), slot)))?;
        self.words = converted;
        Ok(())
    }
}
