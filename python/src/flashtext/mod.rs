//! The compiled base of `wordsieve.flashtext.KeywordProcessor`.

mod encoding;
mod letters;
mod word_chars;

use std::cell::Cell;
use std::ops::Range;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use pyo3::exceptions::PyAttributeError;
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyDict, PyList, PySlice, PyString, PyTuple};
use pyo3::{PyTraverseError, PyVisit, intern};
use wordsieve::{Builder, Dictionary, MatchKind};

use encoding::{CharCounter, Encoding};
use letters::{Case, Letters};
use word_chars::WordChars;

use crate::objects::{MatchBuffer, allow_interrupt, new_list};
use crate::store::{Additions, Entry, Store};
use crate::strings::Strings;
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
    /// Whether the encoding may be behind the collection of word characters.
    may_be_stale: AtomicBool,
    /// The rules of the store's lock hold for this one too.
    boundaries: Mutex<Boundaries>,
}

#[derive(Default)]
struct Boundaries {
    /// That of the store's keys. No Python code may run between an encoded form and its use, or this could
    /// change.
    encoding: Arc<Encoding>,
    word_chars: Option<WordChars>,
}

/// A keyword in a sentence.
struct KeywordMatch<'py> {
    clean_name: Object<'py>,
    range: Range<usize>,
}

fn builder() -> Builder {
    Dictionary::builder().whole_words(true)
}

impl KeywordCore {
    #[inline]
    fn boundaries(&self, _: Python<'_>) -> MutexGuard<'_, Boundaries> {
        self.boundaries.lock().unwrap_or_else(PoisonError::into_inner)
    }

    #[inline]
    fn case(&self) -> Case {
        if self.is_case_sensitive.load(Relaxed) { Case::Exact } else { Case::Lowered }
    }

    /// Brings the encoding and the keys up to date with the collection of word characters.
    #[inline(never)]
    fn refresh(&self, py: Python<'_>) -> PyResult<()> {
        loop {
            let Some(seen) =
                self.boundaries(py).word_chars.as_ref().map(|word_chars| word_chars.clone_ref(py))
            else {
                return Ok(());
            };
            let Some((copy, encoding)) = seen.changes(py)? else {
                drop(seen);
                break;
            };
            let mut boundaries = self.boundaries(py);
            // Reading the collection may have let another thread put a new one in its place.
            if !boundaries
                .word_chars
                .as_ref()
                .is_some_and(|word_chars| word_chars.collection.is(&seen.collection))
            {
                continue;
            }
            if *boundaries.encoding != encoding {
                self.store.convert_keys(py, |key| encoding.reencode(key))?;
                boundaries.encoding = Arc::new(encoding);
            }
            let word_chars = WordChars { collection: seen.collection.clone_ref(py), copy: Some(copy) };
            let displaced = boundaries.word_chars.replace(word_chars);
            drop(boundaries);
            drop((displaced, seen));
            break;
        }
        let is_settled = |word_chars: &WordChars| word_chars.copy.is_some() && !word_chars.is_shared(py);
        self.may_be_stale.store(!self.boundaries(py).word_chars.as_ref().is_some_and(is_settled), Relaxed);
        Ok(())
    }

    #[inline]
    fn keep_fresh(&self, py: Python<'_>) -> PyResult<()> {
        if self.may_be_stale.load(Relaxed) { self.refresh(py) } else { Ok(()) }
    }

    fn encode(&self, py: Python<'_>, letters: &Letters<'_>) -> Vec<u8> {
        let mut key = Vec::new();
        letters.encode(&self.boundaries(py).encoding, &mut key);
        key
    }

    fn key_of(&self, keyword: &Object<'_>) -> PyResult<Vec<u8>> {
        let case = self.case();
        Ok(self.encode(keyword.py(), &Letters::of(case.expect_str(keyword)?, case)?))
    }

    /// `None` for an empty keyword, which flashtext passes over. An empty clean name is the keyword.
    fn letters_and_entry<'a>(
        &self,
        keyword: &'a Object<'_>,
        clean_name: &Object<'_>,
    ) -> PyResult<Option<(Letters<'a>, Entry)>> {
        if !keyword.is_truthy()? {
            return Ok(None);
        }
        let case = self.case();
        let string = case.expect_str(keyword)?;
        let letters = Letters::of(string, case)?;
        let word = letters.listed(string, case)?.into_any().unbind();
        let value =
            if clean_name.is_truthy()? { clean_name.clone().unbind() } else { keyword.clone().unbind() };
        Ok(Some((letters, Entry { word, value, is_binary: false })))
    }

