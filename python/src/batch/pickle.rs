//! A column as plain Python objects, for a pickle that depends on no version of Arrow.
//!
//! The rows go with a description of their type: `"bool"`, `"int"`, `"float"`, `"str"` or `"bytes"`;
//! `[type]` for lists; and `{name: type}` for structs.

use std::sync::Arc;

use arrow_array::builder::{BooleanBuilder, Float64Builder, Int64Builder};
use arrow_array::{ArrayRef, StructArray};
use arrow_buffer::NullBufferBuilder;
use arrow_schema::{DataType, Field};
use pyo3::IntoPyObjectExt;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyList};

use super::arrays::list_array;
use super::capsule::arrow_error;
use super::values::Values;
use crate::text::TextType;

type Object<'py> = Bound<'py, PyAny>;

pub fn describe<'py>(py: Python<'py>, data_type: &DataType) -> PyResult<Object<'py>> {
    match data_type {
        DataType::Boolean => "bool".into_bound_py_any(py),
        DataType::Int64 => "int".into_bound_py_any(py),
        DataType::Float64 => "float".into_bound_py_any(py),
        DataType::LargeUtf8 => "str".into_bound_py_any(py),
        DataType::LargeBinary => "bytes".into_bound_py_any(py),
        DataType::LargeList(item) => Ok(PyList::new(py, [describe(py, item.data_type())?])?.into_any()),
        DataType::Struct(fields) => {
            let described = PyDict::new(py);
            for field in fields {
                described.set_item(field.name(), describe(py, field.data_type())?)?;
            }
            Ok(described.into_any())
        }
        other => unreachable!("no answer has the type {other}"),
    }
}

pub fn array_of(rows: &[Object<'_>], description: &Object<'_>) -> PyResult<ArrayRef> {
    if let Ok(list) = description.cast::<PyList>() {
        return lists_of(rows, &list.get_item(0)?);
    }
    if let Ok(fields) = description.cast::<PyDict>() {
        return structs_of(rows, fields);
    }
    let mut values = match description.extract()? {
        "bool" => Values::Booleans(BooleanBuilder::new()),
        "int" => Values::Integers(Int64Builder::new()),
        "float" => Values::Floats(Float64Builder::new()),
        "str" => Values::strings(TextType::Str),
        "bytes" => Values::strings(TextType::Bytes),
        other => return Err(PyValueError::new_err(format!("a column cannot have the type {other:?}"))),
    };
    for row in rows {
        values.push(row)?;
    }
    values.finish()
}

fn lists_of(rows: &[Object<'_>], item_description: &Object<'_>) -> PyResult<ArrayRef> {
    let mut items = Vec::new();
    let mut offsets = vec![0];
    let mut nulls = NullBufferBuilder::new(rows.len());
    for row in rows {
        nulls.append(!row.is_none());
        if !row.is_none() {
            items.extend(row.cast::<PyList>()?);
        }
        offsets.push(items.len() as i64);
    }
    Ok(list_array(array_of(&items, item_description)?, offsets, nulls.finish()))
}

fn structs_of(rows: &[Object<'_>], descriptions: &Bound<'_, PyDict>) -> PyResult<ArrayRef> {
    let mut fields = Vec::new();
    let mut arrays = Vec::new();
    for (name, description) in descriptions {
        let cells = rows.iter().map(|row| row.get_item(&name)).collect::<PyResult<Vec<_>>>()?;
        let array = array_of(&cells, &description)?;
        fields.push(Field::new(name.extract::<&str>()?, array.data_type().clone(), true));
        arrays.push(array);
    }
    Ok(Arc::new(StructArray::try_new(fields.into(), arrays, None).map_err(arrow_error)?))
}
