//! `Dictionary.from_file`, on the library's list reader.

use std::collections::HashMap;
use std::ffi::CString;
use std::fmt::Display;
use std::path::{Path, PathBuf};

use pyo3::exceptions::{PyOSError, PyUserWarning, PyValueError};
use pyo3::prelude::*;
use pyo3::types::PyList;
use wordsieve::Dictionary;
use wordsieve::lists::{self, Column, ErrorKind, ListOptions, WordList};

use crate::objects::allow_interrupt;
use crate::store::{Additions, Entry, Store};
use crate::text::{Text, TextType};

/// From the compiled method, through `from_file`, to its caller.
const CALLER: i32 = 2;

#[derive(FromPyObject)]
enum ColumnName {
    Number(usize),
    Name(String),
}

impl ColumnName {
    fn as_column(&self) -> Column<'_> {
        match self {
            Self::Number(number) => Column::Number(*number),
            Self::Name(name) => Column::Name(name),
        }
    }
}

/// The arguments of `from_file` that say what to read, and how.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct ListFile {
    path: PathBuf,
    format: String,
    labels: bool,
    all_labels: bool,
    header: bool,
    comments: bool,
    escapes: bool,
    refang: bool,
    word_column: Option<ColumnName>,
    label_column: Option<ColumnName>,
    separator: Option<char>,
    encoding: Option<String>,
}

impl ListFile {
    /// Adds the list's words to `store`, all or none.
    pub fn add_to(&self, py: Python<'_>, store: &Store) -> PyResult<()> {
        // An empty dictionary that says which spellings are one word.
        let rules = Dictionary::builder().options(store.words(py).options().clone()).build();
        let list = self.read(py)?;
        let additions = if self.all_labels {
            with_all_labels(py, &py.detach(|| list.labels_by_word(&rules)))?
        } else {
            warn(py, py.detach(|| list.label_conflict(&rules)))?;
            with_last_labels(py, &list)?
        };
        store.add_all(py, additions, |error, _, word| {
            let bytes = Text::of(word, "a word").map(|text| text.bytes).unwrap_or_default();
            match list.iter().position(|listed| listed == bytes) {
                Some(index) => PyValueError::new_err(format!("{}: {}", list.place(index), error.value(py))),
                None => error,
            }
        })
    }

    fn read(&self, py: Python<'_>) -> PyResult<WordList> {
        let options = self.options().map_err(|error| to_py_err(py, &error, &self.path))?;
        let mut list = WordList::new();
        let outcome = py.detach(|| list.read_file(&self.path, &options));
        // The warnings may explain an error.
        warn(py, list.take_warnings())?;
        outcome.map_err(|error| to_py_err(py, &error, &self.path))?;
        if list.is_empty() {
            warn(
                py,
                [format!("the word list {} has no words, so nothing will be found", self.path.display())],
            )?;
        } else if self.all_labels && !list.has_labels() {
            let message = "all_labels needs a list with labels: pass labels=True or label_column";
            return Err(PyValueError::new_err(message));
        }
        Ok(list)
    }

    fn options(&self) -> Result<ListOptions<'_>, lists::Error> {
        let mut options = ListOptions::default();
        options.format = self.format.parse()?;
        options.labels = self.labels;
        options.header = self.header;
        options.comments = self.comments;
        options.escapes = self.escapes;
        options.refang = self.refang;
        options.word_column = self.word_column.as_ref().map(ColumnName::as_column);
        options.label_column = self.label_column.as_ref().map(ColumnName::as_column);
        options.separator = self.separator;
        // Python's name for UTF-8 with a byte-order mark. The reader always honours a mark.
        options.encoding =
            self.encoding.as_ref().map(|name| name.trim_end_matches("-sig").parse()).transpose()?;
        Ok(options)
    }
}

fn warn(py: Python<'_>, warnings: impl IntoIterator<Item = impl Display>) -> PyResult<()> {
    for warning in warnings {
        let message = CString::new(warning.to_string().replace('\0', "\\0"))?;
        PyErr::warn(py, &py.get_type::<PyUserWarning>(), &message, CALLER)?;
    }
    Ok(())
}

fn to_py_err(py: Python<'_>, error: &lists::Error, path: &Path) -> PyErr {
    let Some(number) = error.io_error().and_then(|cause| cause.raw_os_error()) else {
        return match error.kind() {
            ErrorKind::Read => PyOSError::new_err(error.to_string()),
            _ => PyValueError::new_err(error.to_string()),
        };
    };
    // As from `open`: the number selects a subclass such as `FileNotFoundError`.
    match py.import("os").and_then(|os| os.call_method1("strerror", (number,))) {
        Ok(cause) => PyOSError::new_err((number, cause.unbind(), path.as_os_str().to_owned())),
        Err(failure) => failure,
    }
}

/// One object for each different label.
#[derive(Default)]
struct Labels<'a, 'py>(HashMap<&'a [u8], Bound<'py, PyAny>>);

impl<'a, 'py> Labels<'a, 'py> {
    fn object(&mut self, py: Python<'py>, label: &'a [u8]) -> PyResult<Bound<'py, PyAny>> {
        if let Some(object) = self.0.get(label) {
            return Ok(object.clone());
        }
        let object = TextType::str_or_bytes(py, label)?;
        self.0.insert(label, object.clone());
        Ok(object)
    }
}

/// A word without a value is its own value.
fn push(
    py: Python<'_>,
    additions: &mut Additions,
    word: &[u8],
    value: Option<Bound<'_, PyAny>>,
) -> PyResult<()> {
    allow_interrupt(py, additions.entries.len())?;
    let object = TextType::str_or_bytes(py, word)?;
    let value = value.unwrap_or_else(|| object.clone()).unbind();
    additions.keys.push(word);
    additions.entries.push(Entry { word: object.unbind(), value, is_binary: str::from_utf8(word).is_err() });
    Ok(())
}

fn with_last_labels(py: Python<'_>, list: &WordList) -> PyResult<Additions> {
    let mut additions = Additions::default();
    // The last value of a word counts, so a row without a label must not come after one that has a label.
    for (index, word) in list.iter().enumerate() {
        if list.label(index).is_none() {
            push(py, &mut additions, word, None)?;
        }
    }
    let mut labels = Labels::default();
    for (index, word) in list.iter().enumerate() {
        if let Some(label) = list.label(index) {
            push(py, &mut additions, word, Some(labels.object(py, label)?))?;
        }
    }
    Ok(additions)
}

fn with_all_labels(py: Python<'_>, words: &[(&[u8], Vec<&[u8]>)]) -> PyResult<Additions> {
    let mut additions = Additions::default();
    let mut labels = Labels::default();
    for (word, own_labels) in words {
        let value = PyList::empty(py);
        for label in own_labels {
            value.append(labels.object(py, label)?)?;
        }
        push(py, &mut additions, word, Some(value.into_any()))?;
    }
    Ok(additions)
}
