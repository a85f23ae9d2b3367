//! The filter in front of the table: which positions of a block could start a word?
//!
//! It never drops the start of a word that was inserted before the query's version was taken.

mod candidates;
mod few;
mod gate;
mod hashed;
mod kernel;
mod survivors;
#[cfg(test)]
mod tests;
#[cfg(target_arch = "x86_64")]
mod vector;
#[cfg(target_arch = "x86_64")]
mod x86;

pub(crate) use candidates::Candidates;
pub(crate) use few::{BUCKETS, Buckets, Few, MAX_FEW, SHUFFLED_BYTES};
pub(crate) use gate::{Edges, Gate};
pub(crate) use hashed::{Hashed, Probe, Stride};
pub use kernel::Kernel;
pub(crate) use kernel::Supported;
pub(crate) use survivors::{MAX_BLOCK, Survivors};

use crate::engine::text::Padded;
use hashed::Slots;
use survivors::GROUP;

/// The test that a block's positions must pass.
#[derive(Clone, Copy)]
pub(crate) enum Test<'a> {
    Hashed(Slots<'a>),
    /// The first `bytes` bytes of the words in `buckets`. Only vector kernels have this test; the
    /// portable one passes everything.
    #[cfg_attr(not(target_arch = "x86_64"), allow(dead_code))]
    Shuffled {
        few: &'a Few,
        bytes: usize,
        buckets: Buckets,
    },
}

/// Calls `$function::<.., STRIDE, QUADS>` with the constants that fit a probe.
macro_rules! for_probe {
    ($probe:expr, $function:ident $(<$vector:ty>)? ($($argument:expr),*)) => {{
        macro_rules! with_stride {
            ($stride:literal) => {
                match $probe.key_bytes.div_ceil(4) {
                    1 => $function::<$($vector,)? $stride, 1>($($argument),*),
                    2 => $function::<$($vector,)? $stride, 2>($($argument),*),
                    3 => $function::<$($vector,)? $stride, 3>($($argument),*),
                    _ => $function::<$($vector,)? $stride, 4>($($argument),*),
                }
            };
        }
        match $probe.stride {
            $crate::engine::filter::Stride::One => with_stride!(1),
            $crate::engine::filter::Stride::Two => with_stride!(2),
            $crate::engine::filter::Stride::Four => with_stride!(4),
        }
    }};
}
#[cfg(target_arch = "x86_64")]
use for_probe;

impl Supported {
    /// Leaves in `survivors` those of the first `starts` positions of `text` that pass `test`.
    #[inline]
    pub(crate) fn filter(self, test: Test<'_>, text: Padded<'_>, starts: usize, survivors: &mut Survivors) {
        assert!(starts <= text.len().min(MAX_BLOCK));
        #[cfg(target_arch = "x86_64")]
        if x86::filter(self, test, text, starts, survivors) {
            return;
        }
        match test {
            Test::Hashed(slots) => for_probe!(slots.probe, portable(slots, text, starts, survivors)),
            Test::Shuffled { .. } => survivors.collect(text, starts, |_| u64::MAX),
        }
    }
}

fn portable<const STRIDE: usize, const QUADS: usize>(
    slots: Slots<'_>,
    text: Padded<'_>,
    starts: usize,
    survivors: &mut Survivors,
) {
    survivors.collect(text, starts, |window| {
        // A probe stands for its own position and the `STRIDE - 1` before it.
        let passed = (0..GROUP / STRIDE).rev().fold(0, |passed, probe| {
            let key =
                u128::from_le_bytes(*window[probe * STRIDE + STRIDE - 1..].first_chunk().expect("a key"));
            passed << STRIDE | u64::from(slots.has(slots.locate::<QUADS>([key as u64, (key >> 64) as u64])))
        });
        passed * ((1 << STRIDE) - 1)
    });
}
