//! Python's `str.lower` as a table, since calling it takes longer than searching a line.

use pyo3::intern;
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::PyString;

use super::char_set::CodePoint;

/// `İ` becomes two characters, and what `Σ` becomes depends on its neighbours.
const IRREGULAR: [char; 2] = ['\u{130}', '\u{3A3}'];

/// The lower case of each character of the Basic Multilingual Plane, by this interpreter's version of Unicode.
pub struct LowercaseTable(Vec<Option<char>>);

impl LowercaseTable {
    pub fn get(py: Python<'_>) -> PyResult<&'static Self> {
        static TABLE: PyOnceLock<LowercaseTable> = PyOnceLock::new();
        TABLE.get_or_try_init(py, || Self::new(py))
    }

    fn new(py: Python<'_>) -> PyResult<Self> {
        let regular =
            String::from_iter(('\0'..='\u{FFFF}').filter(|character| !IRREGULAR.contains(character)));
        let lowered = lower(&PyString::new(py, &regular))?;
        let lowered = lowered.to_str()?;
        let mut table = vec![None; 1 << 16];
        // Should a later Unicode have another irregular character, the table stays empty.
        if lowered.chars().count() == regular.chars().count() {
            for (character, lower_case) in regular.chars().zip(lowered.chars()) {
                table[character as usize] = Some(lower_case);
            }
        }
        Ok(Self(table))
    }

    /// `None` if the table lacks one of the characters.
    pub fn lower(&self, text: &str) -> Option<Vec<CodePoint>> {
        let mut codes = Vec::with_capacity(text.len());
        for character in text.chars() {
            let lower_case = self.0.get(character as usize).copied().flatten()?;
            codes.push(lower_case.into());
        }
        Some(codes)
    }
}

pub fn lower<'py>(string: &Bound<'py, PyString>) -> PyResult<Bound<'py, PyString>> {
    Ok(string.call_method0(intern!(string.py(), "lower"))?.cast_into()?)
}
