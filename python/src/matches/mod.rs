//! What a search returns for each match.

mod methods;
mod object;

use std::ops::Range;

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::PyList;
use wordsieve::MatchKind;

pub use object::MatchType;

use crate::indices::Indices;
use crate::objects::{MatchBuffer, new_list};
use crate::store::Entry;
use crate::text::Text;

#[inline]
pub fn parse_kind(name: &str) -> PyResult<MatchKind> {
    match name {
        "longest" => Ok(MatchKind::Longest),
        "all" => Ok(MatchKind::All),
        "distinct" => Ok(MatchKind::Distinct),
        _ => Err(PyValueError::new_err(format!("kind must be 'longest', 'all' or 'distinct', not {name:?}"))),
    }
}

/// A match on its way out of the store's lock, under which no Python object may be made.
pub struct Match<'py> {
    pub bytes: Range<usize>,
    word: Bound<'py, PyAny>,
    pub value: Bound<'py, PyAny>,
}

impl<'py> Match<'py> {
    #[inline]
    pub fn of(py: Python<'py>, bytes: Range<usize>, entry: &Entry) -> Self {
        Self { bytes, word: entry.word.bind(py).clone(), value: entry.value.bind(py).clone() }
    }

    #[inline]
    pub fn into_object(
        self,
        class: MatchType<'py>,
        indices: &mut Indices<'_>,
    ) -> PyResult<Bound<'py, PyAny>> {
        let (py, range) = (self.word.py(), indices.of(self.bytes));
        let (start, end) = (range.start.into_pyobject(py)?, range.end.into_pyobject(py)?);
        class.instance([start.into_any(), end.into_any(), self.word, self.value])
    }

    /// The answer of `find` for `text`. It empties `matches`.
    #[inline]
    pub fn list(
        py: Python<'py>,
        text: Text<'_>,
        matches: &mut MatchBuffer<Self>,
    ) -> PyResult<Bound<'py, PyList>> {
        if matches.is_empty() {
            return Ok(PyList::empty(py));
        }
        let (class, mut indices) = (MatchType::get(py)?, Indices::new(text));
        new_list(py, matches.drain(..).map(|found| Fallible(found.into_object(class, &mut indices))))
    }
}

/// Lets a list take an object whose making can fail.
struct Fallible<'py>(PyResult<Bound<'py, PyAny>>);

impl<'py> IntoPyObject<'py> for Fallible<'py> {
    type Target = PyAny;
    type Output = Bound<'py, PyAny>;
    type Error = PyErr;

    #[inline]
    fn into_pyobject(self, _: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        self.0
    }
}
