//! What updates amount to. Each change is a real one, so a store applies it without knowing how words match.

use std::sync::Arc;

use bytes::Bytes;

use super::dictionary::{DictionaryId, DictionaryState};
use super::name::Name;
use crate::dictionary::List;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Presence {
    Absent,
    Present { label: Option<Bytes> },
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Entry {
    /// As it was first added, whichever spelling the update used.
    pub(crate) word: Bytes,
    pub(crate) presence: Presence,
}

/// One command's effect on one list. There are entries, and all are present or all absent.
#[derive(Clone)]
pub(crate) struct Edit {
    pub(crate) id: DictionaryId,
    pub(crate) name: Name,
    pub(crate) list: List,
    pub(crate) entries: Vec<Entry>,
}

#[derive(Clone)]
pub(crate) enum Change {
    /// The name is free. The dictionary comes with whatever it holds.
    Create {
        name: Name,
        dictionary: Arc<DictionaryState>,
    },
    /// `to` is free.
    Rename {
        id: DictionaryId,
        from: Name,
        to: Name,
    },
    Drop {
        id: DictionaryId,
        name: Name,
    },
    Edit(Edit),
}

impl DictionaryState {
    /// All that one list holds.
    pub(crate) fn entries(&self, list: List) -> impl Iterator<Item = Entry> {
        let words = match list {
            List::Words => self.snapshot.words(),
            List::Allowed => self.snapshot.allowed(),
        };
        words.map(move |(word, number)| {
            let label = self.label(number).filter(|_| list == List::Words).map(Bytes::copy_from_slice);
            Entry { word: word.into(), presence: Presence::Present { label } }
        })
    }
}
