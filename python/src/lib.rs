//! `wordsieve._native`, the compiled part of the Python package. The classes in `package/` extend it.

// Each module depends only on those before it.
mod objects;
mod strings;
mod text;
mod workers;

mod store;

mod matches;
mod rewrite;

mod batch;

mod dictionary;
mod flashtext;

use pyo3::prelude::*;

/// The compiled part of wordsieve.
// The store relies on the GIL to keep a short query and an update apart.
#[pymodule(gil_used = true)]
fn _native(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add("__version__", env!("CARGO_PKG_VERSION"))?;
    module.add_class::<batch::Column>()?;
    module.add_class::<dictionary::DictionaryCore>()?;
    module.add_class::<flashtext::KeywordCore>()?;
    module.add("Match", matches::MatchType::get(module.py())?.as_type())
}
