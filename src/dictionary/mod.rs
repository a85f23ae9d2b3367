//! The library's facade: one writer at a time, and readers that take a snapshot and never wait for it.

mod builder;
mod find;
mod matches;
mod scanner;
#[cfg(all(feature = "server", unix))]
mod staged;
mod update;
mod window;

use std::fmt;
use std::num::NonZeroUsize;

pub use builder::Builder;
pub use matches::{Match, MatchIter, MatchKind, Matches};
pub use scanner::Scanner;
#[cfg(all(feature = "server", unix))]
pub(crate) use staged::Applied;
pub use update::Update;
pub(crate) use window::Span;
use window::Window;
#[cfg(feature = "cli")]
pub(crate) use window::drop_overlaps;

use crate::Kernel;
use crate::engine::Case;
use crate::engine::{Shared, Snapshot};
use crate::engine::{WordId, check_length};

/// A set of words, each with a `u64` value, and the means to find them in texts.
///
/// Words and texts are bytes; `&str` and `String` work as they are. Share a dictionary by reference or in
/// an `Arc`: threads may add, delete and query at once. A query sees every update that returned before it
/// began and no part of any that began later, and it never waits for a writer's work.
///
/// ```
/// use wordsieve::Dictionary;
///
/// let dictionary: Dictionary = ["cent", "vine"].into_iter().collect();
/// std::thread::scope(|threads| {
///     threads.spawn(|| dictionary.add("center"));
///     threads.spawn(|| assert!(dictionary.is_match("vincent")));
/// });
/// assert_eq!(dictionary.len(), 3);
/// ```
pub struct Dictionary {
    case: Case,
    threads: Option<NonZeroUsize>,
    words: Shared,
}

impl Dictionary {
    /// An empty dictionary that matches bytes exactly, anywhere in a text.
    ///
    /// ```
    /// assert!(wordsieve::Dictionary::new().is_empty());
    /// ```
    pub fn new() -> Self {
        Self::builder().build()
    }

    /// Starts a dictionary with options.
    ///
    /// ```
    /// let dictionary = wordsieve::Dictionary::builder().ignore_case(true).build();
    /// dictionary.add("port")?;
    /// assert!(dictionary.is_match("PORT"));
    /// # Ok::<(), wordsieve::Error>(())
    /// ```
    pub fn builder() -> Builder {
        Builder::default()
    }

    /// The number of words.
    ///
    /// ```
    /// assert_eq!(wordsieve::Dictionary::from_iter(["a", "b", "a"]).len(), 2);
    /// ```
    pub fn len(&self) -> usize {
        self.snapshot().len()
    }

    /// Whether there are no words.
    ///
    /// ```
    /// assert!(!wordsieve::Dictionary::from_iter(["a"]).is_empty());
    /// ```
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// Whether `word` is present. A dictionary that ignores case does so here too.
    ///
    /// ```
    /// let dictionary = wordsieve::Dictionary::from_iter(["vine"]);
    /// assert!(dictionary.contains("vine") && !dictionary.contains("vines"));
    /// ```
    pub fn contains(&self, word: impl AsRef<[u8]>) -> bool {
        self.value(word).is_some()
    }

    /// The value of `word`, if it is present.
    ///
    /// ```
    /// let dictionary = wordsieve::Dictionary::new();
    /// dictionary.add_with_value("vine", 7)?;
    /// assert_eq!(dictionary.value("vine"), Some(7));
    /// # Ok::<(), wordsieve::Error>(())
    /// ```
    pub fn value(&self, word: impl AsRef<[u8]>) -> Option<u64> {
        check_length(word.as_ref()).ok()?;
        let (snapshot, mut key) = (self.snapshot(), Vec::new());
        self.case.write_key(word.as_ref(), &mut key);
        let word = snapshot.view().find(&key)?;
        Some(snapshot.view().records().value(word))
    }

    /// The words that are present now, as they were added, with their values. The order is not specified.
    ///
    /// ```
    /// let dictionary = wordsieve::Dictionary::from_iter(["vine"]);
    /// assert_eq!(Vec::from_iter(dictionary.words()), [(b"vine".to_vec(), 0)]);
    /// ```
    pub fn words(&self) -> WordIter {
        let snapshot = self.snapshot();
        WordIter { left: snapshot.len(), snapshot, next: WordId::FIRST }
    }

    /// The memory that the words, the table, the filters and any automaton take, in bytes.
    ///
    /// ```
    /// let dictionary = wordsieve::Dictionary::new();
    /// let empty = dictionary.heap_bytes();
    /// dictionary.add([b'x'; 1000])?;
    /// assert!(dictionary.heap_bytes() > empty);
    /// # Ok::<(), wordsieve::Error>(())
    /// ```
    pub fn heap_bytes(&self) -> usize {
        self.words.heap_bytes()
    }

    /// The kernel that filters this dictionary's queries.
    ///
    /// ```
    /// println!("running on {}", wordsieve::Dictionary::new().kernel());
    /// ```
    pub fn kernel(&self) -> Kernel {
        self.snapshot().view().kernel()
    }

    #[cfg(feature = "cli")]
    pub(crate) fn case(&self) -> Case {
        self.case
    }

    pub(crate) fn snapshot(&self) -> Snapshot {
        self.words.snapshot()
    }
}

impl Default for Dictionary {
    fn default() -> Self {
        Self::new()
    }
}

impl fmt::Debug for Dictionary {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Dictionary").field("len", &self.len()).finish_non_exhaustive()
    }
}

/// The words and values of a dictionary at one moment, from [`Dictionary::words`].
///
/// ```
/// let dictionary = wordsieve::Dictionary::from_iter(["cent", "vine"]);
/// let words = dictionary.words();
/// dictionary.delete("cent");
/// assert_eq!(words.count(), 2);
/// ```
#[derive(Clone)]
pub struct WordIter {
    snapshot: Snapshot,
    next: WordId,
    left: usize,
}

impl Iterator for WordIter {
    type Item = (Vec<u8>, u64);

    fn next(&mut self) -> Option<Self::Item> {
        let records = self.snapshot.view().records();
        self.left = self.left.checked_sub(1)?;
        let word = self.snapshot.view().words_from(self.next).next()?;
        self.next = records.next(word);
        let mut spelling = Vec::new();
        records.write_spelling(word, &mut spelling);
        Some((spelling, records.value(word)))
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        (self.left, Some(self.left))
    }
}

impl ExactSizeIterator for WordIter {}

impl fmt::Debug for WordIter {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("WordIter").field("left", &self.left).finish_non_exhaustive()
    }
}
