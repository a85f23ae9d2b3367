//! Adding and deleting.

use super::Dictionary;
use super::batch::{Action, Batch};
use super::rules::Rules;
use crate::Error;
use crate::engine::Outcome;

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
    /// As [`Dictionary::allow`].
    Allow(W),
    /// As [`Dictionary::disallow`].
    Disallow(W),
}

impl<W: AsRef<[u8]>> Update<W> {
    #[inline]
    fn queue(&self, rules: &Rules, batch: &mut Batch) -> Result<(), Error> {
        let (action, word, value) = match self {
            Self::Add(word) => (Action::Add, word, 0),
            Self::AddWithValue(word, value) => (Action::Set, word, *value),
            Self::Delete(word) => (Action::Delete, word, 0),
            Self::Allow(phrase) => (Action::Allow, phrase, 0),
            Self::Disallow(phrase) => (Action::Disallow, phrase, 0),
        };
        batch.push(rules, action, word.as_ref(), value)
    }
}

impl Dictionary {
    /// Adds `word` with the value 0, and says whether it is new. A present word is left as it is.
    ///
    /// # Errors
    /// The word is empty or over 16 MiB, as given or once it is normalised and skipped characters are
    /// dropped; the dictionary is full; or memory runs out.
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

    /// Allows `phrase`, and says whether it is new. A match that lies inside an allowed phrase is dropped.
    /// Phrases are matched under the same options as words.
    ///
    /// # Errors
    /// As for [`add`](Self::add).
    ///
    /// ```
    /// let dictionary = wordsieve::Dictionary::from_iter(["sex"]);
    /// dictionary.allow("Essex")?;
    /// assert!(!dictionary.is_match("in Essex") && dictionary.is_match("in Sussex"));
    /// assert_eq!(Vec::from_iter(dictionary.allowed()), [(b"Essex".to_vec(), 0)]);
    /// assert!(dictionary.disallow("Essex") && dictionary.is_match("in Essex"));
    /// # Ok::<(), wordsieve::Error>(())
    /// ```
    pub fn allow(&self, phrase: impl AsRef<[u8]>) -> Result<bool, Error> {
        Ok(self.apply_one(Update::Allow(phrase.as_ref()))? == Outcome::Added)
    }

    /// Deletes an allowed phrase, and says whether it was present. See [`allow`](Self::allow) for an
    /// example.
    pub fn disallow(&self, phrase: impl AsRef<[u8]>) -> bool {
        self.apply_one(Update::Disallow(phrase.as_ref())) == Ok(Outcome::Deleted)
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
        Batch::lend(|batch| {
            for update in updates {
                update.queue(&self.rules, batch)?;
            }
            let mut changed = 0;
            self.commit(batch, |outcome| changed += usize::from(outcome != Outcome::Unchanged))?;
            Ok(changed)
        })
    }

    fn apply_one(&self, update: Update<&[u8]>) -> Result<Outcome, Error> {
        Batch::lend(|batch| {
            update.queue(&self.rules, batch)?;
            let mut only = Outcome::Unchanged;
            self.commit(batch, |outcome| only = outcome)?;
            Ok(only)
        })
    }

    pub(super) fn commit(&self, batch: &mut Batch, each: impl FnMut(Outcome)) -> Result<(), Error> {
        let mut guard = self.lists.reserve(batch)?;
        guard.apply(batch, each)?;
        guard.publish();
        Ok(())
    }
}
