//! The scalars that numpy and pandas put in a list, recognised without importing either.

use pyo3::intern;
use pyo3::prelude::*;
use pyo3::types::PyFloat;

/// A numpy boolean or number as Python's own. Any other object is itself.
pub fn plain_scalar<'py>(object: &Bound<'py, PyAny>) -> PyResult<Bound<'py, PyAny>> {
    let py = object.py();
    if object.get_type().module()? != "numpy" || object.hasattr(intern!(py, "__len__"))? {
        return Ok(object.clone());
    }
    let Some(dtype) = object.getattr_opt(intern!(py, "dtype"))? else { return Ok(object.clone()) };
    match dtype.getattr(intern!(py, "kind"))?.extract()? {
        'b' | 'i' | 'u' => object.call_method0(intern!(py, "item")),
        'f' => Ok(PyFloat::new(py, object.extract()?).into_any()),
        _ => Ok(object.clone()),
    }
}

/// Whether `object` is `None`, NaN, `pandas.NA` or `pandas.NaT`.
pub fn is_missing(object: &Bound<'_, PyAny>) -> PyResult<bool> {
    if object.is_none() {
        return Ok(true);
    }
    if let Ok(number) = object.cast::<PyFloat>() {
        return Ok(number.value().is_nan());
    }
    let class = object.get_type();
    if class.module()?.to_str()?.starts_with("pandas") {
        return Ok(matches!(class.name()?.to_str()?, "NAType" | "NaTType"));
    }
    Ok(plain_scalar(object)?.cast::<PyFloat>().is_ok_and(|number| number.value().is_nan()))
}
