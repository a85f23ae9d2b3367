//! Adding and deleting.

use super::Dictionary;
use crate::Error;
use crate::engine::Case;
use crate::engine::Outcome;
use crate::engine::{Action, Pending, check_length};

/// One step of a batch for [`Dictionary::apply`].
///
/// ```
/// use wordsieve::{Dictionary, Update};
///
/// let dictionary = Dictionary::new();
/// dictionary.apply([Update::Add("a"), Update::AddWithValue("b", 2), Update::Delete("a")])?;
/// assert_eq!((dictionary.value("a"), dictionary.value("b")), (None, Some(2)));
/// # Ok::<(), wordsieve::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Update<W> {
    /// As [`Dictionary::add`].
    Add(W),
    /// As [`Dictionary::add_with_value`].
    AddWithValue(W, u64),
    /// As [`Dictionary::delete`].
    Delete(W),
}

impl<W: AsRef<[u8]>> Update<W> {
    fn queue(&self, case: Case, pending: &mut Pending) -> Result<(), Error> {
        let (action, word, value) = match self {
            Self::Add(word) => (Action::Add, word.as_ref(), 0),
            Self::AddWithValue(word, value) => (Action::Set, word.as_ref(), *value),
            Self::Delete(word) => (Action::Delete, word.as_ref(), 0),
        };
        if let Err(error) = check_length(word) {
            // Such a word is absent, and deleting an absent word is no error.
            return if action == Action::Delete { Ok(()) } else { Err(error) };
        }
        let spelling = (case == Case::Folded && action != Action::Delete).then_some(word);
        pending.reserve(3 * word.len())?;
        pending.push(action, value, spelling, |key| case.write_key(word, key));
        Ok(())
    }
}

impl Dictionary {
    /// Adds `word` with the value 0, and says whether it is new. A present word is left as it is.
    ///
    /// # Errors
    /// The word is empty or over 16 MiB, or the dictionary is full.
    ///
    /// ```
    /// let dictionary = wordsieve::Dictionary::new();
    /// assert_eq!(dictionary.add("vine"), Ok(true));
    /// assert_eq!(dictionary.add("vine"), Ok(false));
    /// ```
    pub fn add(&self, word: impl AsRef<[u8]>) -> Result<bool, Error> {
        Ok(self.apply_one(Update::Add(word.as_ref()))? == Outcome::Added)
    }

    /// Adds `word` with a value that its matches carry, and says whether it is new. A present word gets
    /// this value.
    ///
    /// # Errors
    /// As for [`add`](Self::add).
    ///
    /// ```
    /// let dictionary = wordsieve::Dictionary::new();
    /// assert_eq!(dictionary.add_with_value("vine", 1), Ok(true));
    /// assert_eq!(dictionary.add_with_value("vine", 2), Ok(false));
    /// assert_eq!(dictionary.value("vine"), Some(2));
    /// ```
    pub fn add_with_value(&self, word: impl AsRef<[u8]>, value: u64) -> Result<bool, Error> {
        Ok(self.apply_one(Update::AddWithValue(word.as_ref(), value))? == Outcome::Added)
    }

    /// Deletes `word`, and says whether it was present.
    ///
    /// ```
    /// let dictionary = wordsieve::Dictionary::from_iter(["vine"]);
    /// assert!(dictionary.delete("vine"));
    /// assert!(!dictionary.delete("vine"));
    /// ```
    pub fn delete(&self, word: impl AsRef<[u8]>) -> bool {
        self.apply_one(Update::Delete(word.as_ref())) == Ok(Outcome::Deleted)
    }

    /// Applies `updates` in order, so that a query sees all of them or none. Returns how many changed
    /// something. This is also the fastest way to load many words.
    ///
    /// # Errors
    /// As for [`add`](Self::add); no update is then applied.
    ///
    /// ```
    /// use wordsieve::{Dictionary, Error, Update};
    ///
    /// let dictionary = Dictionary::from_iter(["colour"]);
    /// assert_eq!(dictionary.apply([Update::Delete("colour"), Update::Add("color")]), Ok(2));
    /// assert_eq!(dictionary.apply([Update::Delete("color"), Update::Add("")]), Err(Error::EmptyWord));
    /// assert!(dictionary.contains("color"));
    /// ```
    pub fn apply<W: AsRef<[u8]>>(
        &self,
        updates: impl IntoIterator<Item = Update<W>>,
    ) -> Result<usize, Error> {
        // The caller's iterator runs before the lock is taken, so it may use this dictionary.
        let mut pending = Pending::default();
        updates.into_iter().try_for_each(|update| update.queue(self.case, &mut pending))?;
        let mut changed = 0;
        self.commit(&mut pending, |outcome| changed += usize::from(outcome != Outcome::Unchanged))?;
        Ok(changed)
    }

    fn apply_one(&self, update: Update<&[u8]>) -> Result<Outcome, Error> {
        let mut pending = Pending::default();
        update.queue(self.case, &mut pending)?;
        let mut only = Outcome::Unchanged;
        self.commit(&mut pending, |outcome| only = outcome)?;
        Ok(only)
    }

    fn commit(&self, pending: &mut Pending, each: impl FnMut(Outcome)) -> Result<(), Error> {
        let mut turn = self.words.lock();
        turn.apply(pending, each)?;
        turn.publish();
        Ok(())
    }
}

/// Adds words as [`Dictionary::add`] does, but skips those that it would refuse. To get the error, use
/// [`Dictionary::apply`].
///
/// ```
/// let mut dictionary = wordsieve::Dictionary::new();
/// dictionary.extend("cent\n\nvine".lines());
/// assert_eq!(dictionary.len(), 2);
/// ```
impl<W: AsRef<[u8]>> Extend<W> for Dictionary {
    fn extend<I: IntoIterator<Item = W>>(&mut self, words: I) {
        /// Batches are large, so that the table is planned for all the words at once, yet they end.
        const BATCH_BYTES: usize = 256 << 20;
        let (mut words, mut pending) = (words.into_iter().peekable(), Pending::default());
        while let Some(word) = words.next() {
            let _skipped = Update::Add(word).queue(self.case, &mut pending);
            if pending.bytes() >= BATCH_BYTES || words.peek().is_none() {
                let _skipped = self.commit(&mut pending, |_| {});
            }
        }
    }
}

/// A dictionary without options, filled as by [`Extend`].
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
