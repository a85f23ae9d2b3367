//! Updates on their way to the engine.

use std::cell::Cell;

use super::keys::{Keys, pattern_of};
use super::list::ListUpdates;
use super::rules::Rules;
use crate::Error;
use crate::engine;

/// A thread keeps no more than this of the memory that converted a word.
const RETAINED_KEY_BYTES: usize = 128 << 10;

/// One of a dictionary's two lists.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum List {
    Words,
    Allowed,
}

/// What an update does with its word.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Action {
    /// Gives the value to a new word, and leaves a present one as it is.
    Add,
    /// Adds the word, or gives the present one the value.
    Set,
    Delete,
    /// As `Add`, for an allowed phrase.
    Allow,
    Disallow,
}

impl Action {
    pub(crate) fn list(self) -> List {
        match self {
            Self::Add | Self::Set | Self::Delete => List::Words,
            Self::Allow | Self::Disallow => List::Allowed,
        }
    }

    pub(crate) fn removes(self) -> bool {
        matches!(self, Self::Delete | Self::Disallow)
    }

    fn on_its_list(self) -> engine::Action {
        match self {
            Self::Add | Self::Allow => engine::Action::Add,
            Self::Set => engine::Action::Set,
            Self::Delete | Self::Disallow => engine::Action::Delete,
        }
    }
}

#[derive(Default)]
pub(super) struct Batch {
    words: ListUpdates,
    phrases: ListUpdates,
    pub(super) keys: Keys,
}

thread_local! {
    static IDLE: Cell<Option<Box<Batch>>> = const { Cell::new(None) };
}

impl Batch {
    /// Lends `body` this thread's empty batch, so that a single update allocates nothing.
    #[inline]
    pub(super) fn lend<R>(body: impl FnOnce(&mut Self) -> R) -> R {
        let mut batch = IDLE.try_with(Cell::take).ok().flatten().unwrap_or_default();
        let result = body(&mut batch);
        let is_empty = batch.words.is_empty() && batch.phrases.is_empty();
        if is_empty && batch.keys.heap_bytes() <= RETAINED_KEY_BYTES {
            let _gone_with_the_thread = IDLE.try_with(|idle| idle.set(Some(batch)));
        }
        result
    }

    /// Queues an update. A word that could not be added is absent, and removing it is no error.
    #[inline]
    pub(super) fn push(
        &mut self,
        rules: &Rules,
        action: Action,
        word: &[u8],
        value: u64,
    ) -> Result<(), Error> {
        let key = match self.keys.of(rules, word) {
            Err(Error::EmptyWord | Error::WordTooLong { .. }) if action.removes() => return Ok(()),
            key => key?,
        };
        let spelling = (!rules.is_exact() && !action.removes()).then_some(word);
        let updates = match action.list() {
            List::Words => &mut self.words,
            List::Allowed => &mut self.phrases,
        };
        updates.entries.reserve(key.len() + spelling.map_or(0, <[u8]>::len))?;
        if rules.has_patterns() {
            updates.touch_pattern(action.on_its_list(), pattern_of(rules, key))?;
        }
        updates.entries.push(action.on_its_list(), value, spelling, |log| log.extend_from_slice(key));
        Ok(())
    }

    /// The updates to `list`, if there are any.
    #[inline]
    pub(super) fn updates(&mut self, list: List) -> Option<&mut ListUpdates> {
        let updates = match list {
            List::Words => &mut self.words,
            List::Allowed => &mut self.phrases,
        };
        (updates.entries.len() > 0).then_some(updates)
    }

    pub(super) fn bytes(&self) -> usize {
        self.words.entries.bytes() + self.phrases.entries.bytes()
    }
}
