//! A dictionary as it was at one moment.

use std::fmt;
use std::ops::ControlFlow;
use std::sync::Arc;

use super::lists::ListSnapshots;
use super::matches::{Match, MatchKind, Matches};
use super::options::Options;
use super::read_view::ReadView;
use super::rules::Rules;
use super::word_iter::WordIter;

/// The words and allowed phrases of one moment, from [`Dictionary::snapshot`](crate::Dictionary::snapshot).
///
/// Later updates do not show in it, so several queries agree with each other. Taking or cloning one
/// copies no words, but keeps those of its moment in memory. Its methods are those of
/// [`Dictionary`](crate::Dictionary), which has their details and examples.
///
/// ```
/// let dictionary = wordsieve::Dictionary::from_iter(["cent"]);
/// let snapshot = dictionary.snapshot();
/// dictionary.delete("cent");
/// assert!(snapshot.is_match("vincent") && !dictionary.is_match("vincent"));
/// ```
#[derive(Clone)]
pub struct Snapshot {
    pub(super) rules: Arc<Rules>,
    pub(super) lists: ListSnapshots,
}

impl Snapshot {
    pub(super) fn new(rules: &Arc<Rules>, lists: ListSnapshots) -> Self {
        Self { rules: Arc::clone(rules), lists }
    }

    #[inline]
    pub(super) fn read_view(&self) -> ReadView<'_> {
        ReadView { rules: &self.rules, lists: self.lists.views() }
    }

    /// How its dictionary matches.
    pub fn options(&self) -> &Options {
        &self.rules.options
    }

    /// The number of words.
    pub fn len(&self) -> usize {
        self.lists.words.len()
    }

    /// Whether there are no words.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// Whether `word` is present.
    pub fn contains(&self, word: impl AsRef<[u8]>) -> bool {
        self.value(word).is_some()
    }

    /// The value of `word`, if it is present.
    pub fn value(&self, word: impl AsRef<[u8]>) -> Option<u64> {
        self.read_view().value(word.as_ref())
    }

    /// The words as they were added, with their values.
    pub fn words(&self) -> WordIter {
        WordIter::new(Some(self.lists.words.entries.clone()))
    }

    /// The allowed phrases as they were added.
    pub fn allowed(&self) -> WordIter {
        WordIter::new(self.lists.phrases.as_ref().map(|phrases| phrases.entries.clone()))
    }

    /// The memory that this snapshot keeps, in bytes. It shares that with its dictionary.
    pub fn heap_bytes(&self) -> usize {
        let phrases = self.lists.phrases.as_ref().map_or(0, |phrases| phrases.heap_bytes());
        self.lists.words.heap_bytes() + phrases + self.rules.heap_bytes()
    }

    /// The matches of one kind in `text`.
    pub fn find(&self, kind: MatchKind, text: impl AsRef<[u8]>) -> Matches {
        self.read_view().find(kind, text.as_ref())
    }

    /// Calls `each` for the matches of one kind in `text`.
    #[inline]
    pub fn for_each(&self, kind: MatchKind, text: impl AsRef<[u8]>, each: impl FnMut(Match<'_>)) {
        self.read_view().for_each(kind.mode(), text.as_ref(), each);
    }

    /// Calls `each` for the matches of one kind in `text`, until it breaks.
    #[inline]
    pub fn try_for_each<B>(
        &self,
        kind: MatchKind,
        text: impl AsRef<[u8]>,
        each: impl FnMut(Match<'_>) -> ControlFlow<B>,
    ) -> ControlFlow<B> {
        self.read_view().try_for_each(kind.mode(), text.as_ref(), each)
    }

    /// Whether any word occurs in `text`.
    #[inline]
    pub fn is_match(&self, text: impl AsRef<[u8]>) -> bool {
        self.read_view().is_match(text.as_ref())
    }

    /// [`find`](Self::find) for each of `texts`, on worker threads.
    pub fn find_many<T: AsRef<[u8]> + Sync>(&self, kind: MatchKind, texts: &[T]) -> Vec<Matches> {
        self.read_view().find_many(kind, texts)
    }
}

impl fmt::Debug for Snapshot {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Snapshot").field("len", &self.len()).finish_non_exhaustive()
    }
}
