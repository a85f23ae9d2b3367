//! A cheap test that all bands share, for dictionaries whose words can start at few positions.

use super::survivors::{GROUP, Survivors};
use crate::text::Padded;

#[derive(Clone, Copy)]
pub(crate) enum Gate {
    /// Every word starts with this byte, as n-grams do with their space.
    Byte(u8),
    /// No word starts between two ASCII letters or digits.
    WordStart,
}

impl Gate {
    /// Leaves in `survivors` at least those of the first `starts` positions where a word can start.
    pub(crate) fn open(self, text: Padded<'_>, starts: usize, survivors: &mut Survivors) {
        match self {
            Self::Byte(first) => survivors.collect(text, starts, |window| bits(window, |byte| byte == first)),
            Self::WordStart => survivors.collect(text, starts, |window| {
                let letters = bits(window, |byte| byte.is_ascii_alphanumeric());
                !(letters & letters << 1)
            }),
        }
    }
}

/// A bit for each byte of a group. In this form the compiler vectorises the test on any processor.
#[inline(always)]
fn bits(window: &[u8], test: impl Fn(u8) -> bool) -> u64 {
    const GATHER_LOW_BITS: u64 = 0x0102_0408_1020_4080;
    let flags: [u8; GROUP] = std::array::from_fn(|at| u8::from(test(window[at])));
    let eights = flags
        .as_chunks()
        .0
        .iter()
        .map(|eight| u64::from_le_bytes(*eight).wrapping_mul(GATHER_LOW_BITS) >> 56);
    eights.rev().fold(0, |bits, eight| bits << 8 | eight)
}
