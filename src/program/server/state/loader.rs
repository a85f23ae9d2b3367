//! Makes a whole dictionary at once, from a store, a dump or a word list.

use anyhow::ensure;

use super::dictionary::{DictionaryState, Header, MAX_LABEL_BYTES};
use crate::dictionary::{Action, List};
use crate::{Builder, Error};

struct Item {
    list: List,
    word_end: usize,
    label_end: Option<usize>,
}

/// Collects the words first, so that the dictionary is planned for all of them.
pub(crate) struct Loader {
    dictionary: DictionaryState,
    bytes: Vec<u8>,
    items: Vec<Item>,
}

impl Loader {
    pub(crate) fn new(header: Header, base: &Builder) -> Self {
        Self { dictionary: DictionaryState::empty(header, base), bytes: Vec::new(), items: Vec::new() }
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
        self.bytes.extend_from_slice(word);
        let word_end = self.bytes.len();
        self.bytes.extend_from_slice(label.unwrap_or_default());
        self.items.push(Item { list, word_end, label_end: label.map(|_| self.bytes.len()) });
    }

    pub(crate) fn finish(self) -> Result<DictionaryState, Error> {
        let Self { mut dictionary, bytes, items } = self;
        let mut staged = dictionary.live.stage();
        let mut labelled = Vec::new();
        let mut start = 0;
        for item in items {
            let word = &bytes[start..item.word_end];
            match item.list {
                List::Words => staged.push(Action::Add, word, dictionary.numbers.end)?,
                List::Allowed => staged.push(Action::Allow, word, 0)?,
            }
            dictionary.numbers.end += 1;
            dictionary.lengths.note(word);
            if let Some(label_end) = item.label_end {
                labelled.push((word, &bytes[item.word_end..label_end]));
            }
            start = item.label_end.unwrap_or(item.word_end);
        }
        staged.reserve()?.apply()?;
        dictionary.set_snapshot(dictionary.live.snapshot());
        for (word, label) in labelled {
            if let Some(number) = dictionary.snapshot.value(word) {
                dictionary.set_label(number, Some(label));
            }
        }
        Ok(dictionary)
    }
}
