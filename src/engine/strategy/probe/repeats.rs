//! A query for distinct words need not probe what it has seen: a start that agrees with an earlier position in
//! its first `n` bytes has no new word of up to `n` bytes.
//!
//! The earlier position comes from a hash table, as in LZ77. Any position that the search has passed is a valid
//! answer, since the bytes are compared, so the tables are never cleared.

use super::block::PaddedBlock;
use crate::engine::prefilter::{LONG_LENGTH, LengthSet, Start};
use crate::engine::text::Padded;

const SLOTS: usize = 2048;
/// A table for each of the first one, two and three characters.
const TABLES: usize = 3;

/// For each hash, the last position that had it, counted from the search's first start.
#[derive(Default)]
pub(super) struct Repeats(Option<Box<[[u32; SLOTS]; TABLES]>>);

impl Repeats {
    pub(super) fn heap_bytes(&self) -> usize {
        self.0.as_deref().map_or(0, size_of_val)
    }

    /// Takes from `starts` the lengths at which they repeat something since `first`, and returns their number.
    #[inline(always)]
    pub(super) fn mask(
        &mut self,
        text: Padded<'_>,
        first: usize,
        block: PaddedBlock<'_>,
        starts: &mut [Start],
    ) -> usize {
        let tables = &mut **self.0.get_or_insert_with(bytemuck::zeroed_box);
        let text = text.skip(first);
        let mut masked = 0;
        for start in starts {
            let here = block.base - first + start.offset;
            let unit = block.unit(start.offset);
            let char_bits = 8 * (unit as u8).leading_ones().max(1);
            let before = here.saturating_sub(1);
            let (mut agreeing_bits, mut earlier, mut dropped_bits) = (0, 0, u64::BITS);
            for table in tables.iter_mut() {
                dropped_bits = dropped_bits.saturating_sub(char_bits);
                let slot =
                    unit.wrapping_mul(0x9E37_79B9_7F4A_7C15 << dropped_bits) >> (u64::BITS - SLOTS.ilog2());
                // An entry from an earlier text may lie ahead.
                earlier = before.min(std::mem::replace(&mut table[slot as usize], here as u32) as usize);
                agreeing_bits = agreeing_bits.max((unit ^ text.unit(earlier)).trailing_zeros());
            }
            let mut agreeing = agreeing_bits as usize / 8;
            if agreeing == 8 {
                agreeing = agreeing.max(common_bytes(text, earlier, here));
            }
            let repeated =
                if here > 0 { start.lengths & LengthSet::up_to(agreeing) } else { LengthSet::default() };
            start.lengths = start.lengths.without(repeated);
            masked += repeated.count();
        }
        masked
    }
}

/// Less than [`LONG_LENGTH`], which stands for longer words too.
#[inline]
fn common_bytes(text: Padded<'_>, a: usize, b: usize) -> usize {
    for at in (0..LONG_LENGTH).step_by(8) {
        let difference = text.unit(a + at) ^ text.unit(b + at);
        if difference != 0 {
            return at + difference.trailing_zeros() as usize / 8;
        }
    }
    LONG_LENGTH - 1
}
