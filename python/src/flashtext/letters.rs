//! A `str` as flashtext compares it: lowered by Python's own rules, unless case counts.

use std::ops::Range;

use pyo3::exceptions::PyAttributeError;
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyString};

use super::char_set::{CharSet, CodePoint};
use super::encoding::Encoding;
use super::lowercase::{LowercaseTable, lower};
use crate::errors::wrong_type;
use crate::text::as_string;

/// `İ`, the one character that `str.lower` turns into two.
const DOTTED_CAPITAL_I: CodePoint = 0x130;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Case {
    Exact,
    Lowered,
}

impl Case {
    /// `object` as a `str`, or the exception that flashtext raises for its type.
    #[inline]
    pub fn expect_str<'a, 'py>(self, object: &'a Bound<'py, PyAny>) -> PyResult<&'a Bound<'py, PyString>> {
        as_string(object).ok_or_else(|| self.not_str(object))
    }

    #[cold]
    fn not_str(self, object: &Bound<'_, PyAny>) -> PyErr {
        let error = wrong_type("a keyword or sentence must be str", object);
        if self == Self::Lowered && !object.hasattr("lower").unwrap_or(false) {
            return PyAttributeError::new_err(error.value(object.py()).to_string());
        }
        error
    }
}

pub enum Letters<'a> {
    /// Not lowered yet.
    Ascii(&'a [u8], Case),
    Wide {
        codes: Vec<CodePoint>,
        /// The indices of the dots that lowering split off an `İ`.
        added_dots: Vec<usize>,
    },
}

impl<'a> Letters<'a> {
    #[inline]
    pub fn of(string: &'a Bound<'_, PyString>, case: Case) -> PyResult<Self> {
        match string.to_str() {
            Ok(utf8) if utf8.len() == string.code_point_len()? => Ok(Self::Ascii(utf8.as_bytes(), case)),
            _ => Self::wide(string, case),
        }
    }

    fn wide(string: &Bound<'_, PyString>, case: Case) -> PyResult<Self> {
        let mut added_dots = Vec::new();
        if case == Case::Exact {
            return Ok(Self::Wide { codes: code_points(string)?, added_dots });
        }
        if let Ok(utf8) = string.to_str()
            && let Some(codes) = LowercaseTable::get(string.py())?.lower(utf8)
        {
            return Ok(Self::Wide { codes, added_dots });
        }
        let codes = code_points(&lower(string)?)?;
        if codes.len() != string.code_point_len()? {
            for (index, code) in code_points(string)?.into_iter().enumerate() {
                if code == DOTTED_CAPITAL_I {
                    added_dots.push(index + added_dots.len() + 1);
                }
            }
        }
        Ok(Self::Wide { codes, added_dots })
    }

    #[inline]
    pub fn encode(&self, encoding: &Encoding, out: &mut Vec<u8>) {
        match *self {
            Self::Ascii(bytes, Case::Exact) if encoding.keeps_ascii() => out.extend_from_slice(bytes),
            Self::Ascii(bytes, Case::Lowered) if encoding.keeps_ascii() => extend_lowered(out, bytes),
            Self::Ascii(bytes, case) => {
                for &byte in bytes {
                    let letter = if case == Case::Lowered { byte.to_ascii_lowercase() } else { byte };
                    encoding.encode(letter.into(), out);
                }
            }
            Self::Wide { ref codes, .. } => codes.iter().for_each(|&code| encoding.encode(code, out)),
        }
    }

    /// The distinct letters that are not in `known`.
    #[inline]
    pub fn outside(&self, known: &CharSet) -> CharSet {
        match *self {
            Self::Ascii(..) if known.ascii() == u128::MAX => CharSet::default(),
            Self::Ascii(bytes, case) => {
                let mut bits = 0;
                for &byte in bytes {
                    bits |= 1 << if case == Case::Lowered { byte.to_ascii_lowercase() } else { byte };
                }
                CharSet::of_ascii(bits & !known.ascii())
            }
            Self::Wide { ref codes, .. } => {
                let mut unknown = CharSet::default();
                unknown.extend(codes.iter().copied().filter(|&code| !known.contains(code)));
                unknown
            }
        }
    }

    /// A range of these letters as one of the given `str`. Half of an `İ` stands for all of it.
    pub fn original(&self, range: Range<usize>) -> Range<usize> {
        let Self::Wide { added_dots, .. } = self else { return range };
        let start = range.start - added_dots.partition_point(|&dot| dot <= range.start);
        start..range.end - added_dots.partition_point(|&dot| dot < range.end)
    }

    /// `string`, of which these are the letters, as `get_all_keywords` lists it.
    pub fn listed<'py>(&self, string: &Bound<'py, PyString>, case: Case) -> PyResult<Bound<'py, PyString>> {
        let is_lower = matches!(self, Self::Ascii(bytes, _) if !bytes.iter().any(u8::is_ascii_uppercase));
        if case == Case::Exact || is_lower { Ok(string.clone()) } else { lower(string) }
    }
}

/// The last block overlaps the one before it, since a line's last bytes would otherwise take most of the time.
#[inline]
fn extend_lowered(out: &mut Vec<u8>, ascii: &[u8]) {
    const BLOCK: usize = 16;
    let Some(last_block) = ascii.last_chunk::<BLOCK>() else {
        return out.extend(ascii.iter().map(u8::to_ascii_lowercase));
    };
    let last_start = out.len() + ascii.len() - BLOCK;
    for block in ascii.as_chunks::<BLOCK>().0 {
        out.extend_from_slice(&block.map(|byte| byte.to_ascii_lowercase()));
    }
    out.truncate(last_start);
    out.extend_from_slice(&last_block.map(|byte| byte.to_ascii_lowercase()));
}

fn code_points(string: &Bound<'_, PyString>) -> PyResult<Vec<CodePoint>> {
    if let Ok(utf8) = string.to_str() {
        let mut codes = Vec::with_capacity(utf8.len());
        codes.extend(utf8.chars().map(CodePoint::from));
        return Ok(codes);
    }
    let utf32 = string.call_method1("encode", ("utf-32-le", "surrogatepass"))?.cast_into::<PyBytes>()?;
    Ok(utf32.as_bytes().as_chunks().0.iter().map(|&unit| CodePoint::from_le_bytes(unit)).collect())
}
