//! Small services for code that handles many Python objects.

use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::{PyDict, PyList};
use smallvec::SmallVec;

/// A loop that holds the GIL looks for Ctrl-C and for threads that wait after this many steps.
pub const STEPS_BETWEEN_SIGNALS: usize = 1 << 12;

/// The matches of one text. Those of a line need no allocation.
pub type MatchBuffer<T> = SmallVec<[T; 32]>;

/// Call this at each step of a loop that may be long.
#[inline]
pub fn allow_interrupt(py: Python<'_>, step: usize) -> PyResult<()> {
    if (step + 1).is_multiple_of(STEPS_BETWEEN_SIGNALS) { interrupt(py) } else { Ok(()) }
}

/// Enters the interpreter, which handles signals and hands the GIL to a thread that has asked for it.
/// Merely releasing the GIL would not do: this thread would take it again before the other woke up.
#[cold]
fn interrupt(py: Python<'_>) -> PyResult<()> {
    static DO_NOTHING: PyOnceLock<Py<PyAny>> = PyOnceLock::new();
    let compile = || py.eval(c"lambda: None", Some(&PyDict::new(py)), None).map(Bound::unbind);
    DO_NOTHING.get_or_try_init(py, compile)?.call0(py).map(drop)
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
