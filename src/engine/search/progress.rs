//! What every route of a search keeps up to date.

use super::crowded;
use super::meter::Meter;
use super::query::Query;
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
    pub(super) crowding: Crowding,
}

/// Where a search stands with the DFA for crowded texts.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum Crowding {
    #[default]
    Watched,
    /// The route has stopped, for the DFA to go on.
    Found,
    /// There is no DFA for this text.
    Ignored,
}

impl Progress {
    /// Whether the route is to stop, after a block of `positions` that had this many `matches`.
    #[inline(always)]
    pub(super) fn hands_over(&mut self, query: &Query<'_>, positions: usize, matches: usize) -> bool {
        let is_due = crowded::suits(query, positions, matches) && self.crowding == Crowding::Watched;
        if is_due {
            self.crowding = Crowding::Found;
        }
        is_due
    }
}

/// The length of the block after one of `len` positions.
#[inline]
pub(super) fn next_block_len(len: usize, survivors: usize) -> usize {
    (len * SURVIVORS_PER_BLOCK / survivors.max(1)).clamp(FIRST_BLOCK, MAX_BLOCK).next_multiple_of(GROUP)
}
