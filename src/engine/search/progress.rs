//! What every route of a search keeps up to date.

use super::crowding::{self, Crowding};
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

impl Progress {
    /// Starts a search.
    #[inline(always)]
    pub(super) fn begin(&mut self, query: &Query<'_>, reach: usize) {
        self.meter.begin(query.index.settings.engine, reach);
        let stays_crowded = self.crowding == Crowding::Found(query.index.id)
            && reach <= FIRST_BLOCK
            && crowding::suits(query);
        if !stays_crowded {
            self.crowding = Crowding::Watched;
        }
    }

    /// Takes note of a block of `positions` that had this many `matches`.
    #[inline(always)]
    pub(super) fn note_block(&mut self, query: &Query<'_>, positions: usize, matches: usize) {
        let is_due = crowding::is_crowded(positions, matches)
            && self.crowding == Crowding::Watched
            && crowding::suits(query);
        if is_due {
            self.crowding = Crowding::Found(query.index.id);
        }
    }

    /// Whether the routes are to leave the text to the DFA.
    #[inline(always)]
    pub(super) fn is_crowded(&self) -> bool {
        matches!(self.crowding, Crowding::Found(_))
    }
}

/// The length of the block after one of `len` positions.
#[inline]
pub(super) fn next_block_len(len: usize, survivors: usize) -> usize {
    (len * SURVIVORS_PER_BLOCK / survivors.max(1)).clamp(FIRST_BLOCK, MAX_BLOCK).next_multiple_of(GROUP)
}
