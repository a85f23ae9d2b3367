//! Converts 64 bytes at once, and says which of them need a closer look.
//!
//! ASCII and the Russian alphabet are converted here, and the common Han characters never change.

use wide::{i8x16, u8x16};

use super::form::Form;

pub(super) const BLOCK: usize = 64;
const LANES: usize = 16;
/// A block, and the byte on each side of it.
type Surrounded = [u8; BLOCK + 2];

/// In the masks, bit `n` stands for `bytes[n]`.
pub(super) struct Block {
    /// The converted block, and room for a whole block to be read from any place in it.
    pub(super) bytes: [u8; 2 * BLOCK],
    /// The first bytes of the characters that may be unconverted, or skipped.
    pub(super) doubtful: u64,
    /// ASCII white space, if it is normalised.
    pub(super) spaces: u64,
}

impl Block {
    #[inline(always)]
    pub(super) fn new() -> Self {
        Self { bytes: [0; 2 * BLOCK], doubtful: 0, spaces: 0 }
    }

    /// Takes the block at `text[at..]`, which is not empty.
    #[inline(always)]
    pub(super) fn read<const FOLD: bool, const NORMALIZE: bool>(
        &mut self,
        form: &Form,
        text: &[u8],
        at: usize,
    ) {
        let mut copy: Surrounded;
        let source = match text.get(at.wrapping_sub(1)..).and_then(<[u8]>::first_chunk) {
            Some(source) => source,
            None => {
                let present = &text[at.saturating_sub(1)..text.len().min(at + BLOCK + 1)];
                copy = [0; BLOCK + 2];
                copy[usize::from(at == 0)..][..present.len()].copy_from_slice(present);
                &copy
            }
        };
        let is_ascii =
            (load(source, 1) | load(source, 17) | load(source, 33) | load(source, 49)).to_bitmask() == 0;

        (self.doubtful, self.spaces) = (0, 0);
        for lane in [0, 16, 32, 48] {
            self.convert_ascii::<FOLD, NORMALIZE>(source, lane);
        }
        if !is_ascii && (FOLD || NORMALIZE) {
            for lane in [0, 16, 32, 48] {
                self.convert_wide::<FOLD>(source, lane);
            }
        }
        if form.skips_any() {
            self.doubt_skipped(form, source);
            // The padding is zero, which can be listed.
            self.doubtful &= u64::MAX >> BLOCK.saturating_sub(text.len() - at);
        }
    }

    #[inline(always)]
    fn convert_ascii<const FOLD: bool, const NORMALIZE: bool>(&mut self, source: &Surrounded, lane: usize) {
        let mut bytes = load(source, 1 + lane);
        if FOLD {
            bytes |= within(bytes, b'A', b'Z') & splat(0x20);
        }
        if NORMALIZE {
            let is_control_space = within(bytes, b'\t', b'\r');
            bytes = max_unsigned(bytes, is_control_space & splat(b' '));
            self.spaces |= mask(bytes.simd_eq(splat(b' ')), lane);
        }
        self.store(bytes, lane);
    }

    /// А to П are D0 90..=9F and fold to D0 B0..=BF; Р to Я are D0 A0..=AF and fold to D1 80..=8F.
    #[inline(always)]
    fn convert_wide<const FOLD: bool>(&mut self, source: &Surrounded, lane: usize) {
        let (bytes, next) = (load(source, 1 + lane), load(source, 2 + lane));
        let is_d0 = bytes.simd_eq(splat(0xD0));
        if FOLD {
            let ends_capital = load(source, lane).simd_eq(splat(0xD0)) & within(bytes, 0x90, 0xAF);
            let moves_to_d1 = is_d0 & within(next, 0xA0, 0xAF);
            // A true lane holds -1.
            self.store((load(&self.bytes, lane) ^ (ends_capital & splat(0x20))) - moves_to_d1, lane);
        }
        // The letters from А to я are D0 90 to D1 8F.
        let is_russian = bytes.simd_eq(splat(0xD0) - next.simd_lt(splat(0x90)));
        let is_han = within(bytes, 0xE4, 0xE9);
        self.doubtful |= mask(within(bytes, 0xC2, 0xF4) & !(is_russian | is_han), lane);
    }

    fn doubt_skipped(&mut self, form: &Form, source: &Surrounded) {
        for lane in [0, 16, 32, 48] {
            let (original, converted) = (load(source, 1 + lane), load(&self.bytes, lane));
            let mut is_listed = splat(0);
            for &lead in &form.skipped_leads {
                is_listed |= original.simd_eq(splat(lead)) | converted.simd_eq(splat(lead));
            }
            self.doubtful |= mask(is_listed, lane);
        }
    }

    #[inline(always)]
    fn store(&mut self, bytes: i8x16, lane: usize) {
        self.bytes[lane..lane + LANES].copy_from_slice(bytemuck::bytes_of(&bytes));
    }
}

#[inline(always)]
fn max_unsigned(a: i8x16, b: i8x16) -> i8x16 {
    bytemuck::cast(bytemuck::cast::<_, u8x16>(a).max(bytemuck::cast(b)))
}

#[inline(always)]
fn load(bytes: &[u8], at: usize) -> i8x16 {
    bytemuck::pod_read_unaligned(&bytes[at..at + LANES])
}

#[inline(always)]
fn splat(byte: u8) -> i8x16 {
    i8x16::splat(byte as i8)
}

/// Moves the range to the lowest signed values, where one comparison tests it.
#[inline(always)]
fn within(bytes: i8x16, first: u8, last: u8) -> i8x16 {
    (bytes + splat(0x80u8.wrapping_sub(first))).simd_lt(splat(0x81 + (last - first)))
}

#[inline(always)]
fn mask(lanes: i8x16, lane: usize) -> u64 {
    u64::from(lanes.to_bitmask()) << lane
}
