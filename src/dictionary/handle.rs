//! The dictionary that threads share, and what it says of its words.

use std::fmt;
use std::sync::Arc;

use super::lists::Lists;
use super::read_view::ReadView;
use super::rules::Rules;
use super::snapshot::Snapshot;
use super::word_iter::WordIter;
use crate::{Kernel, Options};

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
    pub(super) rules: Arc<Rules>,
    pub(super) lists: Lists,
}

impl Dictionary {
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
        self.read(|read_view| read_view.value(word))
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
        WordIter::new(self.lists.freeze().phrases.map(|phrases| phrases.entries))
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
        self.lists.heap_bytes() + self.rules.heap_bytes()
    }

    /// How this dictionary matches. See [`Options`] for an example.
    pub fn options(&self) -> &Options {
        &self.rules.options
    }

    /// The kernel that filters this dictionary's queries.
    ///
    /// ```
    /// println!("running on {}", wordsieve::Dictionary::new().kernel());
    /// ```
    pub fn kernel(&self) -> Kernel {
        self.lists.words().snapshot().view().kernel()
    }

    /// What all spellings of `word` share, and no other word. Fails where an add would.
    #[cfg(feature = "lists")]
    pub(crate) fn key(&self, word: &[u8]) -> Result<Vec<u8>, crate::Error> {
        super::batch::Batch::lend(|batch| batch.keys.of(&self.rules, word).map(<[u8]>::to_vec))
    }

    #[inline(always)]
    pub(super) fn read<R>(&self, body: impl FnOnce(ReadView<'_>) -> R) -> R {
        self.lists.read(
            #[inline(always)]
            |lists| body(ReadView { rules: &self.rules, lists }),
        )
    }
}

impl fmt::Debug for Dictionary {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Dictionary").field("len", &self.len()).finish_non_exhaustive()
    }
}
