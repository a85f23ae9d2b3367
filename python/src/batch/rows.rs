//! A run of texts that any thread can read.

use arrow_array::cast::AsArray;
use arrow_array::types::{ByteArrayType, ByteViewType};
use arrow_array::{Array, GenericByteArray, GenericByteViewArray, NullArray};
use arrow_buffer::NullBuffer;
use arrow_schema::DataType;

use crate::text::{OwnedText, Text, TextType};

pub trait Rows: Send + Sync {
    fn count(&self) -> usize;

    /// `None` is a missing value.
    fn row(&self, index: usize) -> Option<Text<'_>>;
}

/// The type of a column's texts, if it holds texts.
pub fn text_type_of(data_type: &DataType) -> Option<TextType> {
    match data_type {
        DataType::Utf8 | DataType::LargeUtf8 | DataType::Utf8View | DataType::Null => Some(TextType::Str),
        DataType::Binary | DataType::LargeBinary | DataType::BinaryView => Some(TextType::Bytes),
        DataType::Dictionary(_, values) => text_type_of(values),
        _ => None,
    }
}

/// The rows of an array for whose type [`text_type_of`] has an answer. They share its buffers.
pub fn rows_of(array: &dyn Array) -> Box<dyn Rows> {
    match array.data_type() {
        DataType::Utf8 => Box::new(array.as_string::<i32>().clone()),
        DataType::LargeUtf8 => Box::new(array.as_string::<i64>().clone()),
        DataType::Utf8View => Box::new(array.as_string_view().clone()),
        DataType::Binary => Box::new(array.as_binary::<i32>().clone()),
        DataType::LargeBinary => Box::new(array.as_binary::<i64>().clone()),
        DataType::BinaryView => Box::new(array.as_binary_view().clone()),
        DataType::Dictionary(..) if !array.as_any_dictionary().values().is_empty() => {
            let encoded = array.as_any_dictionary();
            let nulls = encoded.keys().nulls().cloned();
            Box::new(Categories { keys: encoded.normalized_keys(), nulls, values: rows_of(encoded.values()) })
        }
        _ => Box::new(NullArray::new(array.len())),
    }
}

impl Rows for Vec<Option<OwnedText>> {
    fn count(&self) -> usize {
        self.len()
    }

    fn row(&self, index: usize) -> Option<Text<'_>> {
        self[index].as_ref().map(OwnedText::text)
    }
}

impl<T: ByteArrayType> Rows for GenericByteArray<T> {
    fn count(&self) -> usize {
        self.len()
    }

    fn row(&self, index: usize) -> Option<Text<'_>> {
        let is_utf8 = matches!(self.data_type(), DataType::Utf8 | DataType::LargeUtf8);
        let text_type = if is_utf8 { TextType::Str } else { TextType::Bytes };
        self.is_valid(index).then(|| Text { bytes: self.value(index).as_ref(), text_type })
    }
}

impl<T: ByteViewType> Rows for GenericByteViewArray<T> {
    fn count(&self) -> usize {
        self.len()
    }

    fn row(&self, index: usize) -> Option<Text<'_>> {
        let text_type = if T::IS_UTF8 { TextType::Str } else { TextType::Bytes };
        self.is_valid(index).then(|| Text { bytes: self.value(index).as_ref(), text_type })
    }
}

impl Rows for NullArray {
    fn count(&self) -> usize {
        self.len()
    }

    fn row(&self, _: usize) -> Option<Text<'_>> {
        None
    }
}

/// A dictionary-encoded array, as pandas and Polars export their categoricals.
struct Categories {
    keys: Vec<usize>,
    nulls: Option<NullBuffer>,
    values: Box<dyn Rows>,
}

impl Rows for Categories {
    fn count(&self) -> usize {
        self.keys.len()
    }

    fn row(&self, index: usize) -> Option<Text<'_>> {
        if self.nulls.as_ref().is_some_and(|nulls| nulls.is_null(index)) {
            return None;
        }
        self.values.row(self.keys[index])
    }
}
