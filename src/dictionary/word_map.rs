//! A dictionary whose values have any type.

use std::fmt;

use super::{Builder, Dictionary, Match, MatchKind, OwnedMatch, Rewriter, Snapshot};
use crate::Error;

/// A map from words to values of any type, which finds its words in texts.
///
/// It lends its values, so updates take `&mut self` as those of a `HashMap` do. Threads may query it at once.
/// For updates while they do, put it in an `RwLock`, or use a [`Dictionary`].
///
/// ```
/// use wordsieve::{Dictionary, MatchKind, WordMap};
///
/// #[derive(Debug, PartialEq)]
/// enum Kind { City, Person }
///
/// let mut names = WordMap::with(&Dictionary::builder().whole_words(true));
/// names.insert("York", Kind::City)?;
/// names.insert("Ann", Kind::Person)?;
/// assert_eq!((names.len(), names.get("Ann")), (2, Some(&Kind::Person)));
///
/// let text = "Ann left York";
/// let tags = names.find_iter(MatchKind::Longest, text).map(|(found, kind)| (&text[found.range()], kind));
/// assert!(tags.eq([("Ann", &Kind::Person), ("York", &Kind::City)]));
/// assert_eq!(names.remove("Ann"), Some(Kind::Person));
/// assert_eq!(names.replace_str(text, |_, kind| format!("{kind:?}")), "Ann left City");
/// # Ok::<(), wordsieve::Error>(())
/// ```
#[derive(Clone)]
pub struct WordMap<V> {
    /// Each word's value is the number of its slot.
    dictionary: Dictionary,
    slots: Vec<Option<V>>,
    free_slots: Vec<usize>,
}

impl<V> WordMap<V> {
    /// An empty map that matches bytes exactly, anywhere in a text.
    pub fn new() -> Self {
        Self::with(&Builder::default())
    }

    /// An empty map with the options of `builder`.
    pub fn with(builder: &Builder) -> Self {
        Self { dictionary: builder.build(), slots: Vec::new(), free_slots: Vec::new() }
    }

    /// The number of words.
    pub fn len(&self) -> usize {
        self.slots.len() - self.free_slots.len()
    }

    /// Whether there are no words.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// Gives `word` a value, and returns the one that it had. A present word keeps its spelling.
    ///
    /// # Errors
    /// As for [`Dictionary::add`].
    pub fn insert(&mut self, word: impl AsRef<[u8]>, value: V) -> Result<Option<V>, Error> {
        let word = word.as_ref();
        if let Some(present) = self.get_mut(word) {
            return Ok(Some(std::mem::replace(present, value)));
        }
        let slot = self.free_slots.last().copied().unwrap_or(self.slots.len());
        self.dictionary.add_with_value(word, slot as u64)?;
        match self.free_slots.pop() {
            Some(slot) => self.slots[slot] = Some(value),
            None => self.slots.push(Some(value)),
        }
        Ok(None)
    }

    /// Deletes `word`, and returns its value.
    pub fn remove(&mut self, word: impl AsRef<[u8]>) -> Option<V> {
        let word = word.as_ref();
        let slot = self.dictionary.value(word).filter(|_| self.dictionary.delete(word))? as usize;
        self.free_slots.push(slot);
        self.slots[slot].take()
    }

    /// Deletes all words and allowed phrases.
    pub fn clear(&mut self) {
        self.dictionary.clear();
        self.slots.clear();
        self.free_slots.clear();
    }

    /// The value of `word`, in any of its spellings.
    pub fn get(&self, word: impl AsRef<[u8]>) -> Option<&V> {
        self.dictionary.value(word).map(|slot| self.in_slot(slot))
    }

    /// As [`get`](Self::get), to change the value.
    pub fn get_mut(&mut self, word: impl AsRef<[u8]>) -> Option<&mut V> {
        self.slots[self.dictionary.value(word)? as usize].as_mut()
    }

