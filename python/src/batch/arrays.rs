//! Answers as Arrow arrays.

use std::sync::Arc;

use arrow_array::builder::{BooleanBuilder, Float64Builder, Int64Builder};
use arrow_array::{ArrayRef, Int64Array, LargeBinaryArray, LargeListArray, LargeStringArray, StructArray};
use arrow_buffer::{NullBuffer, NullBufferBuilder, OffsetBuffer};
use arrow_schema::Field;
use pyo3::prelude::*;
use pyo3::types::{PyBool, PyBytes, PyFloat, PyString};

use super::capsule::arrow_error;
use crate::objects::wrong_type;
use crate::strings::Strings;
use crate::text::{Text, TextType};

pub fn string_array(strings: Strings, text_type: TextType, nulls: Option<NullBuffer>) -> PyResult<ArrayRef> {
    let (offsets, bytes) = strings.into_offsets_and_bytes();
    let (offsets, bytes) = (OffsetBuffer::new(offsets.into()), bytes.into());
    Ok(match text_type {
        TextType::Str => Arc::new(LargeStringArray::try_new(offsets, bytes, nulls).map_err(arrow_error)?),
        TextType::Bytes => Arc::new(LargeBinaryArray::try_new(offsets, bytes, nulls).map_err(arrow_error)?),
    })
}

/// Divides `items` into a list for each row, at `offsets`.
pub fn list_array(items: ArrayRef, offsets: Vec<i64>, nulls: Option<NullBuffer>) -> ArrayRef {
    let field = Field::new_list_field(items.data_type().clone(), true);
    Arc::new(LargeListArray::new(field.into(), OffsetBuffer::new(offsets.into()), items, nulls))
}

pub fn match_array(starts: Vec<i64>, ends: Vec<i64>, words: ArrayRef) -> PyResult<ArrayRef> {
    let starts: ArrayRef = Arc::new(Int64Array::from(starts));
    let ends: ArrayRef = Arc::new(Int64Array::from(ends));
    let fields = vec![("start", starts), ("end", ends), ("word", words)];
    Ok(Arc::new(StructArray::try_from(fields).map_err(arrow_error)?))
}

/// Collects Python values of one type. `None` is a missing value of any.
pub enum Values {
    Strings { text_type: TextType, strings: Strings, nulls: NullBufferBuilder },
    Booleans(BooleanBuilder),
    Integers(Int64Builder),
    Floats(Float64Builder),
}

const ONE_TYPE: &str = "the values in a column must be all str, all bytes, all int, all float or all bool";

impl Values {
    /// For values of the type of `sample`. Without a sample they are strings.
    pub fn like(sample: Option<&Bound<'_, PyAny>>) -> PyResult<Self> {
        let strings = |text_type| Self::Strings {
            text_type,
            strings: Strings::default(),
            nulls: NullBufferBuilder::new(0),
        };
        let Some(sample) = sample else { return Ok(strings(TextType::Str)) };
        if sample.is_instance_of::<PyString>() {
            Ok(strings(TextType::Str))
        } else if sample.is_instance_of::<PyBytes>() {
            Ok(strings(TextType::Bytes))
        } else if sample.is_instance_of::<PyBool>() {
            Ok(Self::Booleans(BooleanBuilder::new()))
        } else if sample.is_instance_of::<PyFloat>() {
            Ok(Self::Floats(Float64Builder::new()))
        } else if sample.hasattr("__index__")? {
            Ok(Self::Integers(Int64Builder::new()))
        } else {
            Err(wrong_type(ONE_TYPE, sample))
        }
    }

    pub fn push(&mut self, value: &Bound<'_, PyAny>) -> PyResult<()> {
        self.try_push(value).map_err(|cause| {
            let error = wrong_type(&format!("{ONE_TYPE}; this one must be {}", self.type_name()), value);
            error.set_cause(value.py(), Some(cause));
            error
        })
    }

    fn try_push(&mut self, value: &Bound<'_, PyAny>) -> PyResult<()> {
        match self {
            Self::Strings { strings, nulls, .. } if value.is_none() => {
                strings.push(b"");
                nulls.append_null();
            }
            Self::Strings { text_type, strings, nulls } => {
                let text = Text::of(value, "the value")?;
                if text.text_type != *text_type {
                    return Err(wrong_type("the value must be like the others", value));
                }
                strings.push(text.bytes);
                nulls.append_non_null();
            }
            Self::Booleans(booleans) => booleans.append_option(value.extract()?),
            Self::Integers(integers) => integers.append_option(value.extract()?),
            Self::Floats(floats) => floats.append_option(value.extract()?),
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
        })
    }
}
