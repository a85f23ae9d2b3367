//! How a dictionary compares words and texts.

use std::num::NonZeroUsize;

use super::Options;
use crate::engine::Boundary;
use crate::normalize::Form;

/// Fixed for a dictionary's life, and shared with its snapshots.
// The alignment keeps what queries read off the cache line of the reference count.
#[repr(align(64))]
pub(super) struct Rules {
    pub(super) options: Options,
    pub(super) form: Form,
    /// Whole words where characters are skipped. The engine never sees those, so it cannot judge the edges.
    pub(super) edges: Option<Boundary>,
    pub(super) threads: Option<NonZeroUsize>,
}
