//! Small services for code that handles many Python objects.

use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::types::PyList;
use smallvec::SmallVec;

/// A loop that holds the GIL looks for Ctrl-C after this many steps.
pub const STEPS_BETWEEN_SIGNALS: usize = 1 << 12;

/// The matches of one text. Those of a line need no allocation.
pub type MatchBuffer<T> = SmallVec<[T; 32]>;

/// Call this at each step of a loop that may be long.
#[inline]
pub fn allow_interrupt(py: Python<'_>, step: usize) -> PyResult<()> {
    if (step + 1).is_multiple_of(STEPS_BETWEEN_SIGNALS) { py.check_signals() } else { Ok(()) }
}

#[inline]
pub fn new_list<'py, T: IntoPyObject<'py>>(
    py: Python<'py>,
    items: impl ExactSizeIterator<Item = T>,
) -> PyResult<Bound<'py, PyList>> {
    if items.len() < STEPS_BETWEEN_SIGNALS {
        return PyList::new(py, items);
    }
    let list = PyList::empty(py);
    for (step, item) in items.enumerate() {
        allow_interrupt(py, step)?;
        list.append(item)?;
    }
    Ok(list)
}

/// A `TypeError` that states `rule` and the type of the object that broke it.
#[cold]
pub fn wrong_type(rule: &str, object: &Bound<'_, PyAny>) -> PyErr {
    match object.get_type().name() {
        Ok(name) => PyTypeError::new_err(format!("{rule}, not {name}")),
        Err(error) => error,
    }
}
