//! The kernels that work on bytes, written once for any width.
#![allow(unsafe_code)]

use std::marker::PhantomData;

use super::candidates::{Candidates, GROUP, Window};
use super::rare_bytes::{REACH, RareBytes};
use super::task::{Classified, Prefilter, SetTables, Simd};
use super::teddy::{Buckets, Nibbles, Teddy};
use crate::engine::text::Padded;

/// A register of bytes.
///
/// # Safety
/// Every method needs the CPU features of the implementing type.
pub(super) trait Vector: Copy {
    const BYTES: usize;

    /// Panics unless `bytes` holds a whole vector.
    unsafe fn load(bytes: &[u8]) -> Self;
    unsafe fn splat_byte(byte: u8) -> Self;
    /// Sixteen bytes, the first in the lowest bits, for `look_up`.
    unsafe fn splat_table(table: [u64; 2]) -> Self;
    unsafe fn and(self, other: Self) -> Self;
    unsafe fn or(self, other: Self) -> Self;
    unsafe fn xor(self, other: Self) -> Self;
    /// All ones in the bytes that are equal, and zeros in the others.
    unsafe fn equal(self, other: Self) -> Self;
    unsafe fn high_nibbles(self) -> Self;
    /// Looks up each byte of `indices` in a table. It is below 16, or else at least 128 and gives 0.
    unsafe fn look_up(self, indices: Self) -> Self;
    /// A bit for each byte that is not zero.
    unsafe fn nonzero_bytes(self) -> u64;
    /// Whether any byte is set, where each is all ones or zero.
    unsafe fn any(self) -> bool;
}

/// Gives each method the type's CPU features.
macro_rules! methods {
    ($features:literal: $(fn $name:ident($($parameters:tt)*) -> $result:ty $body:block)*) => {$(
        #[inline]
        #[target_feature(enable = $features)]
        unsafe fn $name($($parameters)*) -> $result $body
    )*};
}
pub(super) use methods;

/// Holding one proves that the CPU has the features of `V`.
#[derive(Clone, Copy)]
pub(super) struct Proof<V>(PhantomData<V>);

impl<V: Vector> Proof<V> {
    /// # Safety
    /// The CPU has the features of `V`.
    pub(super) unsafe fn new() -> Self {
        Self(PhantomData)
    }

    /// Runs any prefilter but the Bloom filter, which passes everything here.
    #[inline(always)]
    pub(super) fn filter(self, test: Prefilter<'_>, text: Padded<'_>, starts: usize, out: &mut Candidates) {
        macro_rules! with_nibbles {
            ($teddy:ident, $buckets:ident, $banks:literal) => {
                match $teddy.nibbles {
                    Nibbles::Whole { bytes: 1 } => {
                        self.teddy::<$banks, 2, true>($teddy, $buckets, text, starts, out)
                    }
                    Nibbles::Whole { bytes: 2 } => {
                        self.teddy::<$banks, 4, true>($teddy, $buckets, text, starts, out)
                    }
                    Nibbles::Whole { .. } => {
                        self.teddy::<$banks, 6, true>($teddy, $buckets, text, starts, out)
                    }
                    Nibbles::Low { bytes: 4, .. } => {
                        self.teddy::<$banks, 4, false>($teddy, $buckets, text, starts, out)
                    }
                    Nibbles::Low { bytes: 5, .. } => {
                        self.teddy::<$banks, 5, false>($teddy, $buckets, text, starts, out)
                    }
                    Nibbles::Low { .. } => {
                        self.teddy::<$banks, 6, false>($teddy, $buckets, text, starts, out)
                    }
                }
            };
        }
        match test {
            Prefilter::Teddy { teddy, banks: 1, buckets } => with_nibbles!(teddy, buckets, 1),
            Prefilter::Teddy { teddy, banks: 2, buckets } => with_nibbles!(teddy, buckets, 2),
            Prefilter::Teddy { teddy, buckets, .. } => with_nibbles!(teddy, buckets, 4),
            Prefilter::RareBytes(rare) => self.one(rare, text, starts, out),
            Prefilter::Bloom(_) => out.collect(text, starts, |_| u64::MAX),
        }
    }

