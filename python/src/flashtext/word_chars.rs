//! The `non_word_boundaries` collection, which programs change in place and without notice.

use pyo3::prelude::*;
use pyo3::types::{PyFrozenSet, PySet};
use pyo3::{PyTraverseError, PyVisit};

use super::encoding::Encoding;
use super::letters::code_points;
use crate::text::as_string;

pub struct WordChars {
    pub collection: Py<PyAny>,
    /// A copy from when the encoding was made of it.
    pub copy: Option<Py<PyAny>>,
}

impl WordChars {
    pub fn clone_ref(&self, py: Python<'_>) -> Self {
        Self {
            collection: self.collection.clone_ref(py),
            copy: self.copy.as_ref().map(|copy| copy.clone_ref(py)),
        }
    }

    /// Whether anything else refers to the collection. If not, it cannot change until it is handed out, and
    /// queries save the comparison with its copy, which takes longer than searching a line.
    #[allow(unsafe_code)]
    pub fn is_shared(&self, _: Python<'_>) -> bool {
        // SAFETY: the GIL is held, and `self` keeps the object alive.
        unsafe { pyo3::ffi::Py_REFCNT(self.collection.as_ptr()) > 1 }
    }

    /// A new copy and its encoding, if the collection differs from the last copy.
    pub fn changes(&self, py: Python<'_>) -> PyResult<Option<(Py<PyAny>, Encoding)>> {
        let collection = self.collection.bind(py);
        if let Some(copy) = &self.copy
            && (collection.is(copy) || collection.eq(copy)?)
        {
            return Ok(None);
        }
        let copy = if collection.is_instance_of::<PySet>() {
            py.get_type::<PyFrozenSet>().call1((collection,))?
        } else {
            py.import("copy")?.call_method1("copy", (collection,))?
        };
        let mut word_chars = Vec::new();
        for item in copy.try_iter()? {
            // Any other item never equals a character of a sentence.
            if let Some(string) = as_string(&item?)
                && let [code] = code_points(string)?[..]
            {
                word_chars.push(code);
            }
        }
        Ok(Some((copy.unbind(), Encoding::new(word_chars))))
    }

    pub fn traverse(&self, visit: &PyVisit<'_>) -> Result<(), PyTraverseError> {
        visit.call(&self.collection)?;
        visit.call(&self.copy)
    }
}
