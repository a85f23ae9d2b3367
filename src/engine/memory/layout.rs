//! Sizes and alignments.

use crate::engine::sync::{AtomicU32, AtomicU64};

/// Half a cache line of an init state: a tag byte for each cell but the last, and the cells.
#[repr(C, align(32))]
pub(crate) struct Bucket {
    pub(crate) tags: AtomicU64,
    pub(crate) cells: [AtomicU32; 6],
}

/// The memory that a vector holds, used or not.
pub(crate) fn capacity_bytes<T>(items: &Vec<T>) -> usize {
    items.capacity() * size_of::<T>()
}