    #[inline(always)]
    fn teddy<const BANKS: usize, const MASKS: usize, const WHOLE: bool>(
        self,
        teddy: &Teddy,
        buckets: Buckets,
        text: Padded<'_>,
        starts: usize,
        candidates: &mut Candidates,
    ) {
        let offsets: [usize; MASKS] =
            std::array::from_fn(|mask| if WHOLE { mask / 2 } else { teddy.nibbles.offset(mask) % 16 });
        // SAFETY: `self` proves the CPU's features.
        let (zero, low_nibble) = unsafe { (V::splat_byte(0), V::splat_byte(15)) };
        let mut tables = [[zero; MASKS]; BANKS];
        for (tables, masks) in tables.iter_mut().zip(teddy.masks::<BANKS, MASKS>(buckets)) {
            for (table, mask) in tables.iter_mut().zip(masks) {
                // SAFETY: as above.
                *table = unsafe { V::splat_table(mask) };
            }
        }
        candidates.collect_as(
            BANKS == 1 && !WHOLE,
            text,
            starts,
            #[inline(always)]
            // SAFETY: as above.
            |window: &Window| unsafe {
                let mut passed = 0;
                for part in 0..GROUP / V::BYTES {
                    let mut alive = [V::splat_byte(u8::MAX); BANKS];
                    for mask in 0..MASKS {
                        let bytes = V::load(&window[part * V::BYTES + offsets[mask]..]);
                        let nibbles =
                            if WHOLE && mask % 2 == 1 { bytes.high_nibbles() } else { bytes.and(low_nibble) };
                        for bank in 0..BANKS {
                            alive[bank] = alive[bank].and(tables[bank][mask].look_up(nibbles));
                        }
                    }
                    let mut any = zero;
                    for bank in alive {
                        any = any.or(bank);
                    }
                    passed |= any.nonzero_bytes() << (part * V::BYTES);
                }
                passed
            },
        );
    }

    #[inline(always)]
    fn one(self, rare: RareBytes, text: Padded<'_>, starts: usize, candidates: &mut Candidates) {
        candidates.collect_as(
            true,
            text,
            starts,
            #[inline(always)]
            // SAFETY: `self` proves the CPU's features.
            |window: &Window| unsafe {
                let mut hints = V::splat_byte(0);
                for part in 0..GROUP / V::BYTES {
                    hints = hints.or(self.has_rare::<2>(rare, window, part));
                }
                if !hints.any() {
                    return 0;
                }
                let mut passed = 0;
                for part in 0..GROUP / V::BYTES {
                    passed |= self.has_rare::<3>(rare, window, part).nonzero_bytes() << (part * V::BYTES);
                }
                passed
            },
        );
    }

    /// Marks the positions in a part of a window that have the first `N` of a word's rare bytes.
    #[inline(always)]
    fn has_rare<const N: usize>(self, rare: RareBytes, window: &Window, part: usize) -> V {
        // SAFETY: `self` proves the CPU's features.
        unsafe {
            let mut masks = V::splat_byte(u8::MAX);
            for choice in 0..N {
                let bytes = V::load(&window[part * V::BYTES + usize::from(rare.offsets[choice]) % REACH..]);
                masks = masks.and(bytes.equal(V::splat_byte(rare.bytes[choice])));
            }
            masks
        }
    }
}

impl<V: Vector> Simd for Proof<V> {
    #[inline(always)]
    fn classify(self, sets: &[SetTables; 3], group: &[u8; GROUP]) -> Classified {
        const POWERS_OF_TWO: u64 = 0x8040_2010_0804_0201;
        let mut classified = Classified::default();
        for part in 0..GROUP / V::BYTES {
            let shift = part * V::BYTES;
            // SAFETY: `self` proves the CPU's features.
            unsafe {
                let bytes = V::load(&group[shift..]);
                let if_ascii = bytes.and(V::splat_byte(0x8F));
                let if_other = if_ascii.xor(V::splat_byte(0x80));
                let bit = V::splat_table([POWERS_OF_TWO; 2]).look_up(bytes.high_nibbles());
                for (members, [ascii, other]) in classified.members.iter_mut().zip(sets) {
                    let row =
                        V::splat_table(*ascii).look_up(if_ascii).or(V::splat_table(*other).look_up(if_other));
                    *members |= row.and(bit).nonzero_bytes() << shift;
                }
                classified.top |= bytes.and(V::splat_byte(0x80)).nonzero_bytes() << shift;
                classified.second |= bytes.and(V::splat_byte(0x40)).nonzero_bytes() << shift;
            }
        }
        classified
    }
}
