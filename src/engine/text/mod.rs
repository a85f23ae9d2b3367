//! Bytes as the engine sees them: padded for wide loads, folded and normalised, with word boundaries.

mod block;
mod boundary;
mod cluster;
mod converted;
mod form;
mod lanes;
mod offset_map;
mod output;
mod padded;
mod pass;
mod shape;
mod short;
mod unicode;
mod utf8;

pub(crate) use boundary::Boundary;
pub(crate) use converted::Converted;
pub(crate) use form::Form;
pub(crate) use offset_map::{Cursor, OffsetMap};
pub(crate) use padded::{KEY_BYTES, KeyMask, PADDING, Padded};
pub(crate) use unicode::{Level, Mode};
pub(crate) use utf8::incomplete_tail;
