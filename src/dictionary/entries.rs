//! Single words and resumable listings, for the server.

use super::Snapshot;
use super::batch::List;
use crate::engine::{self, View, WordId};

/// A word or an allowed phrase.
#[derive(Clone, Copy)]
pub(crate) struct Entry<'a> {
    view: View<'a>,
    id: WordId,
}

/// A place in a listing, which keeps no words in memory.
#[derive(Clone)]
pub(crate) struct Bookmark(engine::Bookmark);

impl Entry<'_> {
    pub(crate) fn value(&self) -> u64 {
        self.view.records().value(self.id)
    }

    /// Appends the word as it was added.
    pub(crate) fn write_word(&self, out: &mut Vec<u8>) {
        self.view.records().write_spelling(self.id, out);
    }

    pub(crate) fn word(&self) -> Vec<u8> {
        let mut word = Vec::new();
        self.write_word(&mut word);
        word
    }

    /// A listing from here starts with this entry.
    pub(crate) fn bookmark(&self) -> Bookmark {
        Bookmark(self.view.bookmark(self.id))
    }
}

impl Snapshot {
    /// The entry of `word`, in any of its spellings.
    pub(crate) fn entry(&self, list: List, word: &[u8]) -> Option<Entry<'_>> {
        self.read_view().look_up(list, word).map(|(view, id)| Entry { view, id })
    }

    /// The entries in the order of their adds. A bookmark from before a rebuild leads to the first.
    pub(crate) fn entries(
        &self,
        list: List,
        from: Option<&Bookmark>,
    ) -> impl Iterator<Item = Entry<'_>> + use<'_> {
        let lists = self.lists.views();
        let view = if list == List::Words { Some(lists.words) } else { lists.phrases };
        let view = view.map(|list| list.entries);
        let first = view.zip(from).map_or(WordId::FIRST, |(view, from)| view.place_of(&from.0));
        view.into_iter().flat_map(move |view| view.words_from(first).map(move |id| Entry { view, id }))
    }
}
