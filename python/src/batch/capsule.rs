//! Arrays in and out through the Arrow PyCapsule interface, which is a contract about raw pointers.
#![allow(unsafe_code)]

use std::ffi::CStr;
use std::sync::Arc;

use arrow_array::ffi::{FFI_ArrowArray, FFI_ArrowSchema, from_ffi};
use arrow_array::ffi_stream::ArrayStreamReader;
use arrow_array::{ArrayReader, ArrayRef, NullArray, make_array};
use arrow_cast::{CastOptions, cast_with_options};
use arrow_schema::{ArrowError, DataType, Field};
use pyo3::exceptions::PyValueError;
use pyo3::intern;
use pyo3::prelude::*;
use pyo3::types::PyCapsule;

const SCHEMA: &CStr = c"arrow_schema";
const ARRAY: &CStr = c"arrow_array";
const STREAM: &CStr = c"arrow_array_stream";

pub type SchemaAndArray<'py> = (Bound<'py, PyCapsule>, Bound<'py, PyCapsule>);

pub fn arrow_error(error: ArrowError) -> PyErr {
    PyValueError::new_err(format!("the Arrow column is not valid: {error}"))
}

pub struct Imported {
    pub data_type: DataType,
    pub chunks: Box<dyn Iterator<Item = Result<ArrayRef, ArrowError>>>,
}

impl Imported {
    pub fn whole(array: ArrayRef) -> Self {
        Self { data_type: array.data_type().clone(), chunks: Box::new([Ok(array)].into_iter()) }
    }
}

/// The arrays of `object`, if it offers any.
pub fn import(object: &Bound<'_, PyAny>) -> PyResult<Option<Imported>> {
    let py = object.py();
    if let Some(export) = object.getattr_opt(intern!(py, "__arrow_c_stream__"))? {
        let capsule = export.call0()?.cast_into::<PyCapsule>()?;
        let stream = capsule.pointer_checked(Some(STREAM))?;
        // SAFETY: a capsule of this name holds an `ArrowArrayStream`, which its consumer may move out.
        let reader = unsafe { ArrayStreamReader::from_raw(stream.cast().as_ptr()) }.map_err(arrow_error)?;
        // Polars gives an array of the null type a buffer too many, which the import would refuse.
        if reader.field().data_type().is_null()
            && let Ok(rows) = object.len()
        {
            return Ok(Some(Imported::whole(Arc::new(NullArray::new(rows)))));
        }
        return Ok(Some(Imported {
            data_type: reader.field().data_type().clone(),
            chunks: Box::new(reader),
        }));
    }
    if let Some(export) = object.getattr_opt(intern!(py, "__arrow_c_array__"))? {
        let (schema_capsule, array_capsule): SchemaAndArray<'_> = export.call0()?.extract()?;
        let schema = schema_capsule.pointer_checked(Some(SCHEMA))?;
        let array = array_capsule.pointer_checked(Some(ARRAY))?;
        // SAFETY: capsules of these names hold an `ArrowSchema`, which lives as long as its capsule, and an
        // `ArrowArray` of that schema, which its consumer may move out.
        let data =
            unsafe { from_ffi(FFI_ArrowArray::from_raw(array.cast().as_ptr()), schema.cast().as_ref()) };
        return Ok(Some(Imported::whole(make_array(data.map_err(arrow_error)?))));
    }
    Ok(None)
}

/// The capsules of `array`, which is converted to the type in the capsule `requested_schema`.
pub fn export<'py>(
    py: Python<'py>,
    array: &ArrayRef,
    requested_schema: Option<&Bound<'py, PyAny>>,
) -> PyResult<SchemaAndArray<'py>> {
    let array = match requested_schema {
        Some(capsule) => &convert(array, &type_in(capsule.cast()?)?)?,
        None => array,
    };
    let field = Field::new("", array.data_type().clone(), true);
    let schema = FFI_ArrowSchema::try_from(&field).map_err(arrow_error)?;
    let array = FFI_ArrowArray::new(&array.to_data());
    Ok((PyCapsule::new_with_value(py, schema, SCHEMA)?, PyCapsule::new_with_value(py, array, ARRAY)?))
}

fn type_in(capsule: &Bound<'_, PyCapsule>) -> PyResult<DataType> {
    let pointer = capsule.pointer_checked(Some(SCHEMA))?;
    // SAFETY: a capsule of this name holds an `ArrowSchema`, which lives as long as the capsule.
    let schema: &FFI_ArrowSchema = unsafe { pointer.cast().as_ref() };
    DataType::try_from(schema).map_err(arrow_error)
}

fn convert(array: &ArrayRef, wanted: &DataType) -> PyResult<ArrayRef> {
    // A "safe" cast would turn a value that does not fit into a missing one.
    let options = CastOptions { safe: false, ..CastOptions::default() };
    cast_with_options(array, wanted, &options).map_err(|error| {
        PyValueError::new_err(format!("a column of {} cannot become {wanted}: {error}", array.data_type()))
    })
}
