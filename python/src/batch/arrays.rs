//! Answers as Arrow arrays.

use std::sync::Arc;

use arrow_array::{ArrayRef, Int64Array, LargeBinaryArray, LargeListArray, LargeStringArray, StructArray};
use arrow_buffer::{NullBuffer, OffsetBuffer};
use arrow_schema::Field;
use pyo3::prelude::*;

use super::capsule::arrow_error;
use crate::strings::Strings;
use crate::text::TextType;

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

pub fn match_array(
    starts: Vec<i64>,
    ends: Vec<i64>,
    words: ArrayRef,
    values: Option<ArrayRef>,
) -> PyResult<ArrayRef> {
    let mut arrays: Vec<ArrayRef> =
        vec![Arc::new(Int64Array::from(starts)), Arc::new(Int64Array::from(ends)), words];
    arrays.extend(values);
    let mut fields = Vec::new();
    for (name, array) in ["start", "end", "word", "value"].into_iter().zip(&arrays) {
        fields.push(Field::new(name, array.data_type().clone(), true));
    }
    Ok(Arc::new(StructArray::try_new(fields.into(), arrays, None).map_err(arrow_error)?))
}
