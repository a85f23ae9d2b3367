//! `wordsieve.Rewriter`, which rewrites one stream after another.

use std::sync::{Mutex, PoisonError};

use pyo3::exceptions::{PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::{PyTraverseError, PyVisit};

use crate::dictionary::DictionaryCore;
use crate::rewrite::{Fixed, Replacement, Varying};
use crate::stream::Stream;
use crate::text::{Text, TextType};

type Object<'py> = Bound<'py, PyAny>;

enum Rule {
    Mask(char),
    Redact(Py<PyAny>),
    Replace(Option<Py<PyAny>>),
}

impl Rule {
    /// The rewrite for texts of this type, unless it differs from match to match.
    fn fixed(&self, py: Python<'_>, text_type: TextType) -> PyResult<Option<Fixed>> {
        Ok(match self {
            Self::Mask(character) => Some(Fixed::Mask(*character)),
            Self::Redact(replacement) => Some(Fixed::redact(replacement.bind(py), text_type)?),
            Self::Replace(argument) => {
                match Replacement::of(argument.as_ref().map(|argument| argument.bind(py)), text_type)? {
                    Replacement::Fixed(fixed) => Some(fixed),
                    Replacement::Varying(_) => None,
                }
            }
        })
    }

    /// The replacement if there is no fixed one.
    fn varying<'a, 'py>(&'a self, py: Python<'py>) -> Varying<'a, 'py> {
        match self {
            Self::Replace(Some(function)) => Varying::Function(function.bind(py)),
            _ => Varying::Values,
        }
    }

    fn clone_ref(&self, py: Python<'_>) -> Self {
        match self {
            Self::Mask(character) => Self::Mask(*character),
            Self::Redact(replacement) => Self::Redact(replacement.clone_ref(py)),
            Self::Replace(argument) => {
                Self::Replace(argument.as_ref().map(|argument| argument.clone_ref(py)))
            }
        }
    }
}

/// Rewrites a text that arrives in chunks. It comes from `Dictionary.masker`, `redactor` or `replacer`.
///
/// What `feed` and `flush` return, joined, equals the call on the whole text. A stream sees the words of the
/// moment of its first chunk.
#[pyclass(module = "wordsieve")]
pub struct Rewriter {
    dictionary: Py<DictionaryCore>,
    rule: Rule,
    /// Never locked: the mutex only makes this `Sync`, and PyO3 refuses a second call at a time.
    stream: Mutex<Option<Stream>>,
    last_text_type: TextType,
}

fn unlocked(stream: &mut Mutex<Option<Stream>>) -> &mut Option<Stream> {
    stream.get_mut().unwrap_or_else(PoisonError::into_inner)
}

impl Rewriter {
    fn new(dictionary: Bound<'_, DictionaryCore>, rule: Rule) -> PyResult<Self> {
        // Bytes take any kind of string, so this refuses only what no stream could use.
        rule.fixed(dictionary.py(), TextType::Bytes)?;
        let dictionary = dictionary.unbind();
        Ok(Self { dictionary, rule, stream: Mutex::default(), last_text_type: TextType::Str })
    }

    fn close_stream(&mut self, py: Python<'_>) {
        if let Some(stream) = unlocked(&mut self.stream).take() {
            stream.close(py, self.dictionary.get().store());
        }
    }
}

#[pymethods]
impl Rewriter {
    #[staticmethod]
    fn _masker(dictionary: Bound<'_, DictionaryCore>, char: char) -> PyResult<Self> {
        Self::new(dictionary, Rule::Mask(char))
    }

    #[staticmethod]
    fn _redactor(dictionary: Bound<'_, DictionaryCore>, replacement: Py<PyAny>) -> PyResult<Self> {
        Self::new(dictionary, Rule::Redact(replacement))
    }

    #[staticmethod]
    fn _replacer(dictionary: Bound<'_, DictionaryCore>, replacement: Option<Py<PyAny>>) -> PyResult<Self> {
        Self::new(dictionary, Rule::Replace(replacement))
    }

    /// Takes the next chunk, and returns the rewritten text that is now safe.
    fn feed<'py>(&mut self, chunk: &Object<'py>) -> PyResult<Object<'py>> {
        let (py, store) = (chunk.py(), self.dictionary.get().store());
        let Text { bytes, text_type } = Text::of(chunk, "a chunk")?;
        let stream = match unlocked(&mut self.stream) {
            Some(stream) => stream,
            absent => absent.insert(Stream::open(py, store, text_type, self.rule.fixed(py, text_type)?)?),
        };
        if stream.text_type != text_type {
            return Err(PyTypeError::new_err("the chunks of a stream must be all str or all bytes"));
        }
        if stream.has_ended() {
            return Err(PyValueError::new_err(
                "the last flush failed: call it again for the rest of the text",
            ));
        }
        self.last_text_type = text_type;
        stream.push(py, bytes);
        stream.take_safe_text(py, store, &self.rule.varying(py))
    }

    /// Ends the text, and returns the rest of it. The next chunk starts a new stream.
    fn flush<'py>(&mut self, py: Python<'py>) -> PyResult<Object<'py>> {
        let Some(stream) = unlocked(&mut self.stream) else { return self.last_text_type.new_object(py, b"") };
        stream.end();
        let rest = stream.take_safe_text(py, self.dictionary.get().store(), &self.rule.varying(py))?;
        self.close_stream(py);
        Ok(rest)
    }

    /// Moves any stream that has begun to a new rewriter.
    fn _take_stream(&mut self, py: Python<'_>) -> Self {
        Self {
            dictionary: self.dictionary.clone_ref(py),
            rule: self.rule.clone_ref(py),
            stream: Mutex::new(unlocked(&mut self.stream).take()),
            last_text_type: self.last_text_type,
        }
    }

    // As for a tuple, nothing needs clearing: a cycle must also pass through some mutable object.
    fn __traverse__(&self, visit: PyVisit<'_>) -> Result<(), PyTraverseError> {
        if let Rule::Redact(replacement) | Rule::Replace(Some(replacement)) = &self.rule {
            visit.call(replacement)?;
        }
        visit.call(&self.dictionary)
    }
}

impl Drop for Rewriter {
    fn drop(&mut self) {
        Python::try_attach(|py| self.close_stream(py));
    }
}
