//! Byte offsets as the indices that Python slices a text by.

use std::ops::Range;

use wordsieve::{Offsets, Unit};

use crate::text::{Text, TextType};

/// Characters are counted in blocks of this many bytes, which fit a register.
const BLOCK: usize = 8;
/// The characters of a longer match are not counted anew, since many such matches can overlap.
const SHORT_MATCH_BYTES: usize = 128;

/// Converts the matches of one text. It is fastest when they come in order of their start.
///
/// The library's `Offsets` takes any bytes, and so validates what it counts. A `str` is known to be valid.
pub struct Indices<'a> {
    /// `None` if the byte offsets are the indices.
    utf8: Option<&'a [u8]>,
    first_index: usize,
    last_start: Cursor,
    fallback: Option<Box<Offsets<'a>>>,
}

impl<'a> Indices<'a> {
    #[inline]
    pub fn new(text: Text<'a>) -> Self {
        let differ = text.text_type == TextType::Str && !text.bytes.is_ascii();
        Self {
            utf8: differ.then_some(text.bytes),
            first_index: 0,
            last_start: Cursor::default(),
            fallback: None,
        }
    }

    /// For a text that is a later part of a stream.
    pub fn starting_at(self, first_index: usize) -> Self {
        Self { first_index, ..self }
    }

    #[inline]
    pub fn of(&mut self, bytes: Range<usize>) -> Range<usize> {
        let range = self.within_text(bytes);
        self.first_index + range.start..self.first_index + range.end
    }

    #[inline]
    fn within_text(&mut self, bytes: Range<usize>) -> Range<usize> {
        let Some(utf8) = self.utf8 else { return bytes };
        if bytes.len() > SHORT_MATCH_BYTES || bytes.start < self.last_start.block_start {
            return self
                .fallback
                .get_or_insert_with(|| Box::new(Offsets::new(utf8, Unit::Chars)))
                .range(bytes);
        }
        let start = self.last_start.advance(utf8, bytes.start);
        let mut end = self.last_start;
        start..end.advance(utf8, bytes.end)
    }
}

#[derive(Clone, Copy, Default)]
struct Cursor {
    block_start: usize,
    chars_before_block: usize,
}

impl Cursor {
    /// Moves on to the block that holds the offset `to`, and returns the number of characters before `to`.
    #[inline]
    fn advance(&mut self, utf8: &[u8], to: usize) -> usize {
        let (blocks, rest) = utf8[self.block_start..to].as_chunks::<BLOCK>();
        for &block in blocks {
            self.chars_before_block += BLOCK - continuation_bytes(u64::from_le_bytes(block));
        }
        self.block_start = to - rest.len();
        let last_bytes = match utf8[self.block_start..].first_chunk() {
            Some(&block) => u64::from_le_bytes(block) & ((1 << (8 * rest.len())) - 1),
            None => rest.iter().fold(0, |bytes, &byte| bytes << 8 | u64::from(byte)),
        };
        self.chars_before_block + rest.len() - continuation_bytes(last_bytes)
    }
}

/// How many of eight bytes have the form `10xxxxxx`. The multiplication sums the flags in the top byte.
#[inline]
fn continuation_bytes(bytes: u64) -> usize {
    const LOW_BITS: u64 = u64::from_le_bytes([1; BLOCK]);
    let flags = (bytes >> 7) & !(bytes >> 6) & LOW_BITS;
    (flags.wrapping_mul(LOW_BITS) >> 56) as usize
}
