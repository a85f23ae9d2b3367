//! Updates that wait for a store before they are applied.

use super::batch::{Action, Batch};
use super::lists::ListsGuard;
use super::{Dictionary, Snapshot};
use crate::Error;

/// Updates that are not applied yet, in groups.
pub(crate) struct Staged<'a> {
    dictionary: &'a Dictionary,
    all: Batch,
    groups: Vec<Batch>,
}

/// Staged updates that are sure to fit. Other writers wait while it lives; dropping it changes nothing.
pub(crate) struct Reserved<'a> {
    staged: Staged<'a>,
    guard: ListsGuard<'a>,
}

/// What one group did.
pub(crate) struct Applied {
    pub(crate) before: Snapshot,
}

impl Dictionary {
    #[cfg(test)]
    pub(crate) fn limited_to(units: usize) -> Self {
        let dictionary = Self::new();
        dictionary.lists.words().limit_to(units);
        dictionary
    }

    pub(crate) fn stage(&self) -> Staged<'_> {
        Staged { dictionary: self, all: Batch::default(), groups: Vec::new() }
    }
}

impl<'a> Staged<'a> {
    /// Either no update is in a group, or all are.
    pub(crate) fn start_group(&mut self) {
        self.groups.push(Batch::default());
    }

    #[inline]
    pub(crate) fn push(&mut self, action: Action, word: &[u8], value: u64) -> Result<(), Error> {
        let rules = &self.dictionary.rules;
        self.all.push(rules, action, word, value)?;
        if let Some(group) = self.groups.last_mut() {
            // All groups share one working memory.
            std::mem::swap(&mut group.keys, &mut self.all.keys);
            let pushed = group.push(rules, action, word, value);
            std::mem::swap(&mut group.keys, &mut self.all.keys);
            pushed?;
        }
        Ok(())
    }

    /// Takes the write lock, and makes room for the updates.
    pub(crate) fn reserve(mut self) -> Result<Reserved<'a>, Error> {
        let guard = self.dictionary.lists.reserve(&mut self.all)?;
        Ok(Reserved { staged: self, guard })
    }
}

impl Reserved<'_> {
    /// Applies the updates all at once. Returns what each group did, and the dictionary after the last.
    pub(crate) fn apply(self) -> Result<(Vec<Applied>, Snapshot), Error> {
        let Self { staged: Staged { dictionary, mut all, groups }, mut guard } = self;
        if groups.is_empty() {
            guard.apply(&mut all, |_| {})?;
        }
        let mut applied = Vec::with_capacity(groups.len());
        for mut group in groups {
            let before = Snapshot::new(&dictionary.rules, guard.freeze());
            guard.apply(&mut group, |_| {})?;
            applied.push(Applied { before });
        }
        guard.publish();
        Ok((applied, Snapshot::new(&dictionary.rules, guard.freeze())))
    }
}
