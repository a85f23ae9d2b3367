//! The entries of a draft, and a way to find each word's latest one.

use std::collections::HashMap;
use std::hash::{BuildHasher, RandomState};

use bytes::Bytes;

use super::dictionary::{DictionaryId, DictionaryState};
use super::entries::{Entry, Presence};
use crate::Error;
use crate::dictionary::List;

#[derive(Default)]
pub(super) struct Journal {
    entries: Vec<u8>,
    /// From the hash of a word's key to the offset of its latest entry. To hold the keys would take several
    /// times the memory, so keys that collide take the next free hash, as in linear probing.
    latest: HashMap<(DictionaryId, List), HashMap<u64, usize>>,
    hasher: RandomState,
}

/// What an update makes of its word.
#[derive(Clone, Copy)]
pub(super) enum Goal<'a> {
    Absent,
    /// A present word keeps its label.
    Present,
    Labelled(&'a [u8]),
}

impl Journal {
    /// The offset of the next entry.
    pub(super) fn end(&self) -> usize {
        self.entries.len()
    }

    pub(super) fn into_bytes(self) -> Bytes {
        self.entries.into()
    }

    /// Makes room for so many more words at once, since a table that grows is in memory twice.
    pub(super) fn reserve(&mut self, id: DictionaryId, list: List, words: usize) {
        self.latest.entry((id, list)).or_default().reserve(words);
    }

    /// Appends an entry unless `word` has reached `goal` already, and says whether it did.
    pub(super) fn update(
        &mut self,
        dictionary: &DictionaryState,
        list: List,
        word: &[u8],
        goal: Goal<'_>,
    ) -> Result<bool, Error> {
        let latest = self.latest.entry((dictionary.id(), list)).or_default();
        let key = dictionary.live.key(word)?;
        let mut hash = self.hasher.hash_one(&key);
        while let Some(&offset) = latest.get(&hash)
            && dictionary.live.key(Entry::at(&self.entries, offset).word)? != key
        {
            hash = hash.wrapping_add(1);
        }

        let (spelling, presence) = match latest.get(&hash) {
            Some(&offset) => {
                let entry = Entry::at(&self.entries, offset);
                (entry.word.to_vec(), entry.presence)
            }
            None => dictionary.look_up(list, word),
        };
        let is_present = presence != Presence::Absent;
        let is_reached = match goal {
            Goal::Present => is_present,
            Goal::Absent | Goal::Labelled(_) => presence == goal.presence(),
        };
        if is_reached {
            return Ok(false);
        }
        let word = if is_present { &spelling } else { word };
        latest.insert(hash, self.entries.len());
        Entry { word, presence: goal.presence() }.write(&mut self.entries);
        Ok(true)
    }
}

impl<'a> Goal<'a> {
    fn presence(self) -> Presence<'a> {
        match self {
            Self::Absent => Presence::Absent,
            Self::Present => Presence::Present { label: None },
            Self::Labelled(label) => Presence::Present { label: Some(label) },
        }
    }
}
