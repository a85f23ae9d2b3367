//! `wordsieve._native`, the compiled part of the Python package. The classes in `package/` extend it.

// Each module depends only on those before it.
mod errors;
mod objects;
mod options;
mod scalars;
mod strings;
mod text;

mod indices;
mod workers;

mod store;

mod matches;
mod rewrite;
mod stream;
mod word_lists;

mod batch;

mod dictionary;
mod flashtext;
mod rewriter;

use pyo3::prelude::*;

/// The compiled part of wordsieve.
// The store relies on the GIL to keep a short query and an update apart.
#[pymodule(gil_used = true)]
fn _native(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add("__version__", env!("CARGO_PKG_VERSION"))?;
    module.add_class::<batch::Column>()?;
    module.add_class::<dictionary::DictionaryCore>()?;
    module.add_class::<flashtext::KeywordCore>()?;
    module.add_class::<rewriter::Rewriter>()?;
    module.add_function(wrap_pyfunction!(batch::is_table, module)?)?;
    module.add("Match", matches::MatchType::get(module.py())?.as_type())
}
