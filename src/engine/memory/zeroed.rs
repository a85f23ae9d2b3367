//! Zeroed arrays, the large ones on huge pages.
#![allow(unsafe_code)]

use std::ops::{Deref, DerefMut};
use std::sync::atomic::{AtomicU32, AtomicU64};

use memmap2::MmapMut;

use super::layout::Bucket;
use crate::Error;

const PAGE: usize = 4 << 10;
const HUGE_PAGE: usize = 2 << 20;
/// Arrays from this size get a mapping of their own, which the system takes back when they are dropped.
const MAPPED_FROM: usize = 64 << 10;
/// So do arrays with this much room to spare, which costs nothing there until it is used.
const SPARE_MAPPED_FROM: usize = 16 << 10;
/// A huge page is paid for whole, so it needs this much use.
const HUGE_FROM: usize = 512 << 10;

/// Types for which every bit pattern is a value, and which need no drop and at most page alignment.
///
/// # Safety
/// Implement it only for such types.
pub(crate) unsafe trait Plain: bytemuck::Zeroable {}
// SAFETY: an integer.
unsafe impl Plain for u8 {}
// SAFETY: an integer.
unsafe impl Plain for u64 {}
// SAFETY: laid out as an integer.
unsafe impl Plain for AtomicU32 {}
// SAFETY: laid out as an integer.
unsafe impl Plain for AtomicU64 {}
// SAFETY: an array has no padding, and its element's alignment.
unsafe impl<T: Plain, const N: usize> Plain for [T; N] {}
// SAFETY: integers without padding.
unsafe impl bytemuck::Zeroable for Bucket {}
// SAFETY: as above.
unsafe impl Plain for Bucket {}

/// A fixed-size array that starts as zeros. The untouched part of a large one costs no memory.
pub(crate) struct Zeroed<T: Plain>(Backing<T>);

enum Backing<T> {
    Heap(Box<[T]>),
    Mapped { _pages: MmapMut, items: *mut [T] },
}

// SAFETY: `items` points into `_pages`, which is owned as a `Box<[T]>` would be.
unsafe impl<T: Plain + Send> Send for Zeroed<T> {}
// SAFETY: as for `Send`; shared access only hands out `&[T]`.
unsafe impl<T: Plain + Sync> Sync for Zeroed<T> {}

impl<T: Plain> Zeroed<T> {
    /// An array that will be used throughout.
    pub(crate) fn new(len: usize) -> Result<Self, Error> {
        Self::reserve(len, len)
    }

    /// An array of `len` items, of which about the first `expected` will be used.
    pub(crate) fn reserve(len: usize, expected: usize) -> Result<Self, Error> {
        let bytes = len.saturating_mul(size_of::<T>());
        let refused = Error::OutOfMemory { bytes };
        let used_bytes = expected.min(len).saturating_mul(size_of::<T>());
        if bytes < MAPPED_FROM && bytes - used_bytes < SPARE_MAPPED_FROM {
            let items = bytemuck::try_zeroed_slice_box(len).map_err(|()| refused)?;
            return Ok(Self(Backing::Heap(items)));
        }
        let huge = used_bytes >= HUGE_FROM;
        let size = if huge { bytes.checked_next_multiple_of(HUGE_PAGE).unwrap_or(bytes) } else { bytes };
        let mut pages = MmapMut::map_anon(size).map_err(|_| refused)?;
        #[cfg(target_os = "linux")]
        if huge {
            // Only a hint: small pages work too.
            let _ = pages.advise(memmap2::Advice::HugePage);
        }
        let items = std::ptr::slice_from_raw_parts_mut(pages.as_mut_ptr().cast(), len);
        Ok(Self(Backing::Mapped { _pages: pages, items }))
    }

    /// The memory that it takes once its first `used` items have been written.
    pub(crate) fn heap_bytes(&self, used: usize) -> usize {
        match &self.0 {
            Backing::Heap(items) => size_of_val(&**items),
            Backing::Mapped { .. } => (used * size_of::<T>()).next_multiple_of(PAGE),
        }
    }
}

impl<T: Plain> Default for Zeroed<T> {
    fn default() -> Self {
        Self(Backing::Heap(Box::default()))
    }
}

impl<T: Plain> Deref for Zeroed<T> {
    type Target = [T];

    #[inline]
    fn deref(&self) -> &[T] {
        match &self.0 {
            Backing::Heap(items) => items,
            // SAFETY: the mapping is page-aligned, large enough and lives as long as `self`, and any
            // bytes are valid `T`s.
            Backing::Mapped { items, .. } => unsafe { &**items },
        }
    }
}

impl<T: Plain> DerefMut for Zeroed<T> {
    #[inline]
    fn deref_mut(&mut self) -> &mut [T] {
        match &mut self.0 {
            Backing::Heap(items) => items,
            // SAFETY: as in `deref`, and `&mut self` excludes every other reference.
            Backing::Mapped { items, .. } => unsafe { &mut **items },
        }
    }
}
