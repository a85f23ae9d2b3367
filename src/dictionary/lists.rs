//! The words and the allowed phrases: two lists that change as one.

use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::{Acquire, Release};
use std::sync::{Arc, OnceLock};

use arc_swap::ArcSwapOption;

use super::batch::{Batch, List};
use crate::Error;
use crate::engine::{self, Outcome, Settings, Shared, View, WriteGuard};

pub(super) struct Lists {
    words: Shared,
    /// Made for the first phrase.
    phrases: OnceLock<Box<Shared>>,
    settings: Settings,
    stamp: AtomicU64,
    /// Both lists as they were, for the readers that come while a writer is between the two.
    before: ArcSwapOption<ListSnapshots>,
}

/// Counts the changes to the phrases. If it is the same before and after a reader takes both lists, they
/// belong together.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Stamp(u64);

impl Stamp {
    const IS_CHANGING: u64 = 1;
    const HAS_PHRASES: u64 = 2;
    const FLAGS: u64 = Self::IS_CHANGING | Self::HAS_PHRASES;

    #[inline]
    fn has(self, flags: u64) -> bool {
        self.0 & flags != 0
    }

    fn next(self, has_phrases: bool) -> Self {
        Self((self.0 | Self::FLAGS) + 1 + if has_phrases { Self::HAS_PHRASES } else { 0 })
    }
}

/// Both lists at one moment, borrowed.
#[derive(Clone, Copy)]
pub(super) struct ListViews<'a> {
    pub(super) words: View<'a>,
    pub(super) phrases: Option<View<'a>>,
}

/// Both lists at one moment, to keep.
#[derive(Clone)]
pub(super) struct ListSnapshots {
    pub(super) words: engine::Snapshot,
    pub(super) phrases: Option<engine::Snapshot>,
}

impl ListSnapshots {
    #[inline]
    pub(super) fn views(&self) -> ListViews<'_> {
        ListViews { words: self.words.view(), phrases: self.phrases.as_ref().map(|phrases| phrases.view()) }
    }
}

impl Lists {
    pub(super) fn new(settings: Settings) -> Self {
        Self {
            words: Shared::new(settings.clone()),
            phrases: OnceLock::new(),
            settings,
            stamp: AtomicU64::new(0),
            before: ArcSwapOption::empty(),
        }
    }

    pub(super) fn words(&self) -> &Shared {
        &self.words
    }

    #[inline]
    fn stamp(&self) -> Stamp {
        Stamp(self.stamp.load(Acquire))
    }

    /// Lends `body` the published lists, without a write that other threads see.
    #[inline(always)]
    pub(super) fn read<R>(&self, body: impl FnOnce(ListViews<'_>) -> R) -> R {
        let stamp = self.stamp();
        if stamp.has(Stamp::FLAGS) {
            return self.read_with_phrases(stamp, body);
        }
        self.words.read(
            #[inline(always)]
            |words| {
                if self.stamp() == stamp {
                    body(ListViews { words, phrases: None })
                } else {
                    self.read_with_phrases(self.stamp(), body)
                }
            },
        )
    }

    #[inline(never)]
    fn read_with_phrases<R>(&self, stamp: Stamp, body: impl FnOnce(ListViews<'_>) -> R) -> R {
        let phrases = self.phrases.get().expect("the stamp moves only after the list is made");
        self.words.read(|words| {
            phrases.read(|phrases| {
                if !stamp.has(Stamp::IS_CHANGING) && self.stamp() == stamp {
                    body(ListViews { words, phrases: Some(phrases) })
                } else {
                    body(self.freeze().views())
                }
            })
        })
    }

    /// The published lists. It goes round again only when a writer has got further meanwhile.
    pub(super) fn freeze(&self) -> ListSnapshots {
        loop {
            let stamp = self.stamp();
            let frozen = if stamp.has(Stamp::IS_CHANGING) {
                self.before.load().as_deref().cloned()
            } else {
                Some(self.published(stamp))
            };
            if let Some(frozen) = frozen
                && self.stamp() == stamp
            {
                return frozen;
            }
        }
    }

    fn published(&self, stamp: Stamp) -> ListSnapshots {
        let phrases = self.phrases.get().filter(|_| stamp.has(Stamp::HAS_PHRASES));
        ListSnapshots { words: self.words.snapshot(), phrases: phrases.map(|phrases| phrases.snapshot()) }
    }

    pub(super) fn heap_bytes(&self) -> usize {
        self.words.heap_bytes() + self.phrases.get().map_or(0, |phrases| phrases.heap_bytes())
    }

    /// Takes the write lock, and makes room for `batch`. Applying it, whole or in parts, then
    /// cannot fail.
    #[inline]
    pub(super) fn reserve(&self, batch: &mut Batch) -> Result<ListsGuard<'_>, Error> {
        let mut guard = ListsGuard { lists: self, phrases: None, words: self.words.lock() };
        if let Some(pending) = batch.pending(List::Words) {
            guard.words.reserve(pending)?;
        }
        if let Some(pending) = batch.pending(List::Allowed) {
            let phrases = self.phrases.get_or_init(|| Box::new(Shared::new(self.settings.clone())));
            guard.phrases.insert(phrases.lock()).reserve(pending)?;
        }
        Ok(guard)
    }
}

/// The right to update. The lock on the words stands for both lists.
pub(super) struct ListsGuard<'a> {
    lists: &'a Lists,
    /// Taken only if the phrases may change.
    phrases: Option<WriteGuard<'a>>,
    words: WriteGuard<'a>,
}

impl ListsGuard<'_> {
    /// Applies and clears updates that room was made for.
    #[inline]
    pub(super) fn apply(&mut self, batch: &mut Batch, mut each: impl FnMut(Outcome)) -> Result<(), Error> {
        if let Some(pending) = batch.pending(List::Words) {
            self.words.apply(pending, &mut each)?;
        }
        if let Some((phrases, pending)) = self.phrases.as_mut().zip(batch.pending(List::Allowed)) {
            phrases.apply(pending, each)?;
        }
        Ok(())
    }

    /// Both lists with the updates so far.
    pub(super) fn freeze(&self) -> ListSnapshots {
        let phrases = match &self.phrases {
            Some(guard) => Some(guard.snapshot()),
            None => self.lists.phrases.get().map(|phrases| phrases.snapshot()),
        };
        ListSnapshots { words: self.words.snapshot(), phrases: phrases.filter(|phrases| phrases.len() > 0) }
    }

    /// Shows the updates to readers, all at once.
    #[inline]
    pub(super) fn publish(&mut self) {
        let Some(phrases) = &mut self.phrases else { return self.words.publish() };
        let (lists, stamp) = (self.lists, self.lists.stamp());
        lists.before.store(Some(Arc::new(lists.published(stamp))));
        lists.stamp.store(stamp.0 | Stamp::IS_CHANGING, Release);
        self.words.publish();
        phrases.publish();
        lists.stamp.store(stamp.next(phrases.snapshot().len() > 0).0, Release);
        lists.before.store(None);
    }
}
