//! The compiled base of `wordsieve.flashtext.KeywordProcessor`.

mod char_set;
mod encoding;
mod letters;
mod lowercase;
mod word_chars;

use std::cell::Cell;
use std::ops::Range;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use pyo3::exceptions::PyAttributeError;
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyDict, PyList, PySlice, PyString, PyTuple};
use pyo3::{PyTraverseError, PyVisit, intern};
use wordsieve::{Dictionary, MatchKind};

use encoding::CharCounter;
use letters::{Case, Letters};
use word_chars::WordChars;

use crate::errors::in_row;
use crate::objects::{MatchBuffer, allow_interrupt, new_list};
use crate::store::{Additions, Entry, Store};
use crate::text::{OwnedText, Text, TextType};
use crate::workers::SHORT_BYTES;

type Object<'py> = Bound<'py, PyAny>;

thread_local! {
    /// The buffer for a sentence's encoded form, kept from call to call.
    static ENCODED: Cell<Vec<u8>> = const { Cell::new(Vec::new()) };
}

/// The compiled methods of `wordsieve.flashtext.KeywordProcessor`.
#[pyclass(module = "wordsieve._native", frozen, mapping, subclass)]
pub struct KeywordCore {
    store: Store,
    is_case_sensitive: AtomicBool,
    word_chars: WordChars,
}

/// A keyword in a sentence.
struct KeywordMatch<'py> {
    clean_name: Object<'py>,
    range: Range<usize>,
}

impl KeywordCore {
    #[inline]
    fn case(&self) -> Case {
        if self.is_case_sensitive.load(Relaxed) { Case::Exact } else { Case::Lowered }
    }

    /// No Python code may run between this and the key's use, or the encoding could change.
    fn encode(&self, py: Python<'_>, letters: &Letters<'_>) -> Vec<u8> {
        let mut key = Vec::new();
        self.word_chars.encode(py, letters, &mut key);
        key
    }

    fn letters_of<'a>(&self, keyword: &'a Object<'_>) -> PyResult<Letters<'a>> {
        let case = self.case();
        Letters::of(case.expect_str(keyword)?, case)
    }

    /// `None` for an empty keyword, which flashtext passes over. An empty clean name is the keyword.
    fn letters_and_entry<'a>(
        keyword: &'a Object<'_>,
        clean_name: &Object<'_>,
        case: Case,
    ) -> PyResult<Option<(Letters<'a>, Entry)>> {
        if !keyword.is_truthy()? {
            return Ok(None);
        }
        let string = case.expect_str(keyword)?;
        let letters = Letters::of(string, case)?;
        let word = letters.listed(string, case)?.into_any().unbind();
        let value =
            if clean_name.is_truthy()? { clean_name.clone().unbind() } else { keyword.clone().unbind() };
        Ok(Some((letters, Entry { word, value, is_binary: false })))
    }

    fn collect(
        &self,
        py: Python<'_>,
        pairs: &Object<'_>,
        case: Case,
        additions: &mut Additions,
    ) -> PyResult<()> {
        for (row, pair) in pairs.try_iter()?.enumerate() {
            allow_interrupt(py, row)?;
            let (keyword, clean_name): (Object<'_>, Object<'_>) = pair?.extract()?;
            let checked = Self::letters_and_entry(&keyword, &clean_name, case);
            if let Some((letters, entry)) = checked.map_err(|error| in_row(error, row, &keyword))? {
                self.word_chars.check_keyword(py, &letters, &self.store)?;
                additions.keys.push_with(|key| self.word_chars.encode(py, &letters, key));
                additions.entries.push(entry);
            }
        }
        Ok(())
    }

    /// Adds the keywords of `sentence` to `all`. Their ranges are only good if `needs_ranges`.
    #[inline]
    fn search<'py>(
        &self,
        sentence: &Object<'py>,
        needs_ranges: bool,
        all: &mut MatchBuffer<KeywordMatch<'py>>,
    ) -> PyResult<()> {
        let py = sentence.py();
        if !sentence.is_exact_instance_of::<PyString>() && !sentence.is_truthy()? {
            return Ok(());
        }
        let letters = self.letters_of(sentence)?;
        let mut encoded = ENCODED.take();
        encoded.clear();
        self.word_chars.encode_sentence(py, &letters, &self.store, &mut encoded)?;

        let text = Text { bytes: &encoded, text_type: TextType::Bytes };
        let to_owned = || Ok(OwnedText::Bytes(PyBytes::new(py, &encoded).into()));
        self.store.search(py, MatchKind::Longest, text, to_owned, |range, entry| {
            all.push(KeywordMatch { clean_name: entry.value.bind(py).clone(), range });
        })?;
        if needs_ranges {
            let mut counter = CharCounter::new(&encoded);
            for found in all {
                found.range = letters.original(counter.range(found.range.clone()));
            }
        }
        if encoded.len() <= SHORT_BYTES {
            ENCODED.set(encoded);
        }
        Ok(())
    }
}

#[pymethods]
impl KeywordCore {
    // The arguments are for the `__init__` of a subclass.
    #[new]
    #[pyo3(signature = (*_args, **_kwargs))]
    fn new(_args: &Bound<'_, PyTuple>, _kwargs: Option<&Bound<'_, PyDict>>) -> Self {
        Self {
            store: Store::new(Dictionary::builder().whole_words(true)),
            is_case_sensitive: AtomicBool::new(false),
            word_chars: WordChars::default(),
        }
    }