    fn collect(&self, pairs: &Object<'_>, encoding: &Encoding, additions: &mut Additions) -> PyResult<()> {
        for (step, pair) in pairs.try_iter()?.enumerate() {
            allow_interrupt(pairs.py(), step)?;
            let (keyword, clean_name): (Object<'_>, Object<'_>) = pair?.extract()?;
            if let Some((letters, entry)) = self.letters_and_entry(&keyword, &clean_name)? {
                additions.keys.push_with(|key| letters.encode(encoding, key));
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
        let (py, case) = (sentence.py(), self.case());
        if !sentence.is_exact_instance_of::<PyString>() && !sentence.is_truthy()? {
            return Ok(());
        }
        self.keep_fresh(py)?;
        let letters = Letters::of(case.expect_str(sentence)?, case)?;
        let mut encoded = ENCODED.take();
        encoded.clear();
        letters.encode(&self.boundaries(py).encoding, &mut encoded);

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
            store: Store::new(builder()),
            is_case_sensitive: AtomicBool::new(false),
            may_be_stale: AtomicBool::new(false),
            boundaries: Mutex::default(),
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
        self.may_be_stale.store(true, Relaxed);
        let collection =
            self.boundaries(py).word_chars.as_ref().map(|word_chars| word_chars.collection.clone_ref(py));
        collection.ok_or_else(|| PyAttributeError::new_err("non_word_boundaries"))
    }

    #[setter(non_word_boundaries)]
    fn set_word_chars(&self, py: Python<'_>, collection: Py<PyAny>) {
        self.may_be_stale.store(true, Relaxed);
        let _displaced = self.boundaries(py).word_chars.replace(WordChars { collection, copy: None });
    }

    fn _add(&self, py: Python<'_>, keyword: &Object<'_>, clean_name: &Object<'_>) -> PyResult<bool> {
        let Some((letters, entry)) = self.letters_and_entry(keyword, clean_name)? else { return Ok(false) };
        self.store.add(py, &self.encode(py, &letters), &entry)
    }

    /// Adds pairs of a keyword and a clean name. As in flashtext, those before an error stay.
    fn _add_all(&self, py: Python<'_>, pairs: &Object<'_>) -> PyResult<()> {
        self.keep_fresh(py)?;
        let encoding = Arc::clone(&self.boundaries(py).encoding);
        let mut additions = Additions::default();
        let outcome = self.collect(pairs, &encoding, &mut additions);
        let present = Arc::clone(&self.boundaries(py).encoding);
        if present != encoding {
            let mut reencoded = Strings::default();
            additions.keys.iter().for_each(|key| reencoded.push(&present.reencode(key)));
            additions.keys = reencoded;
        }
        self.store.add_all(py, additions)?;
        outcome
    }

    fn _remove(&self, py: Python<'_>, keyword: &Object<'_>) -> PyResult<bool> {
        Ok(keyword.is_truthy()? && self.store.remove(py, &self.key_of(keyword)?)?.is_some())
    }

    fn _get(&self, py: Python<'_>, word: &Object<'_>) -> PyResult<Option<Py<PyAny>>> {
        Ok(self.store.get(py, &self.key_of(word)?))
    }

    fn _items<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyList>> {
        new_list(py, self.store.entries(py).into_iter().map(|entry| (entry.word, entry.value)))
    }

    fn _clear(&self, py: Python<'_>) {
        self.store.reset(py, builder());
    }

    fn _settle(&self, py: Python<'_>) {
        self.store.wait_for_rebuild(py);
    }

    fn __len__(&self, py: Python<'_>) -> usize {
        self.store.with_library(py, Dictionary::len)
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
        if let Ok(boundaries) = self.boundaries.try_lock()
            && let Some(word_chars) = &boundaries.word_chars
        {
            word_chars.traverse(&visit)?;
        }
        self.store.traverse(&visit)
    }

    fn __clear__(&self, py: Python<'_>) {
        let _displaced = self.boundaries(py).word_chars.take();
        self._clear(py);
    }
}
