//! What a server needs beyond the public interface: updates that wait for a store, and paged listing.

use std::sync::{Arc, Weak};

use super::Dictionary;
use crate::Error;
use crate::engine::index::{Index, Outcome, Snapshot};
use crate::engine::text::{Case, Padded};
use crate::engine::words::{Action, Pending, WordId, check_length};

/// Updates that are not applied yet, in groups.
pub(crate) struct Staged<'a> {
    dictionary: &'a Dictionary,
    pending: Pending,
    /// How many updates precede each group.
    group_starts: Vec<usize>,
}

/// What one group did.
pub(crate) struct Applied {
    pub(crate) before: Snapshot,
    pub(crate) changed: usize,
}

/// A place in one generation's words, which does not keep that generation in memory.
#[derive(Clone)]
pub(crate) struct Bookmark {
    index: Weak<Index>,
    next: WordId,
}

impl Dictionary {
    #[cfg(test)]
    pub(crate) fn limited_to(units: usize) -> Self {
        let dictionary = Self::new();
        dictionary.writer.lock().0.max_units = units;
        dictionary
    }

    pub(crate) fn stage(&self) -> Staged<'_> {
        Staged { dictionary: self, pending: Pending::default(), group_starts: Vec::new() }
    }

    /// `word` as it is matched, which is the same for all of its spellings.
    pub(crate) fn key(&self, word: &[u8]) -> Vec<u8> {
        let mut key = Vec::with_capacity(word.len());
        self.case.write_key(word, &mut key);
        key
    }
}

impl Snapshot {
    /// The word with this key, as it was added. The key is not empty.
    pub(crate) fn spelling(&self, key: &mut Vec<u8>) -> Option<Vec<u8>> {
        let (word, mut spelling) = (Padded::scope(key, |key| self.find(key))?, Vec::new());
        self.index.words.view().write_spelling(word, &mut spelling);
        Some(spelling)
    }

    /// The words in the order of their adds, which rebuilds keep. They start at the bookmark if it is
    /// from this generation, and otherwise at the first.
    pub(crate) fn words_from(&self, bookmark: Option<&Bookmark>) -> impl Iterator<Item = WordId> {
        let records = self.index.words.view();
        let valid = bookmark.filter(|bookmark| bookmark.index.as_ptr() == Arc::as_ptr(&self.index));
        let first = valid.map_or(WordId::FIRST, |bookmark| bookmark.next);
        records.iter(first..self.version.end).filter(move |&word| records.is_live(word, self.version))
    }

    pub(crate) fn bookmark(&self, next: WordId) -> Bookmark {
        Bookmark { index: Arc::downgrade(&self.index), next }
    }
}

impl Staged<'_> {
    pub(crate) fn start_group(&mut self) {
        self.group_starts.push(self.pending.len());
    }

    /// An add gives `value` to a new word, and leaves a present one as it is.
    #[inline]
    pub(crate) fn push(&mut self, action: Action, word: &[u8], value: u64) -> Result<(), Error> {
        let case = self.dictionary.case;
        check_length(word)?;
        let spelling = (case == Case::Folded && action != Action::Delete).then_some(word);
        self.pending.push(action, value, spelling, |key| case.write_key(word, key));
        Ok(())
    }

    /// Makes room for the updates, runs `store`, and applies them all at once if it succeeds. Every group
    /// must hold an update. Returns what each did, and the dictionary after the last.
    pub(crate) fn apply_after<E: From<Error>>(
        mut self,
        store: impl FnOnce() -> Result<(), E>,
    ) -> Result<(Vec<Applied>, Snapshot), E> {
        let writer = &mut self.dictionary.writer.lock().0;
        writer.make_room(&mut self.pending)?;
        store()?;

        let (mut moment, mut groups, mut done) = (writer.snapshot(), Vec::<Applied>::new(), 0);
        let after = writer.apply(&mut self.pending, |version, outcome| {
            if self.group_starts.get(groups.len()) == Some(&done) {
                moment.version = version;
                groups.push(Applied { before: moment.clone(), changed: 0 });
            }
            done += 1;
            moment.len = moment.len + usize::from(outcome == Outcome::Added)
                - usize::from(outcome == Outcome::Deleted);
            if let Some(group) = groups.last_mut() {
                group.changed += usize::from(outcome != Outcome::Unchanged);
            }
        })?;
        groups.iter_mut().for_each(|group| group.before.longest = after.longest);
        self.dictionary.publish(after.clone());
        self.dictionary.tidy(writer);
        Ok((groups, after))
    }
}
