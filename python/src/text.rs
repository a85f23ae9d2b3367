//! A `str` or `bytes` as the bytes that the library searches, and the way back.

use pyo3::prelude::*;
use pyo3::pybacked::{PyBackedBytes, PyBackedStr};
use pyo3::types::{PyBytes, PyString};

use crate::errors::wrong_type;

/// The Python type of a text, which its answer follows.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum TextType {
    Str,
    Bytes,
}

impl TextType {
    /// A `str` if `bytes` are UTF-8, and else `bytes`.
    pub fn str_or_bytes<'py>(py: Python<'py>, bytes: &[u8]) -> PyResult<Bound<'py, PyAny>> {
        let text_type = if str::from_utf8(bytes).is_ok() { Self::Str } else { Self::Bytes };
        text_type.new_object(py, bytes)
    }

    pub fn new_object<'py>(self, py: Python<'py>, bytes: &[u8]) -> PyResult<Bound<'py, PyAny>> {
        match self {
            Self::Str => Ok(PyString::from_bytes(py, bytes)?.into_any()),
            Self::Bytes => Ok(PyBytes::new(py, bytes).into_any()),
        }
    }
}

#[derive(Clone, Copy)]
pub struct Text<'a> {
    pub bytes: &'a [u8],
    pub text_type: TextType,
}

impl<'a> Text<'a> {
    /// Borrows the bytes of `object`, which an error calls `role`. A lone surrogate has no UTF-8, and
    /// raises `UnicodeEncodeError`.
    #[inline]
    pub fn of(object: &'a Bound<'_, PyAny>, role: &str) -> PyResult<Self> {
        if let Some(string) = as_string(object) {
            Ok(Self { bytes: string.to_str()?.as_bytes(), text_type: TextType::Str })
        } else if let Ok(bytes) = object.cast::<PyBytes>() {
            Ok(Self { bytes: bytes.as_bytes(), text_type: TextType::Bytes })
        } else {
            Err(not_text(object, role))
        }
    }
}

/// In the stable ABI the test for a subclass is a call, and that for the exact type is not.
#[inline]
pub fn as_string<'a, 'py>(object: &'a Bound<'py, PyAny>) -> Option<&'a Bound<'py, PyString>> {
    object.cast_exact().ok().or_else(|| object.cast().ok())
}

#[cold]
fn not_text(object: &Bound<'_, PyAny>, role: &str) -> PyErr {
    wrong_type(&format!("{role} must be str or bytes"), object)
}

/// A text that keeps its object alive, so that any thread can read it without the GIL.
pub enum OwnedText {
    Str(PyBackedStr),
    Bytes(PyBackedBytes),
}

impl OwnedText {
    pub fn of(object: &Bound<'_, PyAny>, role: &str) -> PyResult<Self> {
        if let Some(string) = as_string(object) {
            Ok(Self::Str(string.clone().try_into()?))
        } else if let Ok(bytes) = object.cast::<PyBytes>() {
            Ok(Self::Bytes(bytes.clone().into()))
        } else {
            Err(not_text(object, role))
        }
    }

    pub fn text(&self) -> Text<'_> {
        match self {
            Self::Str(string) => Text { bytes: string.as_bytes(), text_type: TextType::Str },
            Self::Bytes(bytes) => Text { bytes, text_type: TextType::Bytes },
        }
    }
}
