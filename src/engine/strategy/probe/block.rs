//! A stretch of text with room behind it, so that no load in it needs a second way.

use crate::engine::prefilter::GROUP;
use crate::engine::text::{KEY_BYTES, PADDING, Padded};

/// The end of a text is copied once no more than this is left.
const TAIL_BYTES: usize = 2 * PADDING;

/// The first `len` positions of `text`, which is what the whole text has from `base` on. At least
/// [`PADDING`] bytes can be read behind those positions.
#[derive(Clone, Copy)]
pub(super) struct PaddedBlock<'a> {
    pub(super) text: Padded<'a>,
    pub(super) base: usize,
    pub(super) len: usize,
}

/// Room for the end of a text that has no padding.
pub(super) struct Tail([u8; TAIL_BYTES + PADDING]);

impl Default for Tail {
    fn default() -> Self {
        Self([0; _])
    }
}

impl<'a> PaddedBlock<'a> {
    /// Up to `most` positions of `whole`, from `base` on.
    #[inline(always)]
    pub(super) fn new(whole: Padded<'a>, base: usize, most: usize, tail: &'a mut Tail) -> Self {
        let text = whole.skip(base);
        let readable = text.readable().len();
        if readable >= most + PADDING {
            return Self { text, base, len: most };
        }
        if readable > TAIL_BYTES {
            return Self { text, base, len: (readable - PADDING) / GROUP * GROUP };
        }
        tail.0[..text.len()].copy_from_slice(text.bytes());
        Self { text: Padded::new(&tail.0, text.len()), base, len: most }
    }

    /// Eight bytes from `offset`, the first in the lowest bits.
    #[inline(always)]
    pub(super) fn unit(self, offset: usize) -> u64 {
        u64::from_le_bytes(self.text.readable()[offset..offset + 8].try_into().expect("eight bytes"))
    }

    /// Two units from `offset`.
    #[inline(always)]
    pub(super) fn key(self, offset: usize) -> [u64; 2] {
        let bytes = self.text.readable()[offset..offset + KEY_BYTES].try_into().expect("a key");
        let key = u128::from_le_bytes(bytes);
        [key as u64, (key >> 64) as u64]
    }
}