    /// The words as they were added, with their values. The order is not specified.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = (Vec<u8>, &V)> {
        self.dictionary.words().map(|(word, slot)| (word, self.in_slot(slot)))
    }

    /// As [`Dictionary::allow`].
    ///
    /// # Errors
    /// As for [`Dictionary::add`].
    pub fn allow(&mut self, phrase: impl AsRef<[u8]>) -> Result<bool, Error> {
        self.dictionary.allow(phrase)
    }

    /// As [`Dictionary::disallow`].
    pub fn disallow(&mut self, phrase: impl AsRef<[u8]>) -> bool {
        self.dictionary.disallow(phrase)
    }

    /// The words as they are now, for the queries that need no values. The `u64` of a match means nothing.
    pub fn snapshot(&self) -> Snapshot {
        self.dictionary.snapshot()
    }

    /// Whether any word occurs in `text`.
    pub fn is_match(&self, text: impl AsRef<[u8]>) -> bool {
        self.dictionary.is_match(text)
    }

    /// As [`Dictionary::for_each`], with each match's value.
    pub fn for_each<'m>(
        &'m self,
        kind: MatchKind,
        text: impl AsRef<[u8]>,
        mut each: impl FnMut(Match<'_>, &'m V),
    ) {
        self.dictionary.for_each(kind, text, |found| each(found, self.in_slot(found.value())));
    }

    /// As [`Dictionary::find_iter`], with each match's value.
    pub fn find_iter(
        &self,
        kind: MatchKind,
        text: &(impl AsRef<[u8]> + ?Sized),
    ) -> impl Iterator<Item = (OwnedMatch, &V)> {
        self.dictionary.find_iter(kind, text).map(|found| self.with_value(found))
    }

    /// As [`Dictionary::find_first`], with the match's value.
    pub fn find_first(&self, text: impl AsRef<[u8]>) -> Option<(OwnedMatch, &V)> {
        self.dictionary.find_first(text).map(|found| self.with_value(found))
    }

    /// As [`Dictionary::replace`], with each match's value.
    pub fn replace<'m, R: AsRef<[u8]>>(
        &'m self,
        text: impl AsRef<[u8]>,
        mut with: impl FnMut(Match<'_>, &'m V) -> R,
    ) -> Vec<u8> {
        self.dictionary.replace(text, |found| with(found, self.in_slot(found.value())))
    }

    /// As [`Dictionary::replace_str`], with each match's value.
    pub fn replace_str<'m, R: AsRef<str>>(
        &'m self,
        text: &str,
        mut with: impl FnMut(Match<'_>, &'m V) -> R,
    ) -> String {
        self.dictionary.replace_str(text, |found| with(found, self.in_slot(found.value())))
    }

    /// As [`Dictionary::replacer`], with each match's value.
    pub fn replacer<'m, R: AsRef<[u8]>>(
        &'m self,
        mut with: impl FnMut(Match<'_>, &'m V) -> R + Send + 'm,
    ) -> Rewriter<'m>
    where
        V: Sync,
    {
        self.dictionary.replacer(move |found| with(found, self.in_slot(found.value())))
    }

    fn with_value(&self, found: OwnedMatch) -> (OwnedMatch, &V) {
        let value = self.in_slot(found.value());
        (found, value)
    }

    #[inline]
    fn in_slot(&self, slot: u64) -> &V {
        self.slots[slot as usize].as_ref().expect("a present word has a value")
    }
}

impl<V> Default for WordMap<V> {
    fn default() -> Self {
        Self::new()
    }
}

/// Inserts each pair, but passes over a word that is empty.
///
/// # Panics
/// Where [`WordMap::insert`] gives any other error.
impl<W: AsRef<[u8]>, V> Extend<(W, V)> for WordMap<V> {
    fn extend<I: IntoIterator<Item = (W, V)>>(&mut self, entries: I) {
        for (word, value) in entries {
            match self.insert(word, value) {
                Ok(_) | Err(Error::EmptyWord) => {}
                Err(error) => panic!("cannot extend the map: {error}"),
            }
        }
    }
}

/// A map without options, filled as by [`Extend`], which can panic.
///
/// ```
/// let short = wordsieve::WordMap::from_iter([("New York", "NY")]);
/// assert_eq!(short.replace_str("in New York", |_, short| short), "in NY");
/// ```
impl<W: AsRef<[u8]>, V> FromIterator<(W, V)> for WordMap<V> {
    fn from_iter<I: IntoIterator<Item = (W, V)>>(entries: I) -> Self {
        let mut map = Self::new();
        map.extend(entries);
        map
    }
}

impl<V: fmt::Debug> fmt::Debug for WordMap<V> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let entries = self.iter().map(|(word, value)| (String::from_utf8_lossy(&word).into_owned(), value));
        f.debug_map().entries(entries).finish()
    }
}
