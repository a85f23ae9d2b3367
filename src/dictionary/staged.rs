//! What a server needs beyond the public interface: updates that wait for a store, and paged listing.

use super::Dictionary;
use crate::Error;
use crate::engine::{Action, Case, Outcome, Pending, Snapshot, check_length};

/// Updates that are not applied yet, in groups.
pub(crate) struct Staged<'a> {
    dictionary: &'a Dictionary,
    pending: Pending,
    groups: Vec<Pending>,
}

/// What one group did.
pub(crate) struct Applied {
    pub(crate) before: Snapshot,
    pub(crate) changed: usize,
}

impl Dictionary {
    #[cfg(test)]
    pub(crate) fn limited_to(units: usize) -> Self {
        let dictionary = Self::new();
        dictionary.words.limit_to(units);
        dictionary
    }

    pub(crate) fn stage(&self) -> Staged<'_> {
        Staged { dictionary: self, pending: Pending::default(), groups: Vec::new() }
    }

    /// `word` as it is matched, which is the same for all of its spellings.
    pub(crate) fn key(&self, word: &[u8]) -> Vec<u8> {
        let mut key = Vec::with_capacity(word.len());
        self.case.write_key(word, &mut key);
        key
    }
}

impl Staged<'_> {
    pub(crate) fn start_group(&mut self) {
        self.groups.push(Pending::default());
    }

    /// An add gives `value` to a new word, and leaves a present one as it is.
    #[inline]
    pub(crate) fn push(&mut self, action: Action, word: &[u8], value: u64) -> Result<(), Error> {
        let case = self.dictionary.case;
        check_length(word)?;
        let spelling = (case == Case::Folded && action != Action::Delete).then_some(word);
        for pending in self.groups.last_mut().into_iter().chain([&mut self.pending]) {
            pending.push(action, value, spelling, |key| case.write_key(word, key));
        }
        Ok(())
    }

    /// Makes room for the updates, runs `store`, and applies them all at once if it succeeds. Every group
    /// must hold an update. Returns what each did, and the dictionary after the last.
    pub(crate) fn apply_after<E: From<Error>>(
        mut self,
        store: impl FnOnce() -> Result<(), E>,
    ) -> Result<(Vec<Applied>, Snapshot), E> {
        let mut turn = self.dictionary.words.lock();
        turn.reserve(&mut self.pending)?;
        store()?;

        let mut groups = Vec::new();
        if self.groups.is_empty() {
            turn.apply(&mut self.pending, |_| {})?;
        }
        for group in &mut self.groups {
            let mut applied = Applied { before: turn.snapshot(), changed: 0 };
            turn.apply(group, |outcome| applied.changed += usize::from(outcome != Outcome::Unchanged))?;
            groups.push(applied);
        }
        turn.publish();
        Ok((groups, turn.snapshot()))
    }
}
