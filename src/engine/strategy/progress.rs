//! What every route of a search keeps up to date.

use super::budget::Budget;
use super::density::{self, Density};
use super::query::Query;
use super::seen::Seen;
use crate::engine::prefilter::{GROUP, MAX_BLOCK};

/// The first block is short, so that common words are known early and a query that stops has done little.
pub(super) const FIRST_BLOCK: usize = 512;
/// Blocks grow until about this many positions pass the filter: enough to overlap cache misses, and
/// few enough for the lists and prefetched lines to stay in the cache.
const CANDIDATES_PER_BLOCK: usize = 768;

#[derive(Default)]
pub(super) struct Progress {
    pub(super) budget: Budget,
    /// Used only by a query for the first occurrence of each word.
    pub(super) seen: Seen,
    pub(super) density: Density,
}

impl Progress {
    /// Starts a search.
    #[inline(always)]
    pub(super) fn begin(&mut self, query: &Query<'_>, reach: usize) {
        self.budget.begin(query.index.settings.engine, reach);
        let stays_dense =
            self.density == Density::Found(query.index.id) && reach <= FIRST_BLOCK && density::suits(query);
        if !stays_dense {
            self.density = Density::Watched;
        }
    }

    /// Takes note of a block of `positions` that had this many `matches`.
    #[inline(always)]
    pub(super) fn note_block(&mut self, query: &Query<'_>, positions: usize, matches: usize) {
        let is_due = density::is_dense(positions, matches)
            && self.density == Density::Watched
            && density::suits(query);
        if is_due {
            self.density = Density::Found(query.index.id);
        }
    }

    /// Whether the routes are to leave the text to the DFA.
    #[inline(always)]
    pub(super) fn is_dense(&self) -> bool {
        matches!(self.density, Density::Found(_))
    }
}

/// The length of the block after one of `len` positions.
#[inline]
pub(super) fn next_block_len(len: usize, candidates: usize) -> usize {
    (len * CANDIDATES_PER_BLOCK / candidates.max(1)).clamp(FIRST_BLOCK, MAX_BLOCK).next_multiple_of(GROUP)
}
