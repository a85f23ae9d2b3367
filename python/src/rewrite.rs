//! Copies of a text with its matches replaced.

use pyo3::prelude::*;
use wordsieve::{MatchKind, Rewriter, Snapshot};

use crate::errors::wrong_type;
use crate::indices::Indices;
use crate::matches::{Match, MatchType};
use crate::objects::allow_interrupt;
use crate::store::Store;
use crate::text::{OwnedText, Text, TextType};
use crate::workers::{self, SHORT_BYTES};

/// A rewrite that needs no Python object, and so no GIL.
pub enum Fixed {
    Replace(Vec<u8>),
    Redact(Vec<u8>),
    Mask(char),
}

impl Fixed {
    pub fn redact(replacement: &Bound<'_, PyAny>, text_type: TextType) -> PyResult<Self> {
        Ok(Self::Redact(replacement_bytes(replacement, text_type)?.to_vec()))
    }

    pub fn write(&self, snapshot: &Snapshot, text: &[u8], out: &mut Vec<u8>) {
        let rewritten = match self {
            Self::Replace(replacement) => snapshot.replace(text, |_| replacement),
            Self::Redact(replacement) => snapshot.redact(text, replacement),
            Self::Mask(character) => snapshot.mask(text, *character),
        };
        if out.is_empty() {
            *out = rewritten;
        } else {
            out.extend_from_slice(&rewritten);
        }
    }

    pub fn into_rewriter(self, snapshot: &Snapshot) -> Rewriter<'static> {
        match self {
            Self::Replace(replacement) => snapshot.replacer(move |_| replacement.clone()),
            Self::Redact(replacement) => snapshot.redactor(replacement),
            Self::Mask(character) => snapshot.masker(character),
        }
    }

    pub fn apply<'py>(self, store: &Store, object: &Bound<'py, PyAny>) -> PyResult<Bound<'py, PyAny>> {
        let (py, text) = (object.py(), Text::of(object, "the text")?);
        let snapshot = store.snapshot(py, text.text_type)?;
        let rewrite = move |bytes: &[u8]| {
            let mut rewritten = Vec::new();
            self.write(&snapshot, bytes, &mut rewritten);
            rewritten
        };
        let rewritten = if text.bytes.len() <= SHORT_BYTES {
            rewrite(text.bytes)
        } else {
            workers::run_one(py, OwnedText::of(object, "the text")?, move |bytes, _| rewrite(bytes))?
        };
        text.text_type.new_object(py, &rewritten)
    }
}

/// A replacement that differs from match to match.
pub enum Varying<'a, 'py> {
    Values,
    Function(&'a Bound<'py, PyAny>),
}

impl<'py> Varying<'_, 'py> {
    /// Appends `text` to `out`, with `matches` replaced. A function sees indices that count from `first_index`.
    ///
    /// The library cannot do this for us, since it searches without the GIL and a replacement needs it.
    pub fn write(
        &self,
        py: Python<'py>,
        text: Text<'_>,
        first_index: usize,
        matches: impl IntoIterator<Item = Match<'py>>,
        out: &mut Vec<u8>,
    ) -> PyResult<()> {
        let mut indices = Indices::new(text).starting_at(first_index);
        let mut copied = 0;
        for (step, found) in matches.into_iter().enumerate() {
            allow_interrupt(py, step)?;
            out.extend_from_slice(&text.bytes[copied..found.bytes.start]);
            copied = found.bytes.end;
            let replacement = match self {
                Self::Values => found.value,
                Self::Function(function) => {
                    function.call1((found.into_object(MatchType::get(py)?, &mut indices)?,))?
                }
            };
            out.extend_from_slice(replacement_bytes(&replacement, text.text_type)?);
        }
        out.extend_from_slice(&text.bytes[copied..]);
        Ok(())
    }
}

/// The meanings of the argument of `replace`.
pub enum Replacement<'a, 'py> {
    Fixed(Fixed),
    Varying(Varying<'a, 'py>),
}

impl<'a, 'py> Replacement<'a, 'py> {
    pub const KIND: MatchKind = MatchKind::Longest;

    pub fn of(argument: Option<&'a Bound<'py, PyAny>>, text_type: TextType) -> PyResult<Self> {
        Ok(match argument {
            None => Self::Varying(Varying::Values),
            Some(function) if function.is_callable() => Self::Varying(Varying::Function(function)),
            Some(string) => Self::Fixed(Fixed::Replace(replacement_bytes(string, text_type)?.to_vec())),
        })
    }
}

/// Bytes take a `str` as its UTF-8, as they do for words. A `str` takes only a `str`.
fn replacement_bytes<'a>(replacement: &'a Bound<'_, PyAny>, text_type: TextType) -> PyResult<&'a [u8]> {
    let text = Text::of(replacement, "a replacement")?;
    if text_type == TextType::Str && text.text_type == TextType::Bytes {
        return Err(wrong_type("a replacement in a str must be str", replacement));
    }
    Ok(text.bytes)
}
