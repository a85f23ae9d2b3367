//! Bytes as the engine sees them: padded for wide loads, case-folded, with word boundaries.

mod boundary;
mod fold;
mod padded;

pub(crate) use boundary::Boundary;
pub(crate) use fold::{Case, OffsetMap, fold_into, incomplete_tail};
pub(crate) use padded::{KEY_BYTES, KeyMask, PADDING, Padded};
