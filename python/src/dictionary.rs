//! The compiled base of `wordsieve.Dictionary`.

use std::num::NonZeroUsize;
use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering};

use pyo3::exceptions::{PyKeyError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyList, PyTuple};
use pyo3::{PyTraverseError, PyVisit};
use wordsieve::{Dictionary, MatchKind};

use crate::batch::Batch;
use crate::errors::in_row;
use crate::matches::{Match, parse_kind};
use crate::objects::{MatchBuffer, allow_interrupt, new_list};
use crate::options;
use crate::rewrite::{Fixed, Replacement};
use crate::store::{Additions, Entry, Store};
use crate::strings::Strings;
use crate::text::{OwnedText, Text, TextType, as_string};
use crate::word_lists::ListFile;

type Object<'py> = Bound<'py, PyAny>;

/// The compiled methods of `wordsieve.Dictionary`.
#[pyclass(module = "wordsieve._native", frozen, generic, mapping, subclass)]
pub struct DictionaryCore {
    store: Store,
    /// Zero stands for all cores.
    threads: AtomicUsize,
}

fn key_of<'a>(word: &'a Object<'_>) -> PyResult<&'a [u8]> {
    Ok(Text::of(word, "a word")?.bytes)
}

fn key_and_entry<'a>(word: &'a Object<'_>, value: &Object<'_>) -> PyResult<(&'a [u8], Entry)> {
    let text = Text::of(word, "a word")?;
    let is_binary = text.text_type == TextType::Bytes && str::from_utf8(text.bytes).is_err();
    Ok((text.bytes, Entry { word: word.clone().unbind(), value: value.clone().unbind(), is_binary }))
}

/// An item of a bulk update is a word, which is then its own value, or a pair.
fn add_item(additions: &mut Additions, item: &Object<'_>) -> PyResult<()> {
    let mut add = |word, value| {
        let (key, entry) = key_and_entry(word, value)?;
        additions.keys.push(key);
        additions.entries.push(entry);
        Ok(())
    };
    if as_string(item).is_some() || !(item.is_instance_of::<PyTuple>() || item.is_instance_of::<PyList>()) {
        return add(item, item);
    }
    if item.len()? != 2 {
        return Err(PyValueError::new_err(format!(
            "a pair has a word and a value, not {} items",
            item.len()?
        )));
    }
    add(&item.get_item(0)?, &item.get_item(1)?)
}

impl DictionaryCore {
    pub fn store(&self) -> &Store {
        &self.store
    }

    #[inline]
    fn search(
        &self,
        object: &Object<'_>,
        text: Text<'_>,
        kind: MatchKind,
        each: impl FnMut(Range<usize>, &Entry),
    ) -> PyResult<()> {
        self.store.search(object.py(), kind, text, || OwnedText::of(object, "the text"), each)
    }

    #[inline]
    fn find_parts<'py>(
        &self,
        object: &Object<'py>,
        kind: &str,
        part: impl Fn(&Entry) -> &Py<PyAny>,
    ) -> PyResult<Bound<'py, PyList>> {
        let (py, text) = (object.py(), Text::of(object, "the text")?);
        let mut parts = MatchBuffer::new();
        self.search(object, text, parse_kind(kind)?, |_, entry| parts.push(part(entry).bind(py).clone()))?;
        new_list(py, parts.drain(..))
    }

    fn max_threads(&self) -> Option<NonZeroUsize> {
        NonZeroUsize::new(self.threads.load(Ordering::Relaxed))
    }

    fn batch<'py>(&self, texts: &Object<'py>) -> PyResult<Batch<'_, 'py>> {
        Batch::new(&self.store, texts, self.max_threads())
    }
}

#[pymethods]
impl DictionaryCore {
    // The arguments are for the `__init__` of a subclass.
    #[new]
    #[pyo3(signature = (*_args, **_kwargs))]
    fn new(_args: &Bound<'_, PyTuple>, _kwargs: Option<&Bound<'_, PyDict>>) -> Self {
        Self { store: Store::new(Dictionary::builder()), threads: AtomicUsize::new(0) }
    }

    fn _reset(&self, options: &Bound<'_, PyDict>, threads: Option<NonZeroUsize>) -> PyResult<()> {
        self.store.reset(options.py(), Dictionary::builder().options(options::from_keywords(options)?))?;
        self.threads.store(threads.map_or(0, NonZeroUsize::get), Ordering::Relaxed);
        Ok(())
    }

    fn _keywords<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyDict>> {
        let keywords = options::to_keywords(py, self.store.words(py).options())?;
        keywords.set_item("threads", self.max_threads())?;
        Ok(keywords)
    }

    fn _add_all(&self, py: Python<'_>, items: &Object<'_>) -> PyResult<()> {
        let mut additions = Additions::default();
        for (row, item) in items.try_iter()?.enumerate() {
            allow_interrupt(py, row)?;
            let item = item?;
            add_item(&mut additions, &item).map_err(|error| in_row(error, row, &item))?;
        }
        self.store.add_all(py, additions, in_row)
    }

