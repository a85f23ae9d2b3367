//! Bytes as the engine sees them: padded for wide loads, with characters and word boundaries.

mod boundary;
mod padded;
mod utf8;

pub(crate) use boundary::{Boundary, is_mark};
pub(crate) use padded::{KEY_BYTES, KeyMask, PADDING, Padded};
pub(crate) use utf8::{char_before, first_char, incomplete_tail};
