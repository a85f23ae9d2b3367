//! Types that are laid out by cache lines.

use crate::engine::sync::{AtomicU32, AtomicU64};

/// Half a cache line of an init state: a tag byte for each cell but the last, and the cells.
#[repr(C, align(32))]
pub(crate) struct Bucket {
    pub(crate) tags: AtomicU64,
    pub(crate) cells: [AtomicU32; 6],
}

/// Two cache lines, for data that one thread writes while its neighbours are read by others.
#[derive(Default)]
#[repr(align(128))]
pub(crate) struct Apart<T>(pub(crate) T);
