//! Arrays in and out through the Arrow PyCapsule interface, which is a contract about raw pointers.
#![allow(unsafe_code)]

use std::ffi::CStr;
use std::sync::Arc;

use arrow_array::ffi::{FFI_ArrowArray, FFI_ArrowSchema, from_ffi};
use arrow_array::ffi_stream::ArrayStreamReader;
use arrow_array::{ArrayReader, ArrayRef, NullArray, make_array};
use arrow_schema::{ArrowError, DataType, Field};
use pyo3::exceptions::PyValueError;
use pyo3::intern;
use pyo3::prelude::*;
use pyo3::types::{PyCapsule, PyIterator};

use super::items::to_list;

const SCHEMA: &CStr = c"arrow_schema";
const ARRAY: &CStr = c"arrow_array";
const STREAM: &CStr = c"arrow_array_stream";

type SchemaAndArray<'py> = (Bound<'py, PyCapsule>, Bound<'py, PyCapsule>);

pub fn arrow_error(error: ArrowError) -> PyErr {
    PyValueError::new_err(format!("the Arrow column is not valid: {error}"))
}

pub struct Imported {
    pub data_type: DataType,
    pub chunks: Box<dyn Iterator<Item = Result<ArrayRef, ArrowError>>>,
}

impl Imported {
    fn whole(array: ArrayRef) -> Self {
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
    if is_pandas_series(object)? {
        // From version 3 on, pandas offers the interface itself, and takes this very step.
        return import(&py.import("pyarrow")?.call_method1("array", (object,))?);
    }
    Ok(None)
}

fn is_pandas_series(object: &Bound<'_, PyAny>) -> PyResult<bool> {
    let py = object.py();
    Ok(object.hasattr(intern!(py, "to_frame"))?
        && object.hasattr(intern!(py, "iloc"))?
        && object.hasattr(intern!(py, "dtype"))?)
}

/// The answers for an Arrow column, a row for each of its rows.
///
/// `polars.Series(column)`, `pyarrow.array(column)` and `pandas.Series.from_arrow(column)` take it
/// without a Python object for each row. Iterating over it makes such objects.
#[pyclass(module = "wordsieve", frozen)]
pub struct Column(pub ArrayRef);

#[pymethods]
impl Column {
    /// Exports the column. It has one type, so a requested schema is left to the consumer.
    #[pyo3(signature = (requested_schema = None))]
    fn __arrow_c_array__<'py>(
        &self,
        py: Python<'py>,
        requested_schema: Option<&Bound<'py, PyAny>>,
    ) -> PyResult<SchemaAndArray<'py>> {
        let _ = requested_schema;
        let field = Field::new("", self.0.data_type().clone(), true);
        let schema = FFI_ArrowSchema::try_from(&field).map_err(arrow_error)?;
        let array = FFI_ArrowArray::new(&self.0.to_data());
        Ok((PyCapsule::new_with_value(py, schema, SCHEMA)?, PyCapsule::new_with_value(py, array, ARRAY)?))
    }

    fn __len__(&self) -> usize {
        self.0.len()
    }

    // Without this, pandas would take the whole column for one value.
    fn __iter__<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyIterator>> {
        to_list(py, &self.0)?.try_iter()
    }

    fn __repr__(&self) -> String {
        format!("<wordsieve.Column of {} rows, {}>", self.0.len(), self.0.data_type())
    }
}