    /// Whether capitals count.
    #[getter]
    fn get_case_sensitive(&self) -> bool {
        self.case() == Case::Exact
    }

    #[setter]
    fn set_case_sensitive(&self, yes: &Object<'_>) -> PyResult<()> {
        self.is_case_sensitive.store(yes.is_truthy()?, Relaxed);
        Ok(())
    }

    /// The characters that are part of a word. Assign to it or change it in place, at any time.
    #[getter(non_word_boundaries)]
    fn word_chars(&self, py: Python<'_>) -> PyResult<Py<PyAny>> {
        self.word_chars.collection(py).ok_or_else(|| PyAttributeError::new_err("non_word_boundaries"))
    }

    #[setter(non_word_boundaries)]
    fn set_word_chars(&self, py: Python<'_>, collection: Py<PyAny>) {
        self.word_chars.set_collection(py, Some(collection));
    }

    fn _add(&self, py: Python<'_>, keyword: &Object<'_>, clean_name: &Object<'_>) -> PyResult<bool> {
        let Some((letters, entry)) = Self::letters_and_entry(keyword, clean_name, self.case())? else {
            return Ok(false);
        };
        self.word_chars.check_keyword(py, &letters, &self.store)?;
        self.store.wait_for_load(py)?;
        self.store.add(py, &self.encode(py, &letters), &entry)
    }

    /// Adds pairs of a keyword and a clean name. As in flashtext, those before an error stay.
    /// Without `lower` the keywords stay as they are, even if case does not count.
    #[pyo3(signature = (pairs, lower = true))]
    fn _add_all(&self, py: Python<'_>, pairs: &Object<'_>, lower: bool) -> PyResult<()> {
        let version = self.word_chars.version(py);
        let mut additions = Additions::default();
        let outcome = self.collect(py, pairs, if lower { self.case() } else { Case::Exact }, &mut additions);
        self.store.wait_for_load(py)?;
        if self.word_chars.version(py) != version {
            additions.keys = self.word_chars.reencode(py, &additions.keys);
        }
        self.store.add_all(py, additions, in_row)?;
        outcome
    }

    fn _remove(&self, py: Python<'_>, keyword: &Object<'_>) -> PyResult<bool> {
        if !keyword.is_truthy()? {
            return Ok(false);
        }
        let letters = self.letters_of(keyword)?;
        self.store.wait_for_load(py)?;
        Ok(self.store.remove(py, &self.encode(py, &letters))?.is_some())
    }

    fn _get(&self, py: Python<'_>, word: &Object<'_>) -> PyResult<Option<Py<PyAny>>> {
        Ok(self.store.get(py, &self.encode(py, &self.letters_of(word)?)))
    }

    fn _items<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyList>> {
        new_list(py, self.store.entries(py, None).into_iter().map(|entry| (entry.word, entry.value)))
    }

    fn _clear(&self, py: Python<'_>) -> PyResult<()> {
        self.store.clear(py)
    }

    fn _settle(&self, py: Python<'_>) {
        self.store.wait_for_rebuild(py);
    }

    fn __len__(&self, py: Python<'_>) -> usize {
        self.store.words(py).len()
    }

    /// The clean names of the keywords in the sentence, from left to right. Of keywords that start at
    /// one place, the longest counts.
    ///
    /// With `span_info`, each is a tuple of the clean name, the start and the end.
    #[pyo3(signature = (sentence, span_info = false))]
    fn extract_keywords<'py>(
        &self,
        py: Python<'py>,
        sentence: &Object<'py>,
        #[pyo3(from_py_with = Bound::<PyAny>::is_truthy)] span_info: bool,
    ) -> PyResult<Bound<'py, PyList>> {
        let mut all = MatchBuffer::new();
        self.search(sentence, span_info, &mut all)?;
        if span_info {
            new_list(py, all.drain(..).map(|found| (found.clean_name, found.range.start, found.range.end)))
        } else {
            new_list(py, all.drain(..).map(|found| found.clean_name))
        }
    }

    /// The sentence with its clean name in the place of each keyword that `extract_keywords` finds.
    fn replace_keywords<'py>(&self, py: Python<'py>, sentence: &Object<'py>) -> PyResult<Object<'py>> {
        let mut all = MatchBuffer::new();
        self.search(sentence, true, &mut all)?;
        if all.is_empty() {
            return Ok(sentence.clone());
        }
        let pieces = PyList::empty(py);
        let mut copied = 0;
        for (step, found) in all.into_iter().enumerate() {
            allow_interrupt(py, step)?;
            pieces.append(sentence.get_item(PySlice::new(py, copied, found.range.start as isize, 1))?)?;
            pieces.append(found.clean_name)?;
            copied = found.range.end as isize;
        }
        pieces.append(sentence.get_item(PySlice::new(py, copied, isize::MAX, 1))?)?;
        intern!(py, "").call_method1(intern!(py, "join"), (pieces,))
    }

    fn __traverse__(&self, visit: PyVisit<'_>) -> Result<(), PyTraverseError> {
        self.word_chars.traverse(&visit)?;
        self.store.traverse(&visit)
    }

    fn __clear__(&self, py: Python<'_>) {
        self.word_chars.set_collection(py, None);
        self.store.release_objects(py);
    }
}
