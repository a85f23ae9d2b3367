//! The Python objects of the words, under the numbers that the library keeps as their values.

use std::collections::HashMap;
use std::mem;

use pyo3::prelude::*;
use pyo3::{PyTraverseError, PyVisit};

/// The number of an entry. It is used again when its word goes.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Slot(usize);

impl Slot {
    #[inline]
    pub fn from_value(value: u64) -> Self {
        Self(value as usize)
    }

    pub fn to_value(self) -> u64 {
        self.0 as u64
    }
}

pub struct Entry {
    /// The object that was added, so that an answer need not make one.
    pub word: Py<PyAny>,
    pub value: Py<PyAny>,
    /// Whether the word is bytes that are not UTF-8.
    pub is_binary: bool,
}

impl Entry {
    pub fn clone_ref(&self, py: Python<'_>) -> Self {
        Self { word: self.word.clone_ref(py), value: self.value.clone_ref(py), is_binary: self.is_binary }
    }
}

/// Names a query that runs while other threads may update.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct ReaderId(u64);

/// An update leaves each reader the entry that it changes, so the reader sees the values of one moment.
pub struct Reader {
    id: ReaderId,
    changed: HashMap<Slot, Entry>,
}

#[derive(Default)]
pub struct Entries {
    /// The last slot is never vacant.
    slots: Vec<Option<Entry>>,
    /// The vacant slots, and some beyond the end.
    vacant: Vec<Slot>,
    binary_words: usize,
    /// In the order of their ids. Each open stream is one, so there may be many.
    readers: Vec<Reader>,
    readers_so_far: u64,
}

const OCCUPIED: &str = "every word of the library has an entry";

impl Entries {
    #[inline]
    pub fn get(&self, slot: Slot) -> &Entry {
        self.slots[slot.0].as_ref().expect(OCCUPIED)
    }

    pub fn iter(&self) -> impl Iterator<Item = &Entry> {
        self.slots.iter().flatten()
    }

    /// The last entry in a slot before `end`.
    pub fn last_before(&self, end: Option<Slot>) -> Option<(Slot, &Entry)> {
        let end = end.map_or(self.slots.len(), |slot| slot.0.min(self.slots.len()));
        let index = self.slots[..end].iter().rposition(Option::is_some)?;
        Some((Slot(index), self.get(Slot(index))))
    }

    pub fn has_binary_word(&self) -> bool {
        self.binary_words > 0
    }

    pub fn insert(&mut self, entry: Entry) -> Slot {
        self.binary_words += usize::from(entry.is_binary);
        while let Some(slot) = self.vacant.pop() {
            if let Some(place) = self.slots.get_mut(slot.0) {
                *place = Some(entry);
                return slot;
            }
        }
        self.slots.push(Some(entry));
        Slot(self.slots.len() - 1)
    }

    /// The slots that the next `count` insertions will fill, in their order.
    pub fn free_slots(&self, count: usize) -> impl Iterator<Item = Slot> + use<> {
        let end = self.slots.len();
        let vacant = self.vacant.iter().rev().filter(|slot| slot.0 < end).take(count);
        Vec::from_iter(vacant.copied()).into_iter().chain((end..).map(Slot))
    }

    pub fn edit(&mut self, py: Python<'_>, slot: Slot) -> &mut Entry {
        self.save_for_readers(py, slot);
        self.slots[slot.0].as_mut().expect(OCCUPIED)
    }

    pub fn remove(&mut self, py: Python<'_>, slot: Slot) -> Entry {
        self.save_for_readers(py, slot);
        let entry = self.slots[slot.0].take().expect(OCCUPIED);
        self.binary_words -= usize::from(entry.is_binary);
        self.vacant.push(slot);
        while self.slots.pop_if(|last| last.is_none()).is_some() {}
        entry
    }

    pub fn remove_all(&mut self, py: Python<'_>) -> Vec<Option<Entry>> {
        for index in 0..self.slots.len() {
            self.save_for_readers(py, Slot(index));
        }
        self.vacant = Vec::new();
        self.binary_words = 0;
        mem::take(&mut self.slots)
    }

    fn save_for_readers(&mut self, py: Python<'_>, slot: Slot) {
        let Some(entry) = &self.slots[slot.0] else { return };
        for reader in &mut self.readers {
            reader.changed.entry(slot).or_insert_with(|| entry.clone_ref(py));
        }
    }

    pub fn add_reader(&mut self) -> ReaderId {
        self.readers_so_far += 1;
        let id = ReaderId(self.readers_so_far);
        self.readers.push(Reader { id, changed: HashMap::new() });
        id
    }

    pub fn remove_reader(&mut self, id: ReaderId) -> Option<Reader> {
        let index = self.readers.binary_search_by_key(&id, |reader| reader.id).ok()?;
        Some(self.readers.remove(index))
    }

    pub fn as_of(&self, id: ReaderId) -> EarlierEntries<'_> {
        let index = self.readers.binary_search_by_key(&id, |reader| reader.id);
        EarlierEntries {
            present: self,
            changed: &self.readers[index.expect("a reader stays until its query ends")].changed,
        }
    }

    pub fn traverse(&self, visit: &PyVisit<'_>) -> Result<(), PyTraverseError> {
        let saved = self.readers.iter().flat_map(|reader| reader.changed.values());
        for entry in self.iter().chain(saved) {
            visit.call(&entry.word)?;
            visit.call(&entry.value)?;
        }
        Ok(())
    }
}

/// The entries as they were when a reader was added.
pub struct EarlierEntries<'a> {
    present: &'a Entries,
    changed: &'a HashMap<Slot, Entry>,
}

impl EarlierEntries<'_> {
    #[inline]
    pub fn get(&self, slot: Slot) -> &Entry {
        self.changed.get(&slot).unwrap_or_else(|| self.present.get(slot))
    }
}
