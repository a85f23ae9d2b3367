//! A prefilter that all bands share, for words that all start and end with one delimiter byte.

use std::ops::RangeInclusive;

use super::candidates::{Candidates, GROUP};
use crate::engine::memory::capacity_bytes;
use crate::engine::text::Padded;

/// With more lengths than this, nearly every start has an end that fits one of them.
const FEW_LENGTHS: usize = 4;

/// Every word starts and ends with this byte, as n-grams do with their space.
#[derive(Clone, Copy)]
pub(crate) struct Delimiter(pub(crate) u8);

/// A bit for each position of a block: could it hold a word's first byte, and could it hold a last one?
#[derive(Default)]
pub(crate) struct DelimiterMasks {
    firsts: Vec<u64>,
    /// One group longer, for the words that reach beyond the block.
    lasts: Vec<u64>,
}

impl DelimiterMasks {
    pub(crate) fn heap_bytes(&self) -> usize {
        capacity_bytes(&self.firsts) + capacity_bytes(&self.lasts)
    }

    /// Marks the first `starts` positions of `text`. Returns about how many can start a word.
    pub(crate) fn mark(&mut self, delimiter: Delimiter, text: Padded<'_>, starts: usize) -> usize {
        self.firsts.clear();
        self.lasts.clear();
        for group in 0..=starts.div_ceil(GROUP) {
            self.lasts.push(bits(&text.load(group * GROUP), |byte| byte == delimiter.0));
        }
        self.firsts.extend(&self.lasts);
        self.firsts.pop();
        self.firsts.iter().map(|bits| bits.count_ones() as usize).sum()
    }

    /// Leaves in `candidates` at least the marked positions where a word of one of `lengths` can start.
    pub(crate) fn candidates(
        &self,
        lengths: RangeInclusive<usize>,
        starts: usize,
        candidates: &mut Candidates,
    ) {
        let (shortest, longest) = lengths.into_inner();
        if longest - shortest >= FEW_LENGTHS || longest > GROUP {
            return candidates.collect_bits(starts, |group| self.firsts[group]);
        }
        candidates.collect_bits(starts, |group| {
            let lasts = u128::from(self.lasts[group + 1]) << GROUP | u128::from(self.lasts[group]);
            self.firsts[group] & (shortest - 1..longest).fold(0, |fits, last| fits | (lasts >> last) as u64)
        });
    }
}

/// A bit for each byte of a group. In this form the compiler vectorises the test on any processor.
#[inline(always)]
fn bits(group: &[u8; GROUP], test: impl Fn(u8) -> bool) -> u64 {
    const GATHER_LOW_BITS: u64 = 0x0102_0408_1020_4080;
    let flags: [u8; GROUP] = std::array::from_fn(|at| u8::from(test(group[at])));
    let gather = |eight: &[u8; 8]| u64::from_le_bytes(*eight).wrapping_mul(GATHER_LOW_BITS) >> 56;
    flags.as_chunks().0.iter().map(gather).rev().fold(0, |bits, eight| bits << 8 | eight)
}
