//! What every route of a search keeps up to date.

use super::meter::Meter;
use super::seen::Seen;
use crate::engine::filter::{GROUP, MAX_BLOCK};

/// The first block is short, so that common words are known early and a query that stops has done little.
pub(super) const FIRST_BLOCK: usize = 512;
/// Blocks grow until about this many positions pass the filter: enough to overlap cache misses, and
/// few enough for the lists and prefetched lines to stay in the cache.
const SURVIVORS_PER_BLOCK: usize = 768;

#[derive(Default)]
pub(super) struct Progress {
    pub(super) meter: Meter,
    /// Used only by a query for the first occurrence of each word.
    pub(super) seen: Seen,
}

/// The length of the block after one of `len` positions.
#[inline]
pub(super) fn next_block_len(len: usize, survivors: usize) -> usize {
    (len * SURVIVORS_PER_BLOCK / survivors.max(1)).clamp(FIRST_BLOCK, MAX_BLOCK).next_multiple_of(GROUP)
}
