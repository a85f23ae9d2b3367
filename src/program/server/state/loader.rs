//! Makes a whole dictionary at once, from a store, a dump or a word list.

use anyhow::ensure;

use super::dictionary::{DictionaryState, Header, MAX_LABEL_BYTES};
use super::entries::{Entries, Entry};
use crate::dictionary::{Action, List};
use crate::{Builder, Error};

/// Collects the words first, so that the dictionary is planned for all of them.
pub(crate) struct Loader {
    dictionary: DictionaryState,
    /// Packed entries.
    words: Vec<u8>,
    allowed: Vec<u8>,
}

impl Loader {
    pub(crate) fn new(header: Header, base: &Builder) -> Self {
        Self { dictionary: DictionaryState::empty(header, base), words: Vec::new(), allowed: Vec::new() }
    }

    /// For a user's input: it fails here, where the caller knows the line, and not in [`Self::finish`].
    pub(crate) fn push_checked(
        &mut self,
        list: List,
        word: &[u8],
        label: Option<&[u8]>,
    ) -> anyhow::Result<()> {
        self.dictionary.live.check(word)?;
        let label_bytes = label.map_or(0, <[u8]>::len);
        ensure!(label_bytes <= MAX_LABEL_BYTES, "the label is over the limit of {MAX_LABEL_BYTES} bytes");
        self.push(list, word, label);
        Ok(())
    }

    /// A word that comes twice keeps its first spelling and its last label.
    pub(crate) fn push(&mut self, list: List, word: &[u8], label: Option<&[u8]>) {
        Entry::present(word, label).write(match list {
            List::Words => &mut self.words,
            List::Allowed => &mut self.allowed,
        });
    }

    pub(crate) fn finish(self) -> Result<DictionaryState, Error> {
        let mut dictionary = self.dictionary;
        let (words, allowed) = (Entries(self.words.into()), Entries(self.allowed.into()));
        let mut staged = dictionary.live.stage();
        for (action, entries) in [(Action::Add, &words), (Action::Allow, &allowed)] {
            for entry in entries.iter() {
                staged.push(action, entry.word, dictionary.numbers.end)?;
                dictionary.numbers.end += 1;
                dictionary.lengths.note(entry.word);
            }
        }
        staged.reserve()?.apply()?;
        dictionary.set_snapshot(dictionary.live.snapshot());
        for entry in words.iter() {
            if let Some(label) = entry.label()
                && let Some(number) = dictionary.snapshot.value(entry.word)
            {
                dictionary.set_label(number, Some(label));
            }
        }
        Ok(dictionary)
    }
}
