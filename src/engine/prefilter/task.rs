//! What the kernels are asked to do.

use super::bloom::BloomView;
use super::candidates::GROUP;
use super::rare_bytes::RareBytes;
use super::teddy::{Buckets, Teddy};

/// The test that a block's positions must pass. The portable kernel has only the Bloom filter, and lets
/// everything pass the others.
#[derive(Clone, Copy)]
pub(crate) enum Prefilter<'a> {
    Bloom(BloomView<'a>),
    /// The words in `buckets`, with all banks merged into `banks`.
    Teddy {
        teddy: &'a Teddy,
        banks: usize,
        buckets: Buckets,
    },
    RareBytes(RareBytes),
}

/// A set of bytes, as two tables for shuffles. The first has bytes below 128. In both, the low nibble
/// chooses a byte and the next three bits choose a bit of it.
pub(crate) type SetTables = [[u64; 2]; 2];

/// A bit for each byte of a group.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Classified {
    /// The byte is in each of three sets.
    pub(super) members: [u64; 3],
    /// Its top bit is set: it is not ASCII.
    pub(super) top: u64,
    /// Its second bit is set: with the top one, it starts a UTF-8 character.
    pub(super) second: u64,
}

/// An instruction set that this CPU has.
pub(crate) trait Simd: Copy {
    fn classify(self, sets: &[SetTables; 3], group: &[u8; GROUP]) -> Classified;
}

/// Code that is compiled once for each instruction set. Mark `run` and its hot callees `inline(always)`,
/// so that its integer code gets the newer bit instructions too.
pub(crate) trait SimdTask {
    type Output;

    fn run(self, simd: impl Simd) -> Self::Output;
}
