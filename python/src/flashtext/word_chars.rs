//! The `non_word_boundaries` collection: any object with `__contains__`, which programs change without notice.
//!
//! The collection is never listed. It is asked about the distinct characters of each sentence, since a match
//! depends on no others. Its answers are cached for as long as nobody else can change it.

use std::mem;
use std::sync::{Mutex, MutexGuard, PoisonError};

use pyo3::prelude::*;
use pyo3::types::{PyFrozenSet, PyList, PySet, PyString, PyTuple};
use pyo3::{PyTraverseError, PyVisit};

use super::char_set::{CharSet, CodePoint};
use super::encoding::Encoding;
use super::letters::Letters;
use crate::store::Store;
use crate::strings::Strings;

/// The rules of the store's lock hold for this one too.
#[derive(Default)]
pub struct WordChars(Mutex<State>);

#[derive(Default)]
struct State {
    collection: Option<Py<PyAny>>,
    /// That of the store's keys. It has the collection's last answer for each character.
    encoding: Encoding,
    /// The characters whose last answer still holds.
    cached: CharSet,
    /// The characters of all keywords so far. When one of them changes its class, the keys must change.
    in_keys: CharSet,
    /// Counts the changes of the keys.
    version: u64,
}

/// What a collection said of one character.
struct Answer {
    code: CodePoint,
    is_word_char: bool,
}

fn ask(collection: &Bound<'_, PyAny>, characters: &CharSet) -> PyResult<Vec<Answer>> {
    let mut answers = Vec::with_capacity(64);
    for code in characters.iter() {
        answers
            .push(Answer { code, is_word_char: collection.contains(one_character(collection.py(), code)?)? });
    }
    Ok(answers)
}

fn record(answers: &[Answer], encoding: &mut Encoding) {
    for answer in answers {
        encoding.word_chars.set(answer.code, answer.is_word_char);
    }
}

