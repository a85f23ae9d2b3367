//! Converts 64 bytes at once, and says which of them need a closer look.

use wide::i8x16;

use super::form::Form;
use super::simd::{self, VECTOR_BYTES, any, equal, load, max, within};

pub(super) const BLOCK: usize = 64;
const QUARTERS: [usize; 4] = [0, VECTOR_BYTES, 2 * VECTOR_BYTES, 3 * VECTOR_BYTES];
/// A block, and the byte on each side of it.
type Surrounded = [u8; BLOCK + 2];

pub(super) struct ConvertedBlock {
    /// The converted block, and room for a whole block to be read from any place in it.
    pub(super) bytes: [u8; 2 * BLOCK],
}

/// Bit `n` of each stands for byte `n` of a block.
#[derive(Default)]
pub(super) struct Masks {
    /// The first bytes of the characters that may be unconverted.
    pub(super) unchecked: u64,
    /// The first bytes of the characters that may be skipped.
    pub(super) listed: u64,
    /// ASCII white space, if it is normalised.
    pub(super) spaces: u64,
}

impl ConvertedBlock {
    #[inline(always)]
    pub(super) fn new() -> Self {
        Self { bytes: [0; 2 * BLOCK] }
    }

    /// Takes the block at `text[at..]`, which is not empty.
    #[inline(always)]
    pub(super) fn read<const FOLD: bool, const NORMALIZE: bool>(
        &mut self,
        form: &Form,
        text: &[u8],
        at: usize,
    ) -> Masks {
        let copy;
        let source = match text.get(at.wrapping_sub(1)..).and_then(<[u8]>::first_chunk) {
            Some(source) => source,
            None => {
                copy = padded(text, at);
                &copy
            }
        };

        let mut masks = Masks::default();
        let mut highest = i8x16::ZERO;
        for at in QUARTERS {
            let bytes = simd::convert_ascii::<FOLD, NORMALIZE>(load(source, 1 + at));
            if NORMALIZE {
                masks.spaces |= mask(equal(bytes, b' '), at);
            }
            highest = max(highest, bytes);
            self.store(bytes, at);
        }
        if (FOLD || NORMALIZE) && any(highest) {
            masks.unchecked = self.convert_beyond_ascii::<FOLD>(source);
            if masks.unchecked != 0 && any(within(highest, 0xE0, 0xFF)) {
                for at in QUARTERS {
                    masks.unchecked &=
                        !mask(simd::unchanging::<NORMALIZE>(load(source, 1 + at), load(source, 2 + at)), at);
                }
            }
        }
        if form.skips_any() {
            // The padding is zero, which can be listed.
            masks.listed = self.listed(form, source) & u64::MAX >> BLOCK.saturating_sub(text.len() - at);
        }
        masks
    }

    #[inline(always)]
    fn convert_beyond_ascii<const FOLD: bool>(&mut self, source: &Surrounded) -> u64 {
        let mut unchecked = 0;
        for at in QUARTERS {
            let (bytes, after) = (load(&self.bytes, at), load(source, 2 + at));
            if FOLD {
                self.store(simd::fold_russian(load(source, at), bytes, after), at);
            }
            unchecked |= mask(simd::beyond_russian(bytes, after), at);
        }
        unchecked
    }

    #[inline(never)]
    fn listed(&self, form: &Form, source: &Surrounded) -> u64 {
        let mut is_listed = [i8x16::ZERO; 4];
        for &lead in &form.skipped_leads {
            for (is_listed, at) in is_listed.iter_mut().zip(QUARTERS) {
                *is_listed |= equal(load(source, 1 + at), lead) | equal(load(&self.bytes, at), lead);
            }
        }
        let mut listed = 0;
        for (is_listed, at) in is_listed.into_iter().zip(QUARTERS) {
            listed |= mask(is_listed, at);
        }
        listed
    }

    #[inline(always)]
    fn store(&mut self, bytes: i8x16, at: usize) {
        self.bytes[at..at + VECTOR_BYTES].copy_from_slice(bytemuck::bytes_of(&bytes));
    }
}

/// Appends the blocks of ASCII that `text` starts with, folded, and returns their length. It leaves at least
/// a byte. With nothing else to look for, this is about twice as fast as reading each block.
#[inline(always)]
pub(super) fn fold_ascii_blocks(text: &[u8], out: &mut Vec<u8>) -> usize {
    let before = out.len();
    for block in text[..text.len() - 1].as_chunks::<BLOCK>().0 {
        let [a, b, c, d] = QUARTERS.map(|at| load(block, at));
        if any(a | b | c | d) {
            break;
        }
        out.extend_from_slice(bytemuck::bytes_of(&[a, b, c, d].map(simd::convert_ascii::<true, false>)));
    }
    out.len() - before
}

/// The block at `at`, with zeros where the text does not reach.
#[inline(never)]
fn padded(text: &[u8], at: usize) -> Surrounded {
    let present = &text[at.saturating_sub(1)..text.len().min(at + BLOCK + 1)];
    let mut copy = [0; BLOCK + 2];
    copy[usize::from(at == 0)..][..present.len()].copy_from_slice(present);
    copy
}

#[inline(always)]
fn mask(lanes: i8x16, at: usize) -> u64 {
    u64::from(lanes.to_bitmask()) << at
}
