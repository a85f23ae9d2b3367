//! Converts 16 bytes at once, as far as that needs no table.
//!
//! ASCII and the Russian alphabet are converted here, and a few large ranges are known never to change.
//! A result that says yes or no holds -1 or 0 in each lane.

use std::ops::RangeInclusive;

use wide::{i8x16, u8x16};

pub(super) const VECTOR_BYTES: usize = 16;

#[inline(always)]
pub(super) fn load(bytes: &[u8], at: usize) -> i8x16 {
    bytemuck::pod_read_unaligned(&bytes[at..at + VECTOR_BYTES])
}

#[inline(always)]
pub(super) fn equal(bytes: i8x16, byte: u8) -> i8x16 {
    bytes.simd_eq(splat(byte))
}

/// Moves the range to the lowest signed values, where one comparison tests it.
#[inline(always)]
pub(super) fn within(bytes: i8x16, first: u8, last: u8) -> i8x16 {
    (bytes + splat(0x80u8.wrapping_sub(first))).simd_lt(splat(0x81 + (last - first)))
}

/// [`within`] for a range that is known only at run time.
#[derive(Clone, Copy)]
pub(super) struct ByteRange {
    shift: i8x16,
    limit: i8x16,
}

impl ByteRange {
    /// The most that the last byte can exceed the first by.
    pub(super) const WIDEST: u8 = 126;

    pub(super) fn new(range: RangeInclusive<u8>) -> Self {
        let (first, last) = range.into_inner();
        Self { shift: splat(0x80u8.wrapping_sub(first)), limit: splat(0x81 + (last - first)) }
    }

    #[inline(always)]
    pub(super) fn test(self, bytes: i8x16) -> i8x16 {
        (bytes + self.shift).simd_lt(self.limit)
    }
}

#[inline(always)]
pub(super) fn max(a: i8x16, b: i8x16) -> i8x16 {
    bytemuck::cast(bytemuck::cast::<_, u8x16>(a).max(bytemuck::cast(b)))
}

/// Whether the top bit of any lane is set: it says yes, or its byte is beyond ASCII.
#[inline(always)]
pub(super) fn any(lanes: i8x16) -> bool {
    lanes.to_bitmask() != 0
}

#[inline(always)]
fn splat(byte: u8) -> i8x16 {
    i8x16::splat(byte as i8)
}

/// Lowers the capitals, and makes all white space a space.
#[inline(always)]
pub(super) fn convert_ascii<const FOLD: bool, const NORMALIZE: bool>(mut bytes: i8x16) -> i8x16 {
    if FOLD {
        bytes |= within(bytes, b'A', b'Z') & splat(0x20);
    }
    if NORMALIZE {
        bytes = max(bytes, within(bytes, b'\t', b'\r') & splat(b' '));
    }
    bytes
}

/// А to П are D0 90..=9F and fold to D0 B0..=BF; Р to Я are D0 A0..=AF and fold to D1 80..=8F.
/// `before` and `after` hold each byte's neighbours.
#[inline(always)]
pub(super) fn fold_russian(before: i8x16, bytes: i8x16, after: i8x16) -> i8x16 {
    let ends_capital = equal(before, 0xD0) & within(bytes, 0x90, 0xAF);
    let moves_to_d1 = equal(bytes, 0xD0) & within(after, 0xA0, 0xAF);
    (bytes ^ (ends_capital & splat(0x20))) - moves_to_d1
}

/// The first bytes of all characters beyond ASCII but А to я, which are D0 90 to D1 8F.
#[inline(always)]
pub(super) fn beyond_russian(bytes: i8x16, after: i8x16) -> i8x16 {
    let is_russian = bytes.simd_eq(splat(0xD0) - after.simd_lt(splat(0x90)));
    within(bytes, 0xC2, 0xF4) & !is_russian
}

/// The first bytes of some three-byte characters that stay as they are.
#[inline(always)]
pub(super) fn unchanging<const NORMALIZE: bool>(bytes: i8x16, after: i8x16) -> i8x16 {
    let is_hangul = within(bytes, 0xEB, 0xED);
    let is_symbol = equal(bytes, 0xE2) & within(after, 0x94, 0x9F);
    if NORMALIZE {
        is_hangul | is_symbol | within(bytes, 0xE4, 0xE9)
    } else {
        // Beside Han, the kana and the scripts of India and Thailand have no case.
        is_hangul | is_symbol | within(bytes, 0xE3, 0xE9) | equal(bytes, 0xE0)
    }
}
