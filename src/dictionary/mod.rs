//! The library: options, updates and queries. One writer at a time, and readers that never wait for it.

mod batch;
mod builder;
mod cover;
mod find;
mod lists;
mod matches;
mod offsets;
mod piece;
mod prefixes;
mod query;
mod rewrite;
mod rules;
mod scanner;
mod screen;
mod select;
mod snapshot;
mod span;
#[cfg(test)]
mod tests;
mod update;
mod window;
mod word_iter;

#[allow(dead_code, reason = "only the programs use it, and they are optional")]
mod programs;
#[allow(dead_code, reason = "only the server uses it, and it is optional")]
mod staged;

use std::fmt;
use std::sync::Arc;

pub use builder::Builder;
pub use matches::{Match, MatchIter, MatchKind, Matches};
pub use offsets::{Offsets, Unit};
pub use scanner::Scanner;
pub use snapshot::Snapshot;
pub use update::Update;
pub use word_iter::WordIter;

#[allow(unused_imports, reason = "only the programs use these, and they are optional")]
pub(crate) use {
    crate::engine::{MAX_WORD_BYTES, check_length, incomplete_tail},
    batch::{Action, List},
    programs::{Bookmark, Entry, Overlap, drop_overlaps},
    span::Span,
    staged::{Applied, Reserved, Staged},
};

use crate::Kernel;
use lists::Lists;
use piece::Reading;
use rules::Rules;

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
    rules: Arc<Rules>,
    lists: Lists,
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
        self.lists.words().snapshot().len()
    }

    /// Whether there are no words.
    ///
    /// ```
    /// assert!(!wordsieve::Dictionary::from_iter(["a"]).is_empty());
    /// ```
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// Whether `word` is present. Any spelling that matches alike under the options will do.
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
        let word = word.as_ref();
        self.read(|reading| reading.value(word))
    }

    /// The words that are present now, as they were added, with their values. The order is not specified.
    ///
    /// ```
    /// let dictionary = wordsieve::Dictionary::from_iter(["vine"]);
    /// assert_eq!(Vec::from_iter(dictionary.words()), [(b"vine".to_vec(), 0)]);
    /// ```
    pub fn words(&self) -> WordIter {
        WordIter::new(Some(self.lists.words().snapshot()))
    }

    /// The phrases that are allowed now, as they were added, each with the value 0. See
    /// [`allow`](Self::allow) for an example.
    pub fn allowed(&self) -> WordIter {
        WordIter::new(self.lists.freeze().phrases)
    }

    /// The words and allowed phrases as they are now, for several queries that must agree. See
    /// [`Snapshot`] for an example.
    pub fn snapshot(&self) -> Snapshot {
        Snapshot::new(&self.rules, self.lists.freeze())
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
        self.lists.heap_bytes()
    }

    /// The kernel that filters this dictionary's queries.
    ///
    /// ```
    /// println!("running on {}", wordsieve::Dictionary::new().kernel());
    /// ```
    pub fn kernel(&self) -> Kernel {
        self.lists.words().snapshot().view().kernel()
    }

    #[inline(always)]
    fn read<R>(&self, body: impl FnOnce(Reading<'_>) -> R) -> R {
        self.lists.read(|lists| body(Reading { rules: &self.rules, lists }))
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
