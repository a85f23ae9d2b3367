//! Filling, emptying and copying a whole dictionary.

use super::Dictionary;
use super::batch::{Action, Batch};
use super::word_iter::WordIter;
use crate::Error;
use crate::engine::Outcome;

/// A large batch lets the planner see many words at once. The cap bounds its memory.
const ADDED_BYTES: usize = 256 << 20;
/// Deletes gain nothing from a large batch.
const DELETED_BYTES: usize = 32 << 10;

impl Dictionary {
    /// Adds `words` as [`add`](Self::add) does, in large batches, and returns how many were new. It passes
    /// over a word that is empty, as given or as it is matched.
    ///
    /// # Errors
    /// A word is over 16 MiB, the dictionary is full, or memory runs out. The words of earlier batches stay;
    /// [`apply`](Self::apply) adds all or none.
    ///
    /// ```
    /// let dictionary = wordsieve::Dictionary::new();
    /// assert_eq!(dictionary.try_extend("cent\n\nvine\ncent".lines()), Ok(2));
    /// ```
    pub fn try_extend<W: AsRef<[u8]>>(&self, words: impl IntoIterator<Item = W>) -> Result<usize, Error> {
        self.load(Action::Add, words.into_iter().map(|word| (word, 0)), |error| *error == Error::EmptyWord)
    }

    /// Deletes all words and allowed phrases. A query sees all of them or none.
    ///
    /// ```
    /// let dictionary = wordsieve::Dictionary::from_iter(["cent", "vine"]);
    /// dictionary.clear();
    /// assert!(dictionary.is_empty());
    /// ```
    pub fn clear(&self) {
        let mut guard = self.lists.lock();
        let present = guard.freeze();
        let words = WordIter::new(Some(present.words.entries)).map(|(word, _)| (Action::Delete, word));
        let phrases = WordIter::new(present.phrases.map(|phrases| phrases.entries));
        let mut batch = Batch::default();
        for (action, word) in words.chain(phrases.map(|(phrase, _)| (Action::Disallow, phrase))) {
            batch.push(&self.rules, action, &word, 0).expect("there is memory for one word");
            if batch.bytes() >= DELETED_BYTES {
                guard.apply(&mut batch, |_| {}).expect("deletes need no room");
            }
        }
        guard.apply(&mut batch, |_| {}).expect("deletes need no room");
        guard.publish();
    }

    /// Adds words with their values, and returns how many were new.
    fn load<W: AsRef<[u8]>>(
        &self,
        action: Action,
        entries: impl Iterator<Item = (W, u64)>,
        is_passed_over: impl Fn(&Error) -> bool,
    ) -> Result<usize, Error> {
        let (mut batch, mut added) = (Batch::default(), 0);
        let mut count = |outcome| added += usize::from(outcome == Outcome::Added);
        for (word, value) in entries {
            match batch.push(&self.rules, action, word.as_ref(), value) {
                Err(error) if !is_passed_over(&error) => return Err(error),
                _ if batch.bytes() >= ADDED_BYTES => self.commit(&mut batch, &mut count)?,
                _ => {}
            }
        }
        self.commit(&mut batch, &mut count)?;
        Ok(added)
    }
}

/// Adds words as [`Dictionary::add`] does, but passes over those that are empty or over 16 MiB.
///
/// # Panics
/// If the dictionary is full or memory runs out. [`Dictionary::try_extend`] returns that as an error.
///
/// ```
/// let mut dictionary = wordsieve::Dictionary::new();
/// dictionary.extend("cent\n\nvine".lines());
/// assert_eq!(dictionary.len(), 2);
/// ```
impl<W: AsRef<[u8]>> Extend<W> for Dictionary {
    fn extend<I: IntoIterator<Item = W>>(&mut self, words: I) {
        let is_no_word = |error: &Error| matches!(error, Error::EmptyWord | Error::WordTooLong { .. });
        if let Err(error) = self.load(Action::Add, words.into_iter().map(|word| (word, 0)), is_no_word) {
            panic!("cannot extend the dictionary: {error}");
        }
    }
}

/// A dictionary without options, filled as by [`Extend`], which can panic.
///
/// ```
/// let dictionary: wordsieve::Dictionary = ["cent", "vine"].into_iter().collect();
/// assert!(dictionary.is_match("vincent"));
/// ```
impl<W: AsRef<[u8]>> FromIterator<W> for Dictionary {
    fn from_iter<I: IntoIterator<Item = W>>(words: I) -> Self {
        let mut dictionary = Self::new();
        dictionary.extend(words);
        dictionary
    }
}

/// Copies the options, words, values and allowed phrases of one moment. The two then change apart; to share
/// one dictionary, put it in an `Arc`.
///
/// # Panics
/// If memory runs out.
///
/// ```
/// let dictionary = wordsieve::Dictionary::from_iter(["cent"]);
/// let copy = dictionary.clone();
/// dictionary.delete("cent");
/// assert!(copy.contains("cent"));
/// ```
impl Clone for Dictionary {
    fn clone(&self) -> Self {
        let copy = Self::with(&self.rules.options, self.rules.threads, self.lists.settings.clone());
        let present = self.snapshot();
        for (action, entries) in [(Action::Add, present.words()), (Action::Allow, present.allowed())] {
            if let Err(error) = copy.load(action, entries, |_| false) {
                panic!("cannot clone the dictionary: {error}");
            }
        }
        copy
    }
}
