//! Checks updates against the limits before they run.
//!
//! The dictionaries may take `--max-memory`. At its peak a commit holds them as they were, as they will be,
//! and its working memory. Those three may take twice the limit, and [`FREE_WORKING_BYTES`].

use std::sync::Arc;

use super::catalog::Catalog;
use super::dictionary::{DICTIONARY_OVERHEAD, DictionaryState, Header, LABEL_OVERHEAD};
use super::strings::Strings;
use super::update::{Rejection, Update, words_and_labels};
use crate::Builder;
use crate::dictionary::Action;

const FREE_WORKING_BYTES: usize = 16 << 20;
/// About the memory that a word takes in a dictionary beyond its bytes.
const WORD_OVERHEAD: usize = 48;
/// The same for a word on its way there: in the draft, the library's batches and the store's order.
const WORKING_WORD_OVERHEAD: usize = 64;
/// A word or a label is copied into the draft, the store's sorted list, and its pages or its log.
const STORE_COPIES: usize = 3;
/// The library takes a word as it will hold it, in one batch for the commit and one for the edit.
const LIBRARY_COPIES: usize = 2;
/// Each edit has a batch and a snapshot of its own. Like commands in a row are one edit.
const EDIT_OVERHEAD: usize = 3 << 10;

#[derive(Clone, Copy)]
pub(crate) struct Capacity {
    pub(crate) dictionaries: usize,
    pub(crate) bytes: Option<usize>,
}

/// Estimates, in bytes, as if every word were new.
#[derive(Clone, Copy, Default)]
struct Footprint {
    /// What the dictionaries gain.
    growth: usize,
    /// What is freed after the commit.
    working: usize,
}

/// What one commit has left to spend.
pub(super) struct Budget {
    capacity: Capacity,
    /// The dictionaries from before the commit, which queries read until it ends.
    published_bytes: usize,
    admitted: Footprint,
}

impl Budget {
    pub(super) fn new(capacity: Capacity, published: &Catalog) -> Self {
        Self { capacity, published_bytes: published.bytes(), admitted: Footprint::default() }
    }

    /// Checks a command or a whole transaction, so that no limit cuts one in half. `catalog` is as the
    /// earlier updates leave it, and `reads` queries come between these.
    pub(super) fn admit(
        &mut self,
        updates: &[Update],
        reads: usize,
        catalog: &Catalog,
        base: &Builder,
    ) -> Result<(), Rejection> {
        let created = updates.iter().filter(|update| matches!(update, Update::Create(..))).count();
        let cleared = updates.iter().filter(|update| matches!(update, Update::Clear(_))).count();
        // A clear makes a new dictionary too, and the old one stays until the commit.
        let most = self.capacity.dictionaries;
        if (created > 0 && catalog.len() + created > most) || cleared > most {
            return Err(Rejection::TooMany(most));
        }
        let Some(limit) = self.capacity.bytes else { return Ok(()) };

        let used = catalog.bytes() + self.admitted.growth;
        let mut needed = Footprint::default();
        needed.add_words_of(updates, catalog.clone(), base);
        needed.working += cleared * DICTIONARY_OVERHEAD + (switches(updates) + reads) * EDIT_OVERHEAD;
        // The catalog counts a new dictionary once it is drafted, so the admitted growth must not.
        let after = used + needed.growth + created * DICTIONARY_OVERHEAD;
        let adds = after > used;
        if adds && after > limit {
            return Err(Rejection::Memory { used, limit });
        }
        let peak = self.published_bytes + after + self.admitted.working + needed.working;
        let may_peak = limit.saturating_mul(2).saturating_add(FREE_WORKING_BYTES);
        if peak > may_peak && (adds || needed.working > FREE_WORKING_BYTES) {
            return Err(Rejection::WorkingMemory { working: needed.working, limit });
        }
        self.admitted.growth += needed.growth;
        self.admitted.working += needed.working;
        Ok(())
    }
}

/// How often an update is not the same kind of edit as the one before it.
fn switches(updates: &[Update]) -> usize {
    let is_switch = |pair: &&[Update]| match pair {
        [Update::Edit { name, action, .. }, Update::Edit { name: next_name, action: next_action, .. }] => {
            (name, action) != (next_name, next_action)
        }
        _ => true,
    };
    updates.windows(2).filter(is_switch).count()
}

impl Footprint {
    /// Removals count for nothing: they need less than their words took, and must always be possible.
    fn add_words_of(&mut self, updates: &[Update], mut catalog: Catalog, base: &Builder) {
        for (position, update) in updates.iter().enumerate() {
            let is_last = position + 1 == updates.len();
            match update {
                Update::Edit { name, action, arguments } if !action.removes() => {
                    if let Some(dictionary) = catalog.get(name.bytes()) {
                        self.add_words(dictionary, *action, arguments);
                    }
                }
                // A word's size depends on the options that its dictionary has by then.
                Update::Create(name, options) if !is_last && catalog.get(name.bytes()).is_none() => {
                    let empty = DictionaryState::empty(Header::new((**options).clone()), base);
                    catalog.insert(name.clone(), Arc::new(empty));
                }
                Update::Rename { from, to } if !from.is_default() => {
                    if let Some(dictionary) = catalog.remove(from) {
                        catalog.insert(to.clone(), dictionary);
                    }
                }
                Update::Drop(name) if !name.is_default() => drop(catalog.remove(name)),
                _ => {}
            }
        }
    }

    fn add_words(&mut self, dictionary: &DictionaryState, action: Action, arguments: &Strings) {
        let is_exact = dictionary.snapshot.is_exact();
        for (word, label) in words_and_labels(action, arguments) {
            // Unless it is matched as it is written, a word is held in both forms. One that has no key is
            // refused later, with its cause.
            let key_bytes = if is_exact { 0 } else { dictionary.live.key(word).map_or(0, |key| key.len()) };
            let held = word.len() + key_bytes;
            self.growth += WORD_OVERHEAD + held;
            self.working += WORKING_WORD_OVERHEAD + STORE_COPIES * word.len() + LIBRARY_COPIES * held;
            if let Some(label) = label {
                self.growth += LABEL_OVERHEAD + label.len();
                self.working += STORE_COPIES * label.len();
            }
        }
    }
}
