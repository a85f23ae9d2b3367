//! The kernel for any processor.

use super::bloom::{BloomView, for_shape};
use super::candidates::{Candidates, GROUP};
use super::task::{Classified, Prefilter, SetTables, Simd};
use crate::engine::text::Padded;

#[derive(Clone, Copy)]
pub(super) struct Portable;

impl Simd for Portable {
    #[inline]
    fn classify(self, sets: &[SetTables; 3], group: &[u8; GROUP]) -> Classified {
        let tables = sets.map(|set| set.map(|[low, high]| [low.to_le_bytes(), high.to_le_bytes()]));
        let mut classified = Classified::default();
        for (part, bytes) in group.as_chunks::<8>().0.iter().enumerate() {
            let unit = u64::from_le_bytes(*bytes);
            classified.top |= low_bits(unit >> 7) << (8 * part);
            classified.second |= low_bits(unit >> 6) << (8 * part);
            for (members, table) in classified.members.iter_mut().zip(&tables) {
                let table = table.as_flattened().as_flattened();
                let flags =
                    bytes.map(|byte| table[usize::from(byte >> 7 << 4 | byte & 15)] >> (byte >> 4 & 7));
                *members |= low_bits(u64::from_le_bytes(flags)) << (8 * part);
            }
        }
        classified
    }
}

/// The lowest bit of each byte, side by side.
#[inline(always)]
fn low_bits(unit: u64) -> u64 {
    (unit & 0x0101_0101_0101_0101).wrapping_mul(0x0102_0408_1020_4080) >> 56
}

pub(super) fn filter(test: Prefilter<'_>, text: Padded<'_>, starts: usize, candidates: &mut Candidates) {
    match test {
        Prefilter::Bloom(slots) => for_shape!(slots.shape, bloom(slots, text, starts, candidates)),
        Prefilter::Teddy { .. } | Prefilter::RareBytes(_) => candidates.collect(text, starts, |_| u64::MAX),
    }
}

fn bloom<const STRIDE: usize, const QUADS: usize>(
    slots: BloomView<'_>,
    text: Padded<'_>,
    starts: usize,
    candidates: &mut Candidates,
) {
    candidates.collect(text, starts, |window| {
        // A probe stands for its own position and the `STRIDE - 1` before it.
        let mut passed = 0;
        for probe in (0..GROUP / STRIDE).rev() {
            let key = Padded::bare(window).key(probe * STRIDE + STRIDE - 1);
            passed = passed << STRIDE | u64::from(slots.has(slots.locate::<QUADS>(key)));
        }
        passed * ((1 << STRIDE) - 1)
    });
}
