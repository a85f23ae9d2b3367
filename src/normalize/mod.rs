//! Converts words and texts to the form in which they are compared: case folding, Unicode normalisation and
//! skipped characters, with a map from the converted offsets back to the original ones.

mod block;
mod cluster;
mod converted;
mod form;
mod lanes;
mod offset_map;
mod output;
mod pass;
mod shape;
mod short;
mod unicode;

pub(crate) use converted::Converted;
pub(crate) use form::Form;
pub(crate) use offset_map::{Cursor, OffsetMap};
pub(crate) use unicode::{Level, Mode};
