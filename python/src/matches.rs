//! What a search returns for each match.

use std::ops::Range;

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::{PyIterator, PyList, PyTuple, PyType};
use pyo3::{PyTraverseError, PyVisit};
use wordsieve::MatchKind;

use crate::objects::new_list;
use crate::store::Entry;
use crate::text::{Indices, Text};

#[inline]
pub fn parse_kind(name: &str) -> PyResult<MatchKind> {
    match name {
        "longest" => Ok(MatchKind::Longest),
        "all" => Ok(MatchKind::All),
        "distinct" => Ok(MatchKind::Distinct),
        _ => Err(PyValueError::new_err(format!("kind must be 'longest', 'all' or 'distinct', not {name:?}"))),
    }
}

/// One occurrence of a word: `text[start:end]`. It unpacks as `start, end, word, value`.
#[pyclass(module = "wordsieve", frozen, generic, get_all)]
pub struct Match {
    /// The index of the first character of a str, or of the first byte.
    pub start: usize,
    /// The index after the last one.
    pub end: usize,
    /// The word as it was added, whose spelling may differ from the text's.
    pub word: Py<PyAny>,
    /// The word's value.
    pub value: Py<PyAny>,
}

impl Match {
    /// A match whose offsets are still bytes.
    #[inline]
    pub fn of(py: Python<'_>, bytes: Range<usize>, entry: &Entry) -> Self {
        Self::new(bytes.start, bytes.end, entry.word.clone_ref(py), entry.value.clone_ref(py))
    }

    #[inline]
    pub fn indexed(self, indices: &mut Indices<'_>) -> Self {
        let Range { start, end } = indices.of(self.start..self.end);
        Self { start, end, ..self }
    }

    /// The answer of `find`, from matches whose offsets are bytes of `text`.
    #[inline]
    pub fn list<'py>(
        py: Python<'py>,
        text: Text<'_>,
        matches: impl ExactSizeIterator<Item = Self>,
    ) -> PyResult<Bound<'py, PyList>> {
        if matches.len() == 0 {
            return Ok(PyList::empty(py));
        }
        let mut indices = text.indices();
        new_list(py, matches.map(|found| found.indexed(&mut indices)))
    }

    fn fields<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyTuple>> {
        (self.start, self.end, &self.word, &self.value).into_pyobject(py)
    }
}

#[pymethods]
impl Match {
    #[new]
    fn new(start: usize, end: usize, word: Py<PyAny>, value: Py<PyAny>) -> Self {
        Self { start, end, word, value }
    }

    #[classattr]
    fn __match_args__() -> (&'static str, &'static str, &'static str, &'static str) {
        ("start", "end", "word", "value")
    }

    fn __iter__<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyIterator>> {
        self.fields(py)?.try_iter()
    }

    fn __eq__(&self, py: Python<'_>, other: &Self) -> PyResult<bool> {
        self.fields(py)?.eq(other.fields(py)?)
    }

    fn __hash__(&self, py: Python<'_>) -> PyResult<isize> {
        self.fields(py)?.hash()
    }

    fn __repr__(&self, py: Python<'_>) -> PyResult<String> {
        let (word, value) = (self.word.bind(py).repr()?, self.value.bind(py).repr()?);
        Ok(format!("Match(start={}, end={}, word={word}, value={value})", self.start, self.end))
    }

    fn __reduce__<'py>(&self, py: Python<'py>) -> PyResult<(Bound<'py, PyType>, Bound<'py, PyTuple>)> {
        Ok((py.get_type::<Self>(), self.fields(py)?))
    }

    fn __traverse__(&self, visit: PyVisit<'_>) -> Result<(), PyTraverseError> {
        visit.call(&self.word)?;
        visit.call(&self.value)
    }
}
