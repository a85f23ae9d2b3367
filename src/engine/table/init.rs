//! Init states, which take a word's first bytes in one step.

use std::sync::atomic::AtomicU32;

use super::Cell;
use crate::engine::memory::{Zeroed, prefetch};
use crate::engine::text::KeyMask;

/// A state whose column is a hash of the first bytes of a word. Words that collide share the states
/// below that cell as if they had a common prefix, so the hash needs no probing and no stored keys.
pub(crate) struct InitState {
    cells: Zeroed<AtomicU32>,
    mask: KeyMask,
}

impl InitState {
    pub(crate) fn new(key_bytes: usize, columns: usize) -> Self {
        Self { cells: Zeroed::new(columns), mask: KeyMask::first(key_bytes) }
    }

    pub(crate) fn heap_bytes(&self) -> usize {
        size_of_val(&*self.cells)
    }

    #[inline(always)]
    pub(crate) fn view(&self) -> InitRow<'_> {
        InitRow { cells: &self.cells, mask: self.mask }
    }
}

#[derive(Clone, Copy)]
pub(crate) struct InitRow<'a> {
    cells: &'a [AtomicU32],
    mask: KeyMask,
}

impl<'a> InitRow<'a> {
    #[cfg(feature = "cli")]
    pub(crate) fn columns(self) -> usize {
        self.cells.len()
    }

    #[inline(always)]
    pub(crate) fn column(self, key: [u64; 2]) -> usize {
        let [low, high] = self.mask.apply(key);
        let hash =
            low.wrapping_mul(0x9E37_79B9_7F4A_7C15).wrapping_add(high.wrapping_mul(0xD6E8_FEB8_6659_FD93));
        (((hash >> 32) * self.cells.len() as u64) >> 32) as usize
    }

    #[inline(always)]
    pub(crate) fn cell(self, column: usize) -> Cell<'a> {
        Cell(&self.cells[column])
    }

    #[inline(always)]
    pub(crate) fn prefetch(self, column: usize) {
        prefetch(self.cells, column);
    }
}
