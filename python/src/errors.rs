//! Exceptions that name their cause.

use pyo3::exceptions::{PyAttributeError, PyTypeError, PyUnicodeEncodeError, PyValueError};
use pyo3::prelude::*;

/// A `TypeError` that states `rule` and the type of the object that broke it.
#[cold]
pub fn wrong_type(rule: &str, object: &Bound<'_, PyAny>) -> PyErr {
    match object.get_type().name() {
        Ok(name) => PyTypeError::new_err(format!("{rule}, not {name}")),
        Err(error) => error,
    }
}

/// The `repr` of `object`, cut short if it is long.
pub fn short_repr(object: &Bound<'_, PyAny>) -> PyResult<String> {
    object.py().import("reprlib")?.call_method1("repr", (object,))?.extract()
}

/// `error` with the row of bulk input that caused it, counted from 0, and that row's value.
#[cold]
pub fn in_row(error: PyErr, row: usize, value: &Bound<'_, PyAny>) -> PyErr {
    let py = value.py();
    let extend = || -> PyResult<()> {
        let place = format!("row {row} is {}", short_repr(value)?);
        let exception = error.value(py);
        if exception.is_exact_instance_of::<PyUnicodeEncodeError>() {
            exception.setattr("reason", format!("{}: {place}", exception.getattr("reason")?))?;
        } else if exception.is_exact_instance_of::<PyTypeError>()
            || exception.is_exact_instance_of::<PyValueError>()
            || exception.is_exact_instance_of::<PyAttributeError>()
        {
            exception.setattr("args", (format!("{exception}: {place}"),))?;
        }
        Ok(())
    };
    extend().err().unwrap_or(error)
}
