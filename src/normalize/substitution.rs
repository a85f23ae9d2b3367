//! Puts each class's representative in place of its other members.

use wide::i8x16;

use super::classes::Classes;
use super::offset_map::OffsetMap;
use super::simd::{VECTOR_BYTES, load};
use crate::engine::first_char;

const BLOCK: usize = 4 * VECTOR_BYTES;

/// Working memory. A text without a member is not copied.
#[derive(Default)]
pub(crate) struct Substitution {
    /// A copy of the text from its first member on, and empty before that.
    bytes: Vec<u8>,
    offsets: OffsetMap,
    /// The bytes before `read` are in their final place, which ends at `written`.
    read: usize,
    written: usize,
}

impl Substitution {
    /// `text` with representatives only, and the way back to its offsets. `None` if that is `text` itself.
    pub(crate) fn apply(&mut self, classes: &Classes, text: &[u8]) -> Option<(&[u8], &OffsetMap)> {
        self.bytes.clear();
        self.offsets.clear();
        (self.read, self.written) = (0, 0);

        let (blocks, rest) = text.as_chunks::<BLOCK>();
        for (number, block) in blocks.iter().enumerate() {
            let candidates = candidates(classes, block);
            if candidates != 0 {
                self.substitute(classes, text, number * BLOCK, candidates);
            }
        }
        let mut last = [0; BLOCK];
        last[..rest.len()].copy_from_slice(rest);
        let candidates = candidates(classes, &last) & ((1 << rest.len()) - 1);
        self.substitute(classes, text, text.len() - rest.len(), candidates);

        if self.bytes.is_empty() {
            return None;
        }
        self.close_gap(text.len());
        Some((&self.bytes[..self.written], &self.offsets))
    }

    /// Bit `n` of `candidates` says that a member may start at `start + n`.
    #[inline(always)]
    fn substitute(&mut self, classes: &Classes, text: &[u8], start: usize, mut candidates: u64) {
        while candidates != 0 {
            let at = start + candidates.trailing_zeros() as usize;
            candidates &= candidates - 1;
            let Some(member) = first_char(&text[at..]) else { continue };
            let Some(representative) = classes.representative(member) else { continue };
            if self.bytes.is_empty() {
                self.bytes.extend_from_slice(text);
            }
            let (from, to) = (member.len_utf8(), representative.len_utf8());
            representative.encode_utf8(&mut self.bytes[at..]);
            if to < from {
                self.close_gap(at + to);
                self.offsets.push(self.written - to, from, to);
                self.read = at + from;
            }
        }
    }

    /// Moves the bytes before `end` to their final place.
    #[inline(always)]
    fn close_gap(&mut self, end: usize) {
        if self.read != self.written {
            self.bytes.copy_within(self.read..end, self.written);
        }
        self.written += end - self.read;
        self.read = end;
    }

    pub(crate) fn heap_bytes(&self) -> usize {
        self.bytes.capacity() + self.offsets.heap_bytes()
    }
}

/// A bit for each byte of `block` that may start a member.
#[inline(always)]
fn candidates(classes: &Classes, block: &[u8; BLOCK]) -> u64 {
    let vectors = [0, 1, 2, 3].map(|number| load(block, number * VECTOR_BYTES));
    let mut hits = [i8x16::ZERO; 4];
    for range in &classes.first_bytes {
        for (hits, bytes) in hits.iter_mut().zip(vectors) {
            *hits |= range.test(bytes);
        }
    }
    let mut mask = 0;
    for (number, hits) in hits.into_iter().enumerate() {
        mask |= u64::from(hits.to_bitmask()) << (number * VECTOR_BYTES);
    }
    mask
}
