//! Python values as an Arrow array.

use std::sync::Arc;

use arrow_array::ArrayRef;
use arrow_array::builder::{BooleanBuilder, Float64Builder, Int64Builder};
use arrow_buffer::NullBufferBuilder;
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::types::{PyBool, PyBytes, PyFloat, PyList, PyString};

use super::arrays::{list_array, string_array};
use crate::errors::{short_repr, wrong_type};
use crate::scalars::{is_missing, plain_scalar};
use crate::strings::Strings;
use crate::text::{Text, TextType};

/// Collects Python values of one type. `None` is a missing value of any, and NaN of any but float.
pub enum Values {
    Strings {
        text_type: TextType,
        strings: Strings,
        nulls: NullBufferBuilder,
    },
    Booleans(BooleanBuilder),
    Integers(Int64Builder),
    Floats(Float64Builder),
    /// Such as the labels that `from_file` gives a word.
    StringLists {
        items: Box<Values>,
        offsets: Vec<i64>,
        nulls: NullBufferBuilder,
    },
}

const ONE_TYPE: &str =
    "the values in a column must be all str, all bytes, all int, all float, all bool or all lists of str";

impl Values {
    pub fn strings(text_type: TextType) -> Self {
        Self::Strings { text_type, strings: Strings::default(), nulls: NullBufferBuilder::new(0) }
    }

    /// For values of the type of `sample`.
    pub fn like(sample: &Bound<'_, PyAny>) -> PyResult<Self> {
        let sample = plain_scalar(sample)?;
        if sample.is_instance_of::<PyString>() {
            Ok(Self::strings(TextType::Str))
        } else if sample.is_instance_of::<PyBytes>() {
            Ok(Self::strings(TextType::Bytes))
        } else if sample.is_instance_of::<PyBool>() {
            Ok(Self::Booleans(BooleanBuilder::new()))
        } else if sample.is_instance_of::<PyFloat>() {
            Ok(Self::Floats(Float64Builder::new()))
        } else if sample.is_instance_of::<PyList>() {
            let items = Box::new(Self::strings(TextType::Str));
            Ok(Self::StringLists { items, offsets: vec![0], nulls: NullBufferBuilder::new(0) })
        } else if sample.hasattr("__index__")? {
            Ok(Self::Integers(Int64Builder::new()))
        } else {
            Err(misfit(ONE_TYPE, &sample)?)
        }
    }

    pub fn push(&mut self, value: &Bound<'_, PyAny>) -> PyResult<()> {
        if value.is_none() {
            self.push_missing();
            return Ok(());
        }
        let Err(cause) = self.try_push(value) else { return Ok(()) };
        if is_missing(value)? {
            self.push_missing();
            return Ok(());
        }
        if self.try_push(&plain_scalar(value)?).is_ok() {
            return Ok(());
        }
        let error = misfit(&format!("{ONE_TYPE}; this one must be {}", self.type_name()), value)?;
        error.set_cause(value.py(), Some(cause));
        Err(error)
    }

    fn push_missing(&mut self) {
        match self {
            Self::Strings { strings, nulls, .. } => {
                strings.push(b"");
                nulls.append_null();
            }
            Self::Booleans(booleans) => booleans.append_null(),
            Self::Integers(integers) => integers.append_null(),
            Self::Floats(floats) => floats.append_null(),
            Self::StringLists { offsets, nulls, .. } => {
                offsets.push(offsets[offsets.len() - 1]);
                nulls.append_null();
            }
        }
    }

    fn try_push(&mut self, value: &Bound<'_, PyAny>) -> PyResult<()> {
        match self {
            Self::Strings { text_type, strings, nulls } => {
                let text = Text::of(value, "the value")?;
                if text.text_type != *text_type {
                    return Err(wrong_type("the value must be like the others", value));
                }
                strings.push(text.bytes);
                nulls.append_non_null();
            }
            Self::Booleans(booleans) => booleans.append_value(value.extract()?),
            Self::Integers(integers) => integers.append_value(value.extract()?),
            Self::Floats(floats) => floats.append_value(value.extract()?),
            Self::StringLists { items, offsets, nulls } => {
                let mut end = offsets[offsets.len() - 1];
                for item in value.cast::<PyList>()? {
                    items.push(&item)?;
                    end += 1;
                }
                offsets.push(end);
                nulls.append_non_null();
            }
        }
        Ok(())
    }

    fn type_name(&self) -> &'static str {
        match self {
            Self::Strings { text_type: TextType::Str, .. } => "a valid str",
            Self::Strings { text_type: TextType::Bytes, .. } => "bytes",
            Self::Booleans(_) => "a bool",
            Self::Integers(_) => "an int of 64 bits",
            Self::Floats(_) => "a float",
            Self::StringLists { .. } => "a list of str",
        }
    }

    pub fn finish(self) -> PyResult<ArrayRef> {
        Ok(match self {
            Self::Strings { text_type, strings, mut nulls } => {
                string_array(strings, text_type, nulls.finish())?
            }
            Self::Booleans(mut booleans) => Arc::new(booleans.finish()),
            Self::Integers(mut integers) => Arc::new(integers.finish()),
            Self::Floats(mut floats) => Arc::new(floats.finish()),
            Self::StringLists { items, offsets, mut nulls } => {
                list_array(items.finish()?, offsets, nulls.finish())
            }
        })
    }
}

fn misfit(rule: &str, value: &Bound<'_, PyAny>) -> PyResult<PyErr> {
    Ok(PyTypeError::new_err(format!("{rule}, not {}: {}", value.get_type().name()?, short_repr(value)?)))
}
