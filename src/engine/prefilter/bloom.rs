//! The prefilter for any number of words: a blocked Bloom filter on their first bytes, with both of a key's bits
//! in one 32-bit slot. Long words are filed under shifted keys too, so that the text is tested at a stride.

use std::sync::atomic::AtomicU32;
use std::sync::atomic::Ordering::Relaxed;

use crate::Error;
use crate::engine::memory::{Zeroed, prefetch};
use crate::engine::text::{KeyMask, Padded};

/// One multiplier for each four bytes of a key.
pub(super) const QUAD_FACTORS: [u32; 4] = [0x9E37_79B1, 0x85EB_CA6B, 0xC2B2_AE35, 0x27D4_EB2F];
/// A second multiplication, so that the bits depend on the whole hash and not on the slot alone.
pub(super) const BIT_FACTOR: u32 = 0x2C1B_3C6D;

/// How far apart the probes are. A word is filed under that many shifted keys, so one always lines up.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Stride {
    One = 1,
    Two = 2,
    Four = 4,
}

/// What the filter hashes. Every word in it has at least `key_bytes + stride - 1` bytes.
#[derive(Clone, Copy, Debug)]
pub(crate) struct BloomShape {
    pub(crate) key_bytes: usize,
    pub(crate) stride: Stride,
    pub(crate) keys_per_slot: usize,
}

impl BloomShape {
    /// Small filters get room to spare, since the first-level cache holds them anyway, but no more than
    /// thousands of small dictionaries can afford.
    pub(crate) fn slots_for(self, words: usize) -> usize {
        let keys = words * self.stride as usize;
        let roomy = (8 * keys).min(2048).max((4 * keys).min(4096));
        (keys / self.keys_per_slot).max(roomy).clamp(64, 1 << 28).next_power_of_two()
    }
}

/// Calls `$function::<.., STRIDE, QUADS>` with the constants that fit a probe.
macro_rules! for_shape {
    ($shape:expr, $function:ident $(<$vector:ty>)? ($($argument:expr),*)) => {{
        macro_rules! with_stride {
            ($stride:literal) => {
                match $shape.key_bytes.div_ceil(4) {
                    1 => $function::<$($vector,)? $stride, 1>($($argument),*),
                    2 => $function::<$($vector,)? $stride, 2>($($argument),*),
                    3 => $function::<$($vector,)? $stride, 3>($($argument),*),
                    _ => $function::<$($vector,)? $stride, 4>($($argument),*),
                }
            };
        }
        match $shape.stride {
            $crate::engine::prefilter::Stride::One => with_stride!(1),
            $crate::engine::prefilter::Stride::Two => with_stride!(2),
            $crate::engine::prefilter::Stride::Four => with_stride!(4),
        }
    }};
}
pub(super) use for_shape;

pub(crate) struct Bloom {
    /// A power of two of them.
    slots: Zeroed<AtomicU32>,
    shape: BloomShape,
}

impl Bloom {
    pub(crate) fn new(shape: BloomShape, words: usize) -> Result<Self, Error> {
        Ok(Self { slots: Zeroed::new(shape.slots_for(words))?, shape })
    }

    pub(crate) fn heap_bytes(&self) -> usize {
        size_of_val(&*self.slots)
    }

    #[inline(always)]
    pub(crate) fn view(&self) -> BloomView<'_> {
        BloomView {
            slots: &self.slots,
            shift: 32 - self.slots.len().ilog2(),
            mask: KeyMask::first(self.shape.key_bytes),
            shape: self.shape,
        }
    }
}

#[derive(Clone, Copy)]
pub(crate) struct BloomView<'a> {
    pub(super) slots: &'a [AtomicU32],
    /// Shifting any hash right by this gives an index into `slots`.
    pub(super) shift: u32,
    pub(super) mask: KeyMask,
    pub(super) shape: BloomShape,
}

/// A key's two bits, and their slot.
#[derive(Clone, Copy)]
pub(super) struct Bits {
    slot: u32,
    mask: u32,
}

impl BloomView<'_> {
    /// For a key that spans up to `QUADS` times four bytes.
    #[inline(always)]
    pub(super) fn locate<const QUADS: usize>(self, key: [u64; 2]) -> Bits {
        let [low, high] = self.mask.apply(key);
        let quads = [low as u32, (low >> 32) as u32, high as u32, (high >> 32) as u32];
        let hash = (0..QUADS).fold(0u32, |sum, i| sum.wrapping_add(quads[i].wrapping_mul(QUAD_FACTORS[i])));
        let picks = hash.wrapping_mul(BIT_FACTOR);
        const TOP: u32 = 1 << 31;
        Bits { slot: hash >> self.shift, mask: TOP >> (picks >> 27) | TOP >> (picks >> 22 & 31) }
    }

    /// [`Self::locate`], and a prefetch of the slot.
    #[inline(always)]
    pub(super) fn fetch<const QUADS: usize>(self, key: [u64; 2]) -> Bits {
        let bits = self.locate::<QUADS>(key);
        prefetch(self.slots, bits.slot as usize);
        bits
    }

    #[inline(always)]
    pub(super) fn has(self, bits: Bits) -> bool {
        self.slots[bits.slot as usize].load(Relaxed) & bits.mask == bits.mask
    }

    #[inline]
    pub(crate) fn prefetch(self, word: Padded<'_>) {
        for shift in 0..self.shape.stride as usize {
            self.fetch::<4>(word.key(shift));
        }
    }

    /// For the writer only. A delete leaves the bits set.
    #[inline]
    pub(crate) fn insert(self, word: Padded<'_>) {
        for shift in 0..self.shape.stride as usize {
            let bits = self.locate::<4>(word.key(shift));
            let slot = &self.slots[bits.slot as usize];
            slot.store(slot.load(Relaxed) | bits.mask, Relaxed);
        }
    }
}
