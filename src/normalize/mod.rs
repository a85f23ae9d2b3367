//! Converts words and texts to the form in which they are compared: case folding, Unicode normalisation and
//! skipped characters, with a map from the converted offsets back to the original ones.

mod block;
mod char_form;
mod cluster;
mod conversion;
mod converted;
mod fold;
mod form;
mod offset_map;
mod output;
mod short;
mod simd;
mod unicode;

pub(crate) use converted::Converted;
pub use fold::Fold;
pub(crate) use form::Form;
pub(crate) use offset_map::{Cursor, OffsetMap};
pub(crate) use unicode::{Mode, Normalization};
