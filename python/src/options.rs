//! The library's matching options as Python keywords. No option is named here: `Options::ALL` lists them.

use pyo3::IntoPyObjectExt;
use pyo3::exceptions::{PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyDict, PyString, PyTuple};
use wordsieve::{OptionError, OptionInfo, OptionKind, Options};

use crate::errors::wrong_type;

fn to_py_err(error: OptionError) -> PyErr {
    PyValueError::new_err(error.to_string())
}

pub fn from_keywords(keywords: &Bound<'_, PyDict>) -> PyResult<Options> {
    let mut options = Options::default();
    for (name, value) in keywords {
        let name: &str = name.extract()?;
        let Some(option) = Options::ALL.iter().find(|option| option.name == name) else {
            let known = Vec::from_iter(Options::ALL.iter().map(|option| option.name)).join(", ");
            let message = format!("unexpected keyword argument '{name}': the matching options are {known}");
            return Err(PyTypeError::new_err(message));
        };
        for setting in settings_of(option, &value)? {
            options.set(name, &setting).map_err(to_py_err)?;
        }
    }
    options.check().map_err(to_py_err)?;
    if !options.word_chars.is_empty() && !options.whole_words && !options.domains {
        return Err(PyValueError::new_err("word_chars has no effect without whole_words=True"));
    }
    Ok(options)
}

/// The arguments for `Options::set` that a keyword's value stands for.
fn settings_of(option: &OptionInfo, value: &Bound<'_, PyAny>) -> PyResult<Vec<String>> {
    let name = option.name;
    if option.kind == OptionKind::Switch {
        return Ok(vec![value.is_truthy()?.to_string()]);
    }
    if let Ok(string) = value.cast::<PyString>() {
        let string = string.to_str()?;
        return Ok(if string.is_empty() { Vec::new() } else { vec![string.to_owned()] });
    }
    if option.kind == OptionKind::Chars {
        return Err(wrong_type(&format!("{name} must be a str of characters"), value));
    }
    let rule = format!("{name} must be a str or an iterable of them");
    if value.is_instance_of::<PyBytes>() || value.is_instance_of::<PyDict>() {
        return Err(wrong_type(&rule, value));
    }
    let mut settings = Vec::new();
    for item in value.try_iter().map_err(|_| wrong_type(&rule, value))? {
        let item = item?;
        settings.push(item.cast::<PyString>().map_err(|_| wrong_type(&rule, &item))?.to_str()?.to_owned());
    }
    Ok(settings)
}

/// Every option, with a value that [`from_keywords`] takes.
pub fn to_keywords<'py>(py: Python<'py>, options: &Options) -> PyResult<Bound<'py, PyDict>> {
    let entries = options.entries();
    let keywords = PyDict::new(py);
    for option in Options::ALL {
        let mut settings = Vec::new();
        for (_, setting) in entries.iter().filter(|(owner, _)| owner.name == option.name) {
            match option.kind {
                OptionKind::Folds => settings.extend(setting.split(',')),
                _ => settings.push(setting.as_str()),
            }
        }
        let value = match option.kind {
            OptionKind::Switch => (!settings.is_empty()).into_bound_py_any(py)?,
            OptionKind::Chars => settings.concat().into_bound_py_any(py)?,
            OptionKind::Classes | OptionKind::Folds => PyTuple::new(py, settings)?.into_any(),
        };
        keywords.set_item(option.name, value)?;
    }
    Ok(keywords)
}
