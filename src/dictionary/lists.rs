//! The words and the allowed phrases: two lists that change as one.

use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::{Acquire, Release};
use std::sync::{Arc, OnceLock};

use arc_swap::ArcSwapOption;

use super::batch::{Batch, List};
use super::list::{Layout, ListGuard, ListSnapshot, ListView, SharedList};
use crate::Error;
use crate::engine::{Outcome, Settings, Shared};

pub(super) struct Lists {
    words: SharedList,
    /// Made for the first phrase.
    phrases: OnceLock<Box<SharedList>>,
    pub(super) settings: Settings,
    layout: Layout,
    stamp: AtomicU64,
    /// Both lists as they were, for the readers that come while a writer is publishing them.
    before: ArcSwapOption<ListSnapshots>,
}

/// Counts the changes that take more than one store to publish, as in a seqlock. If it is the same before and
/// after a reader takes the lists, they belong together.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Stamp(u64);

impl Stamp {
    const IS_CHANGING: u64 = 1;
    const HAS_PHRASES: u64 = 2;
    const HAS_PATTERNS: u64 = 4;
    const FLAGS: u64 = Self::IS_CHANGING | Self::HAS_PHRASES | Self::HAS_PATTERNS;

    #[inline]
    fn has(self, flags: u64) -> bool {
        self.0 & flags != 0
    }

    fn next(self, has_phrases: bool) -> Self {
        let flags = self.0 & Self::HAS_PATTERNS | if has_phrases { Self::HAS_PHRASES } else { 0 };
        Self((self.0 | Self::FLAGS) + 1 + flags)
    }
}

/// Both lists at one moment, borrowed.
#[derive(Clone, Copy)]
pub(super) struct ListViews<'a> {
    pub(super) words: ListView<'a>,
    pub(super) phrases: Option<ListView<'a>>,
}

/// Both lists at one moment, to keep.
#[derive(Clone)]
pub(super) struct ListSnapshots {
    pub(super) words: ListSnapshot,
    pub(super) phrases: Option<ListSnapshot>,
}

impl ListSnapshots {
    #[inline]
    pub(super) fn views(&self) -> ListViews<'_> {
        ListViews { words: self.words.view(), phrases: self.phrases.as_ref().map(|phrases| phrases.view()) }
    }
}

impl Lists {
    pub(super) fn new(settings: Settings, layout: Layout) -> Self {
        Self {
            words: SharedList::new(&settings, &layout),
            phrases: OnceLock::new(),
            settings,
            stamp: AtomicU64::new(if layout.patterns.is_some() { Stamp::HAS_PATTERNS } else { 0 }),
            layout,
            before: ArcSwapOption::empty(),
        }
    }

    pub(super) fn words(&self) -> &Shared {
        &self.words.entries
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
            return self.read_several(stamp, body);
        }
        self.words.entries.read(
            #[inline(always)]
            |entries| {
                if self.stamp() == stamp {
                    body(ListViews { words: ListView { entries, patterns: None }, phrases: None })
                } else {
                    self.read_several(self.stamp(), body)
                }
            },
        )
    }

    /// [`read`](Self::read) where there is more to borrow than the words.
    #[inline(never)]
    fn read_several<R>(&self, stamp: Stamp, body: impl FnOnce(ListViews<'_>) -> R) -> R {
        let if_unchanged = |views: ListViews<'_>| {
            if !stamp.has(Stamp::IS_CHANGING) && self.stamp() == stamp {
                body(views)
            } else {
                body(self.freeze().views())
            }
        };
        self.words.read(|words| match self.phrases_at(stamp) {
            Some(phrases) => {
                phrases.read(|phrases| if_unchanged(ListViews { words, phrases: Some(phrases) }))
            }
            None => if_unchanged(ListViews { words, phrases: None }),
        })
    }

    #[inline]
    fn phrases_at(&self, stamp: Stamp) -> Option<&SharedList> {
        self.phrases.get().map(Box::as_ref).filter(|_| stamp.has(Stamp::HAS_PHRASES))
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
        ListSnapshots {
            words: self.words.snapshot(),
            phrases: self.phrases_at(stamp).map(SharedList::snapshot),
        }
    }

    pub(super) fn heap_bytes(&self) -> usize {
        self.words.heap_bytes() + self.phrases.get().map_or(0, |phrases| phrases.heap_bytes())
    }

    /// Takes the write lock, and makes room for `batch`. Applying it, whole or in parts, then
    /// cannot fail.
    #[inline]
    pub(super) fn reserve(&self, batch: &mut Batch) -> Result<ListsGuard<'_>, Error> {
        let mut guard = ListsGuard { lists: self, phrases: None, words: self.words.lock() };
        if let Some(updates) = batch.updates(List::Words) {
            guard.words.reserve(updates)?;
        }
        if let Some(updates) = batch.updates(List::Allowed) {
            let phrases =
                self.phrases.get_or_init(|| Box::new(SharedList::new(&self.settings, &self.layout)));
            guard.phrases.insert(phrases.lock()).reserve(updates)?;
        }
        Ok(guard)
    }

    /// Takes the write lock for deletes from both lists, which need no room.
    pub(super) fn lock(&self) -> ListsGuard<'_> {
        let words = self.words.lock();
        ListsGuard { lists: self, phrases: self.phrases.get().map(|phrases| phrases.lock()), words }
    }
}

/// The right to update. The lock on the words stands for both lists.
pub(super) struct ListsGuard<'a> {
    lists: &'a Lists,
    /// Taken only if the phrases may change.
    phrases: Option<ListGuard<'a>>,
    words: ListGuard<'a>,
}

impl ListsGuard<'_> {
    /// Applies and clears updates that room was made for.
    #[inline]
    pub(super) fn apply(&mut self, batch: &mut Batch, mut each: impl FnMut(Outcome)) -> Result<(), Error> {
        if let Some(updates) = batch.updates(List::Words) {
            self.words.apply(updates, &mut each)?;
        }
        if let Some((phrases, updates)) = self.phrases.as_mut().zip(batch.updates(List::Allowed)) {
            phrases.apply(updates, each)?;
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
        if self.phrases.is_none() && !self.words.has_patterns() {
            return self.words.publish();
        }
        let (lists, stamp) = (self.lists, self.lists.stamp());
        lists.before.store(Some(Arc::new(lists.published(stamp))));
        lists.stamp.store(stamp.0 | Stamp::IS_CHANGING, Release);
        self.words.publish();
        let mut has_phrases = stamp.has(Stamp::HAS_PHRASES);
        if let Some(phrases) = &mut self.phrases {
            phrases.publish();
            has_phrases = phrases.snapshot().len() > 0;
        }
        lists.stamp.store(stamp.next(has_phrases).0, Release);
        lists.before.store(None);
    }
}
