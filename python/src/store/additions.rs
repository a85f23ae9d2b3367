//! A bulk update in two steps: the library's, which needs no GIL, and then that of the entries.

use std::mem;

use pyo3::prelude::*;
use wordsieve::{Dictionary, Error, Update};

use super::entries::{Entries, Entry, Slot};
use crate::strings::Strings;

/// Words to add in one step. A key is the bytes that the library gets for a word.
#[derive(Default)]
pub struct Additions {
    pub keys: Strings,
    pub entries: Vec<Entry>,
}

/// Why the library refused a bulk update, which then changed nothing.
pub struct Refusal {
    pub error: Error,
    /// The index of the word at fault, if one is.
    pub row: Option<usize>,
}

/// Applies `updates`, each with its row.
pub fn apply_rows<'a>(
    words: &Dictionary,
    updates: impl Iterator<Item = (usize, Update<&'a [u8]>)>,
) -> Result<(), Refusal> {
    // The library checks each word as it takes it, so a bad word is the last one taken.
    let mut last_row = None;
    let outcome = words.apply(updates.map(|(row, update)| {
        last_row = Some(row);
        update
    }));
    match outcome {
        Ok(_) => Ok(()),
        Err(error @ (Error::OutOfMemory { .. } | Error::DictionaryFull { .. })) => {
            Err(Refusal { error, row: None })
        }
        Err(error) => Err(Refusal { error, row: last_row }),
    }
}

#[derive(Clone, Copy)]
enum Placement {
    /// The word was absent before the update.
    New(Slot),
    Present(Slot),
}

/// A new word that came twice. The library has the last slot.
struct Repeat {
    earlier: Slot,
    last: Slot,
}

/// The slots that the library now has for the keys of [`Additions`].
pub struct Placements {
    by_row: Vec<Placement>,
    repeats: Vec<Repeat>,
}

impl Placements {
    /// Adds the absent `keys` to the library, with the slots that the next entries will get.
    pub fn add_keys(
        words: &Dictionary,
        keys: &Strings,
        mut free_slots: impl Iterator<Item = Slot>,
    ) -> Result<Self, Refusal> {
        let len_before = words.len();
        let mut by_row = Vec::with_capacity(keys.len());
        for key in keys.iter() {
            let present = if len_before == 0 { None } else { words.value(key) };
            by_row.push(match present {
                Some(value) => Placement::Present(Slot::from_value(value)),
                None => Placement::New(free_slots.next().expect("free slots never run out")),
            });
        }
        let mut placements = Self { by_row, repeats: Vec::new() };
        let update = |(row, slot): (usize, Slot)| (row, Update::AddWithValue(keys.get(row), slot.to_value()));
        apply_rows(words, placements.new_words().map(update))?;

        let repeats = len_before + placements.new_words().count() - words.len();
        placements.repeats = placements.restore_first_spellings(words, keys, repeats);
        Ok(placements)
    }

    /// The row and the slot of each.
    fn new_words(&self) -> impl DoubleEndedIterator<Item = (usize, Slot)> {
        self.by_row.iter().enumerate().filter_map(|(row, placement)| match placement {
            Placement::New(slot) => Some((row, *slot)),
            Placement::Present(_) => None,
        })
    }

    /// As in a `dict`, a word that came twice keeps its first spelling and its last value.
    fn restore_first_spellings(&self, words: &Dictionary, keys: &Strings, count: usize) -> Vec<Repeat> {
        let mut repeats = Vec::with_capacity(count);
        let mut respellings = Vec::new();
        for (row, earlier) in self.new_words().rev() {
            if repeats.len() == count {
                break;
            }
            let key = keys.get(row);
            let Some(last) = words.value(key).filter(|&last| last != earlier.to_value()) else { continue };
            respellings.extend([Update::Delete(key), Update::AddWithValue(key, last)]);
            repeats.push(Repeat { earlier, last: Slot::from_value(last) });
        }
        // Columns take their words from the library. Should memory run out here, they show a later spelling.
        let _ = words.apply(respellings);
        repeats
    }

    /// Puts each of `added` in its slot, and returns the objects that this displaces.
    pub fn add_entries(self, py: Python<'_>, added: Vec<Entry>, entries: &mut Entries) -> Vec<Entry> {
        let mut displaced = Vec::new();
        for (placement, mut entry) in self.by_row.into_iter().zip(added) {
            match placement {
                Placement::New(slot) => assert!(entries.insert(entry) == slot, "the free slots have changed"),
                Placement::Present(slot) => {
                    mem::swap(&mut entries.edit(py, slot).value, &mut entry.value);
                    displaced.push(entry);
                }
            }
        }
        for repeat in self.repeats {
            let mut earlier = entries.remove(py, repeat.earlier);
            mem::swap(&mut entries.edit(py, repeat.last).word, &mut earlier.word);
            displaced.push(earlier);
        }
        displaced
    }
}