    fn _add_file(&self, py: Python<'_>, file: ListFile) -> PyResult<()> {
        file.add_to(py, &self.store)
    }

    fn _allow_all(&self, py: Python<'_>, phrases: &Object<'_>) -> PyResult<()> {
        let mut keys = Strings::default();
        for (row, phrase) in phrases.try_iter()?.enumerate() {
            allow_interrupt(py, row)?;
            let phrase = phrase?;
            keys.push(Text::of(&phrase, "a phrase").map_err(|error| in_row(error, row, &phrase))?.bytes);
        }
        self.store.allow_all(py, &keys)
    }

    fn _words<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyList>> {
        new_list(py, self.store.entries(py, None).into_iter().map(|entry| entry.word))
    }

    #[pyo3(signature = (limit = None))]
    fn _items<'py>(&self, py: Python<'py>, limit: Option<usize>) -> PyResult<Bound<'py, PyList>> {
        new_list(py, self.store.entries(py, limit).into_iter().map(|entry| (entry.word, entry.value)))
    }

    /// Deletes a word and returns its value, in one step for other threads.
    fn _take(&self, py: Python<'_>, word: &Object<'_>) -> PyResult<Py<PyAny>> {
        let entry = self.store.remove(py, key_of(word)?)?;
        entry.map(|entry| entry.value).ok_or_else(|| PyKeyError::new_err(word.clone().unbind()))
    }

    fn _settle(&self, py: Python<'_>) {
        self.store.wait_for_rebuild(py);
    }

    fn __len__(&self, py: Python<'_>) -> usize {
        self.store.words(py).len()
    }

    fn __contains__(&self, py: Python<'_>, word: &Object<'_>) -> PyResult<bool> {
        Ok(self.store.get(py, key_of(word)?).is_some())
    }

    fn __getitem__(&self, py: Python<'_>, word: &Object<'_>) -> PyResult<Py<PyAny>> {
        self.store.get(py, key_of(word)?).ok_or_else(|| PyKeyError::new_err(word.clone().unbind()))
    }

    fn __setitem__(&self, py: Python<'_>, word: &Object<'_>, value: &Object<'_>) -> PyResult<()> {
        let (key, entry) = key_and_entry(word, value)?;
        self.store.add(py, key, &entry).map(drop)
    }

    fn __delitem__(&self, py: Python<'_>, word: &Object<'_>) -> PyResult<()> {
        self._take(py, word).map(drop)
    }

    /// Adds a word as its own value, and says whether it is new. A present word is left as it is.
    fn add(&self, py: Python<'_>, word: &Object<'_>) -> PyResult<bool> {
        let (key, entry) = key_and_entry(word, word)?;
        self.store.wait_for_load(py)?;
        Ok(self.store.get(py, key).is_none() && self.store.add(py, key, &entry)?)
    }

    /// Deletes a word, and says whether it was present.
    fn discard(&self, py: Python<'_>, word: &Object<'_>) -> PyResult<bool> {
        Ok(self.store.remove(py, key_of(word)?)?.is_some())
    }

    /// Deletes some word, and returns it with its value.
    fn popitem(&self, py: Python<'_>) -> PyResult<(Py<PyAny>, Py<PyAny>)> {
        self.store.wait_for_load(py)?;
        let last = self.store.entries_from_last(py).next();
        let word = last.ok_or_else(|| PyKeyError::new_err("the dictionary is empty"))?.word;
        let value = self._take(py, word.bind(py))?;
        Ok((word, value))
    }

    /// Deletes every word. The options and the allowed phrases stay.
    fn clear(&self, py: Python<'_>) -> PyResult<()> {
        self.store.clear(py)
    }

    /// Drops, from now on, every match that lies inside this phrase. Says whether the phrase is new.
    fn allow(&self, py: Python<'_>, phrase: &Object<'_>) -> PyResult<bool> {
        self.store.allow(py, Text::of(phrase, "a phrase")?.bytes)
    }

    /// Takes back `allow`, and says whether the phrase was allowed.
    fn disallow(&self, py: Python<'_>, phrase: &Object<'_>) -> PyResult<bool> {
        self.store.disallow(py, Text::of(phrase, "a phrase")?.bytes)
    }

    /// The allowed phrases: a str for each that is UTF-8, and bytes for any other.
    fn allowed<'py>(&self, py: Python<'py>) -> PyResult<Vec<Object<'py>>> {
        self.store.words(py).allowed().map(|(phrase, _)| TextType::str_or_bytes(py, &phrase)).collect()
    }

    /// Whether any word occurs in the text. It stops at the first.
    fn is_match(&self, text: &Object<'_>) -> PyResult<bool> {
        self.store.is_match(text)
    }

    /// The matches in the text, ordered by start, the shorter first.
    ///
    /// `kind` is "longest" for the leftmost-longest matches, without overlap; "all" for every occurrence;
    /// or "distinct" for the first occurrence of each word.
    #[pyo3(signature = (text, kind = "longest"))]
    fn find<'py>(&self, py: Python<'py>, text: &Object<'py>, kind: &str) -> PyResult<Bound<'py, PyList>> {
        let (object, text) = (text, Text::of(text, "the text")?);
        let mut matches = MatchBuffer::new();
        self.search(object, text, parse_kind(kind)?, |range, entry| {
            matches.push(Match::of(py, range, entry))
        })?;
        Match::list(py, text, &mut matches)
    }

    /// The word of each match of `find`, as it was added.
    #[pyo3(signature = (text, kind = "longest"))]
    fn find_words<'py>(&self, text: &Object<'py>, kind: &str) -> PyResult<Bound<'py, PyList>> {
        self.find_parts(text, kind, |entry| &entry.word)
    }

    /// The value of each match of `find`.
    #[pyo3(signature = (text, kind = "longest"))]
    fn find_values<'py>(&self, text: &Object<'py>, kind: &str) -> PyResult<Bound<'py, PyList>> {
        self.find_parts(text, kind, |entry| &entry.value)
    }

    /// The text with each leftmost-longest match replaced: by the word's value, by a given string, or by
    /// what a given function returns for the `Match`.
    #[pyo3(signature = (text, replacement = None))]
    fn replace<'py>(&self, text: &Object<'py>, replacement: Option<&Object<'py>>) -> PyResult<Object<'py>> {
        let (py, object, text) = (text.py(), text, Text::of(text, "the text")?);
        let varying = match Replacement::of(replacement, text.text_type)? {
            Replacement::Fixed(fixed) => return fixed.apply(&self.store, object),
            Replacement::Varying(varying) => varying,
        };
        let mut matches = MatchBuffer::new();
        self.search(object, text, Replacement::KIND, |range, entry| {
            matches.push(Match::of(py, range, entry))
        })?;
        let mut replaced = Vec::with_capacity(text.bytes.len());
        varying.write(py, text, 0, matches.drain(..), &mut replaced)?;
        text.text_type.new_object(py, &replaced)
    }

    /// The text with each chain of overlapping matches replaced once, so that no part of a match is left.
    fn redact<'py>(&self, text: &Object<'py>, replacement: &Object<'py>) -> PyResult<Object<'py>> {
        Fixed::redact(replacement, Text::of(text, "the text")?.text_type)?.apply(&self.store, text)
    }

    /// The text with `char` in the place of each character that a match covers.
    #[pyo3(signature = (text, char = '*'))]
    fn mask<'py>(&self, text: &Object<'py>, char: char) -> PyResult<Object<'py>> {
        Fixed::Mask(char).apply(&self.store, text)
    }

    /// `is_match` for each text of a list or an Arrow column, on all cores. `None` passes through.
    fn is_match_many<'py>(&self, texts: &Object<'py>) -> PyResult<Object<'py>> {
        self.batch(texts)?.is_match()
    }

    /// `find` for each text. A column gets lists of structs with the fields start, end and word, and with
    /// `values` also value.
    #[pyo3(signature = (texts, kind = "longest", *, values = false))]
    fn find_many<'py>(&self, texts: &Object<'py>, kind: &str, values: bool) -> PyResult<Object<'py>> {
        self.batch(texts)?.find(parse_kind(kind)?, values)
    }

    /// `find_words` for each text.
    #[pyo3(signature = (texts, kind = "longest"))]
    fn find_words_many<'py>(&self, texts: &Object<'py>, kind: &str) -> PyResult<Object<'py>> {
        self.batch(texts)?.find_words(parse_kind(kind)?)
    }

    /// `find_values` for each text. For a column, the values are all str, bytes, int, float or bool.
    #[pyo3(signature = (texts, kind = "longest"))]
    fn find_values_many<'py>(&self, texts: &Object<'py>, kind: &str) -> PyResult<Object<'py>> {
        self.batch(texts)?.find_values(parse_kind(kind)?)
    }

    /// `replace` for each text.
    #[pyo3(signature = (texts, replacement = None))]
    fn replace_many<'py>(
        &self,
        texts: &Object<'py>,
        replacement: Option<&Object<'py>>,
    ) -> PyResult<Object<'py>> {
        let batch = self.batch(texts)?;
        batch.replace(Replacement::of(replacement, batch.text_type())?)
    }

    /// `redact` for each text.
    fn redact_many<'py>(&self, texts: &Object<'py>, replacement: &Object<'py>) -> PyResult<Object<'py>> {
        let batch = self.batch(texts)?;
        batch.rewrite(Fixed::redact(replacement, batch.text_type())?)
    }

    /// `mask` for each text.
    #[pyo3(signature = (texts, char = '*'))]
    fn mask_many<'py>(&self, texts: &Object<'py>, char: char) -> PyResult<Object<'py>> {
        self.batch(texts)?.rewrite(Fixed::Mask(char))
    }

    fn __traverse__(&self, visit: PyVisit<'_>) -> Result<(), PyTraverseError> {
        self.store.traverse(&visit)
    }

    fn __clear__(&self, py: Python<'_>) {
        self.store.release_objects(py);
    }
}