fn one_character(py: Python<'_>, code: CodePoint) -> PyResult<Bound<'_, PyAny>> {
    match char::from_u32(code) {
        Some(character) => Ok(PyString::new(py, character.encode_utf8(&mut [0; 4])).into_any()),
        None => py.import("builtins")?.call_method1("chr", (code,)),
    }
}

impl State {
    /// Whether the collection's answers hold until it is handed out again.
    #[allow(unsafe_code)]
    fn can_cache(&self, py: Python<'_>) -> bool {
        let Some(collection) = self.collection.as_ref().map(|owned| owned.bind(py)) else { return false };
        if collection.is_exact_instance_of::<PySet>() || collection.is_exact_instance_of::<PyList>() {
            // SAFETY: the GIL is held, and `self` keeps the object alive.
            return unsafe { pyo3::ffi::Py_REFCNT(collection.as_ptr()) == 1 };
        }
        collection.is_exact_instance_of::<PyFrozenSet>()
            || collection.is_exact_instance_of::<PyString>()
            || collection.is_exact_instance_of::<PyTuple>()
    }

    fn keys_disagree_with(&self, answers: &[Answer]) -> bool {
        let has_changed =
            |answer: &Answer| self.encoding.word_chars.contains(answer.code) != answer.is_word_char;
        answers.iter().any(|answer| has_changed(answer) && self.in_keys.contains(answer.code))
    }

    fn change_keys(&mut self, py: Python<'_>, answers: &[Answer], store: &Store) -> PyResult<()> {
        let mut encoding = self.encoding.clone();
        record(answers, &mut encoding);
        store.convert_keys(py, |key| encoding.reencode(key))?;
        self.encoding = encoding;
        self.version += 1;
        Ok(())
    }
}

impl WordChars {
    #[inline]
    fn lock(&self, _: Python<'_>) -> MutexGuard<'_, State> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Hands the collection out, after which it may change.
    pub fn collection(&self, py: Python<'_>) -> Option<Py<PyAny>> {
        let mut state = self.lock(py);
        state.cached = CharSet::default();
        state.collection.as_ref().map(|collection| collection.clone_ref(py))
    }

    pub fn set_collection(&self, py: Python<'_>, collection: Option<Py<PyAny>>) {
        let mut state = self.lock(py);
        state.cached = CharSet::default();
        let _displaced = mem::replace(&mut state.collection, collection);
        drop(state);
    }

    pub fn version(&self, py: Python<'_>) -> u64 {
        self.lock(py).version
    }

    /// Appends `letters` in the encoding of the store's keys.
    #[inline]
    pub fn encode(&self, py: Python<'_>, letters: &Letters<'_>, out: &mut Vec<u8>) {
        letters.encode(&self.lock(py).encoding, out);
    }

    /// `keys` of any earlier encoding in the present one.
    pub fn reencode(&self, py: Python<'_>, keys: &Strings) -> Strings {
        let state = self.lock(py);
        let mut reencoded = Strings::default();
        for key in keys.iter() {
            reencoded.push(&state.encoding.reencode(key));
        }
        reencoded
    }

    /// As [`Self::encode`], once the encoding and the keys agree with the collection on these letters.
    #[inline]
    pub fn encode_sentence(
        &self,
        py: Python<'_>,
        letters: &Letters<'_>,
        store: &Store,
        out: &mut Vec<u8>,
    ) -> PyResult<()> {
        let mut state = self.lock(py);
        let unknown = letters.outside(&state.cached);
        if !unknown.is_empty() {
            drop(state);
            state = self.learn(py, unknown, store)?;
        }
        letters.encode(&state.encoding, out);
        Ok(())
    }

    /// Call this before a keyword is encoded for the store. It learns the class of the characters that are new
    /// to the keys now, when that costs no change of keys.
    pub fn check_keyword(&self, py: Python<'_>, letters: &Letters<'_>, store: &Store) -> PyResult<()> {
        let new = letters.outside(&self.lock(py).in_keys);
        if !new.is_empty() {
            self.learn(py, new.clone(), store)?.in_keys.extend(new.iter());
        }
        Ok(())
    }

    /// Brings the encoding and the keys up to date for `wanted`.
    #[inline(never)]
    fn learn(&self, py: Python<'_>, mut wanted: CharSet, store: &Store) -> PyResult<MutexGuard<'_, State>> {
        let mut covers_keys = false;
        loop {
            // The keys cannot change during a load. Waiting here too keeps the answers fresh.
            if covers_keys {
                store.wait_for_load(py)?;
            }
            let state = self.lock(py);
            let Some(collection) = &state.collection else { return Ok(state) };
            if state.cached.ascii() != u128::MAX && state.can_cache(py) {
                // With all of ASCII cached, an ASCII sentence needs no check.
                wanted.extend(0..128);
            }
            let collection = collection.bind(py).clone();
            drop(state);
            let answers = ask(&collection, &wanted)?;
            if covers_keys {
                store.wait_for_load(py)?;
            }

            let mut state = self.lock(py);
            // Asking may have let another thread put a new collection in its place.
            if !state.collection.as_ref().is_some_and(|present| present.is(&collection)) {
                drop(state);
                continue;
            }
            drop(collection);
            if !state.keys_disagree_with(&answers) {
                record(&answers, &mut state.encoding);
            } else if covers_keys {
                state.change_keys(py, &answers, store)?;
            } else {
                // Changing the keys is slow, so do it once for all of their characters.
                wanted.extend(state.in_keys.iter());
                covers_keys = true;
                continue;
            }
            if state.can_cache(py) {
                state.cached.extend(wanted.iter());
            }
            return Ok(state);
        }
    }

    pub fn traverse(&self, visit: &PyVisit<'_>) -> Result<(), PyTraverseError> {
        self.0.try_lock().map_or(Ok(()), |state| visit.call(&state.collection))
    }
}
