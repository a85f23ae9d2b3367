//! The rows of an answer as Python objects, for a consumer that does not read Arrow.

use arrow_array::Array;
use arrow_array::cast::AsArray;
use arrow_array::types::{Float64Type, Int64Type};
use arrow_schema::DataType;
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyList};

use crate::objects::allow_interrupt;

pub fn to_list<'py>(py: Python<'py>, array: &dyn Array) -> PyResult<Bound<'py, PyList>> {
    let list = PyList::empty(py);
    for index in 0..array.len() {
        allow_interrupt(py, index)?;
        list.append(item(py, array, index)?)?;
    }
    Ok(list)
}

pub fn item<'py>(py: Python<'py>, array: &dyn Array, index: usize) -> PyResult<Bound<'py, PyAny>> {
    if array.is_null(index) {
        return Ok(py.None().into_bound(py));
    }
    match array.data_type() {
        DataType::Boolean => array.as_boolean().value(index).into_bound_py_any(py),
        DataType::Int64 => array.as_primitive::<Int64Type>().value(index).into_bound_py_any(py),
        DataType::Float64 => array.as_primitive::<Float64Type>().value(index).into_bound_py_any(py),
        DataType::LargeUtf8 => array.as_string::<i64>().value(index).into_bound_py_any(py),
        DataType::LargeBinary => array.as_binary::<i64>().value(index).into_bound_py_any(py),
        DataType::LargeList(_) => Ok(to_list(py, &array.as_list::<i64>().value(index))?.into_any()),
        DataType::Struct(fields) => {
            let dict = PyDict::new(py);
            for (field, column) in fields.iter().zip(array.as_struct().columns()) {
                dict.set_item(field.name(), item(py, column, index)?)?;
            }
            Ok(dict.into_any())
        }
        other => unreachable!("no answer has the type {other}"),
    }
}
