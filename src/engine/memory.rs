//! Zeroed arrays on huge pages, and cache prefetching.
#![allow(unsafe_code)]

use std::alloc::{Layout, handle_alloc_error};
use std::ops::{Deref, DerefMut};
use std::sync::atomic::{AtomicU32, AtomicU64};

use memmap2::MmapMut;

const HUGE_PAGE: usize = 2 << 20;
/// Arrays from this size get a mapping of their own, which the system takes back when they are dropped.
const MAPPED_FROM: usize = 64 << 10;
/// A huge page is paid for whole, so it needs this much use.
const HUGE_FROM: usize = 512 << 10;

/// Types for which every bit pattern is a value, and which need no drop and at most page alignment.
///
/// # Safety
/// Implement it only for such types.
pub(crate) unsafe trait Plain: bytemuck::Zeroable {}
// SAFETY: an integer.
unsafe impl Plain for u8 {}
// SAFETY: laid out as an integer.
unsafe impl Plain for AtomicU32 {}
// SAFETY: laid out as an integer.
unsafe impl Plain for AtomicU64 {}
// SAFETY: an array has no padding, and its element's alignment.
unsafe impl<T: Plain, const N: usize> Plain for [T; N] {}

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
    pub(crate) fn new(len: usize) -> Self {
        Self::reserve(len, len)
    }

    /// An array of `len` items, of which about the first `expected` will be used.
    pub(crate) fn reserve(len: usize, expected: usize) -> Self {
        let layout = Layout::array::<T>(len).expect("the array fits the address space");
        if layout.size() < MAPPED_FROM {
            return Self(Backing::Heap(bytemuck::zeroed_slice_box(len)));
        }
        let huge = expected.min(len) * size_of::<T>() >= HUGE_FROM;
        let size = if huge { layout.size().next_multiple_of(HUGE_PAGE) } else { layout.size() };
        let mut pages = MmapMut::map_anon(size).unwrap_or_else(|_| handle_alloc_error(layout));
        #[cfg(target_os = "linux")]
        if huge {
            // Only a hint: small pages work too.
            let _ = pages.advise(memmap2::Advice::HugePage);
        }
        let items = std::ptr::slice_from_raw_parts_mut(pages.as_mut_ptr().cast(), len);
        Self(Backing::Mapped { _pages: pages, items })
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

/// Asks for `items[index]` to be brought into the cache. The index may be out of range.
#[inline(always)]
pub(crate) fn prefetch<T>(items: &[T], index: usize) {
    let _address = items.as_ptr().wrapping_add(index);
    #[cfg(target_arch = "x86_64")]
    // SAFETY: a prefetch never faults and has no visible effect, whatever the address.
    unsafe {
        std::arch::x86_64::_mm_prefetch::<{ std::arch::x86_64::_MM_HINT_T0 }>(_address.cast());
    }
}
