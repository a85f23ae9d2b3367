//! The kernels that work on bytes, written once for any width.
#![allow(unsafe_code)]

use std::marker::PhantomData;

use super::few::{Buckets, Few, Taps};
use super::rare::{REACH, RareBytes};
use super::survivors::{GROUP, Survivors, Window};
use super::test::{Classified, SetTables, Simd, Test};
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

    /// Runs any test but the hashed one, which passes everything here.
    #[inline(always)]
    pub(super) fn filter(self, test: Test<'_>, text: Padded<'_>, starts: usize, out: &mut Survivors) {
        macro_rules! with_taps {
            ($few:ident, $buckets:ident, $banks:literal) => {
                match $few.taps {
                    Taps::Whole { bytes: 1 } => {
                        self.shuffled::<$banks, 2, true>($few, $buckets, text, starts, out)
                    }
                    Taps::Whole { bytes: 2 } => {
                        self.shuffled::<$banks, 4, true>($few, $buckets, text, starts, out)
                    }
                    Taps::Whole { .. } => self.shuffled::<$banks, 6, true>($few, $buckets, text, starts, out),
                    Taps::Low { bytes: 4, .. } => {
                        self.shuffled::<$banks, 4, false>($few, $buckets, text, starts, out)
                    }
                    Taps::Low { bytes: 5, .. } => {
                        self.shuffled::<$banks, 5, false>($few, $buckets, text, starts, out)
                    }
                    Taps::Low { .. } => self.shuffled::<$banks, 6, false>($few, $buckets, text, starts, out),
                }
            };
        }
        match test {
            Test::Shuffled { few, banks: 1, buckets } => with_taps!(few, buckets, 1),
            Test::Shuffled { few, banks: 2, buckets } => with_taps!(few, buckets, 2),
            Test::Shuffled { few, buckets, .. } => with_taps!(few, buckets, 4),
            Test::One(rare) => self.one(rare, text, starts, out),
            Test::Hashed(_) => out.collect(text, starts, |_| u64::MAX),
        }
    }

    #[inline(always)]
    fn shuffled<const BANKS: usize, const TAPS: usize, const WHOLE: bool>(
        self,
        few: &Few,
        buckets: Buckets,
        text: Padded<'_>,
        starts: usize,
        survivors: &mut Survivors,
    ) {
        let offsets: [usize; TAPS] =
            std::array::from_fn(|tap| if WHOLE { tap / 2 } else { few.taps.offset(tap) % 16 });
        // SAFETY: `self` proves the CPU's features.
        let (zero, low_nibble) = unsafe { (V::splat_byte(0), V::splat_byte(15)) };
        let mut tables = [[zero; TAPS]; BANKS];
        for (bank, tables) in tables.iter_mut().enumerate() {
            for (tap, table) in tables.iter_mut().enumerate() {
                // SAFETY: as above.
                *table = unsafe {
                    V::splat_table(few.tables[bank][tap].load()).and(V::splat_byte(buckets.of_bank(bank)))
                };
            }
        }
        survivors.collect_as(
            BANKS == 1 && !WHOLE,
            text,
            starts,
            #[inline(always)]
            // SAFETY: as above.
            |window: &Window| unsafe {
                let mut passed = 0;
                for part in 0..GROUP / V::BYTES {
                    let mut alive = [V::splat_byte(u8::MAX); BANKS];
                    for tap in 0..TAPS {
                        let bytes = V::load(&window[part * V::BYTES + offsets[tap]..]);
                        let nibbles =
                            if WHOLE && tap % 2 == 1 { bytes.high_nibbles() } else { bytes.and(low_nibble) };
                        for bank in 0..BANKS {
                            alive[bank] = alive[bank].and(tables[bank][tap].look_up(nibbles));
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
    fn one(self, rare: RareBytes, text: Padded<'_>, starts: usize, survivors: &mut Survivors) {
        survivors.collect_as(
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
            let mut marks = V::splat_byte(u8::MAX);
            for choice in 0..N {
                let bytes = V::load(&window[part * V::BYTES + usize::from(rare.offsets[choice]) % REACH..]);
                marks = marks.and(bytes.equal(V::splat_byte(rare.bytes[choice])));
            }
            marks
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
