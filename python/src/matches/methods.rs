//! The methods of `wordsieve.Match`, which need no speed and so no `unsafe`.

use pyo3::intern;
use pyo3::prelude::*;
use pyo3::types::{PyIterator, PyTuple, PyType};

/// The base of `wordsieve.Match`, which adds the fields.
#[pyclass(module = "wordsieve._native", frozen, generic, subclass)]
pub struct MatchMethods;

fn fields<'py>(found: &Bound<'py, PyAny>) -> PyResult<Bound<'py, PyTuple>> {
    let py = found.py();
    (
        found.getattr(intern!(py, "start"))?,
        found.getattr(intern!(py, "end"))?,
        found.getattr(intern!(py, "word"))?,
        found.getattr(intern!(py, "value"))?,
    )
        .into_pyobject(py)
}

#[pymethods]
impl MatchMethods {
    #[classattr]
    fn __match_args__() -> (&'static str, &'static str, &'static str, &'static str) {
        ("start", "end", "word", "value")
    }

    fn __iter__<'py>(slf: &Bound<'py, Self>) -> PyResult<Bound<'py, PyIterator>> {
        fields(slf)?.try_iter()
    }

    fn __eq__(slf: &Bound<'_, Self>, other: &Bound<'_, Self>) -> PyResult<bool> {
        fields(slf)?.eq(fields(other)?)
    }

    fn __hash__(slf: &Bound<'_, Self>) -> PyResult<isize> {
        fields(slf)?.hash()
    }

    fn __repr__<'py>(slf: &Bound<'py, Self>) -> PyResult<Bound<'py, PyAny>> {
        "Match(start=%r, end=%r, word=%r, value=%r)".into_pyobject(slf.py())?.rem(fields(slf)?)
    }

    fn __reduce__<'py>(slf: &Bound<'py, Self>) -> PyResult<(Bound<'py, PyType>, Bound<'py, PyTuple>)> {
        Ok((slf.get_type(), fields(slf)?))
    }
}
