//! Copies of a text with something else in place of its matches: of a whole text, or of one that is still
//! arriving.

mod hold_back;
mod rewriter;
mod sorted_patterns;
mod splice;
mod splitter;
mod stream;
mod whole;

pub use rewriter::Rewriter;
pub(super) use sorted_patterns::PatternCache;
#[cfg(feature = "cli")]
pub(crate) use splice::Splice;
pub use splitter::{Part, Splitter};

/// Only a word that is not UTF-8 can leave part of a character in a copy of a string.
fn into_string(bytes: Vec<u8>) -> String {
    String::from_utf8(bytes).unwrap_or_else(|error| String::from_utf8_lossy(error.as_bytes()).into_owned())
}
