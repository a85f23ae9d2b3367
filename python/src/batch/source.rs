//! Reads the texts of a batch call from a list, an Arrow column or a pandas Series.

use arrow_buffer::{NullBuffer, NullBufferBuilder};
use pyo3::exceptions::{PyException, PyTypeError};
use pyo3::intern;
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyString};

use super::arrays::string_array;
use super::capsule::{self, Imported, arrow_error};
use super::rows::{Rows, rows_of, text_type_of};
use crate::errors::{in_row, wrong_type};
use crate::objects::allow_interrupt;
use crate::scalars::is_missing;
use crate::strings::Strings;
use crate::text::{OwnedText, TextType, as_string};

pub struct Source {
    pub chunks: Vec<Box<dyn Rows>>,
    pub text_type: TextType,
    pub is_column: bool,
    pub nulls: Option<NullBuffer>,
}

impl Source {
    pub fn of(object: &Bound<'_, PyAny>) -> PyResult<Self> {
        let py = object.py();
        if object.is_instance_of::<PyString>() || object.is_instance_of::<PyBytes>() {
            return Err(wrong_type("the texts must be a list or a column", object));
        }
        if is_table(object)? {
            return Err(PyTypeError::new_err(
                "the column must hold strings or bytes, but this is a whole table: \
                 pass one column, such as table['text']",
            ));
        }
        let class = object.get_type();
        if class.hasattr(intern!(py, "iloc"))? && class.hasattr(intern!(py, "to_frame"))? {
            return Self::of_pandas_series(object);
        }
        match capsule::import(object)? {
            Some(column) => Self::of_column(py, column),
            None => Self::of_iterable(object),
        }
    }

    fn of_iterable(object: &Bound<'_, PyAny>) -> PyResult<Self> {
        let rows = read_rows(object)?;
        let has_str = rows.iter().any(|row| matches!(row, Some(OwnedText::Str(_))));
        let text_type = if has_str { TextType::Str } else { TextType::Bytes };
        Ok(Self { chunks: vec![Box::new(rows)], text_type, is_column: false, nulls: None })
    }

    fn of_column(py: Python<'_>, column: Imported) -> PyResult<Self> {
        let Some(text_type) = text_type_of(&column.data_type) else {
            let message = format!("the column must hold strings or bytes, not {}", column.data_type);
            return Err(PyTypeError::new_err(message));
        };
        let mut chunks = Vec::new();
        let mut nulls = NullBufferBuilder::new(0);
        for array in column.chunks {
            py.check_signals()?;
            let array = array.map_err(arrow_error)?;
            match array.logical_nulls() {
                Some(missing) => nulls.append_buffer(&missing),
                None => nulls.append_n_non_nulls(array.len()),
            }
            chunks.push(rows_of(&array));
        }
        Ok(Self { chunks, text_type, is_column: true, nulls: nulls.finish() })
    }

    /// pandas exports through PyArrow. Where that is absent or finds no column of strings, reading the rows
    /// gives the texts or names the row at fault.
    fn of_pandas_series(series: &Bound<'_, PyAny>) -> PyResult<Self> {
        let py = series.py();
        let exported = py.import("pyarrow").and_then(|pyarrow| pyarrow.call_method1("array", (series,)));
        let imported = match exported {
            Ok(array) => capsule::import(&array)?,
            Err(error) if error.is_instance_of::<PyException>(py) => None,
            Err(interrupt) => return Err(interrupt),
        };
        match imported.filter(|column| text_type_of(&column.data_type).is_some()) {
            Some(column) => Self::of_column(py, column),
            None => Self::of_column(py, copy_to_column(&read_rows(&series.call_method0("tolist")?)?)?),
        }
    }
}

/// Whether this is a table of pandas, Polars, PyArrow or their like.
#[pyfunction]
pub fn is_table(object: &Bound<'_, PyAny>) -> PyResult<bool> {
    // The class is asked, since a pandas Series offers its labels as attributes.
    let (py, class) = (object.py(), object.get_type());
    Ok(class.hasattr(intern!(py, "columns"))? && (class.hasattr("dtypes")? || class.hasattr("schema")?))
}

fn read_rows(object: &Bound<'_, PyAny>) -> PyResult<Vec<Option<OwnedText>>> {
    let mut rows = Vec::new();
    for (row, item) in object.try_iter()?.enumerate() {
        allow_interrupt(object.py(), row)?;
        let item = item?;
        if as_string(&item).is_none() && !item.is_instance_of::<PyBytes>() && is_missing(&item)? {
            rows.push(None);
        } else {
            rows.push(Some(OwnedText::of(&item, "each text").map_err(|error| in_row(error, row, &item))?));
        }
    }
    Ok(rows)
}

/// As in PyArrow, one row of bytes makes it a column of bytes.
fn copy_to_column(rows: &[Option<OwnedText>]) -> PyResult<Imported> {
    let mut strings = Strings::default();
    let mut nulls = NullBufferBuilder::new(rows.len());
    for row in rows {
        strings.push(row.as_ref().map_or(b"", |owned| owned.text().bytes));
        nulls.append(row.is_some());
    }
    let has_bytes = rows.iter().any(|row| matches!(row, Some(OwnedText::Bytes(_))));
    let text_type = if has_bytes { TextType::Bytes } else { TextType::Str };
    Ok(Imported::whole(string_array(strings, text_type, nulls.finish())?))
}
