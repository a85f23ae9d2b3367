//! What every strategy keeps up to date during a query: its budget, and the words that it has reported.

use std::ops::{ControlFlow, Range};

use super::budget::Budget;
use super::query::{Found, Outcome, Query, SearchMode, Sink};
use super::seen::Seen;
use crate::engine::index::Layout;
use crate::engine::plan::tuning::{
    CANDIDATES_PER_BLOCK, DENSE_FROM, FEWEST_DENSE_MATCHES, FIRST_BLOCK, LONG_SKIP, LONGEST_DFA_WORD,
    MOST_DFA_WORD_BYTES,
};
use crate::engine::plan::{Engine, Path};
use crate::engine::prefilter::{GROUP, MAX_BLOCK};
use crate::engine::words::UNIT;

#[derive(Default)]
pub(super) struct Progress {
    pub(super) budget: Budget,
    /// Used only by a query for distinct words.
    pub(super) seen: Seen,
    /// The DFA has turned this text down, and is not asked again.
    pub(super) has_no_dfa: bool,
}

/// How a strategy on the table goes on after a block.
pub(super) enum Next {
    /// After a long skip the next block should be short, since the text may have nothing more for long.
    Block {
        at: usize,
        is_after_skip: bool,
    },
    Stop(Outcome),
}

impl Progress {
    /// Starts a search.
    #[inline(always)]
    pub(super) fn begin(&mut self, query: &Query<'_>, starts: &Range<usize>) {
        let readable = (query.text.len() - starts.start).min(starts.len() + query.longest);
        self.budget.begin(query.index.settings.engine, readable);
        self.has_no_dfa = false;
    }

    /// Moves to the front the matches that are no repeats to this query. Returns their number.
    #[inline(always)]
    pub(super) fn drop_repeats(&mut self, query: &Query<'_>, found: &mut [Found]) -> usize {
        if query.mode == SearchMode::Distinct {
            self.seen.keep_new(found, |found| found.word)
        } else {
            found.len()
        }
    }

    /// Hands `sink` what was `found` in `block`, which had this many `matches` with the repeats. The search ends
    /// at `end`.
    #[inline(always)]
    pub(super) fn finish_block(
        &self,
        query: &Query<'_>,
        block: Range<usize>,
        end: usize,
        (found, matches): (&[Found], usize),
        sink: &mut Sink<'_>,
    ) -> ControlFlow<(), Next> {
        let at = query.deliver(found, block.end, sink)?;
        let is_dense = matches >= FEWEST_DENSE_MATCHES && DENSE_FROM * matches >= block.len();
        if is_dense && !self.has_no_dfa && suits_dfa(query) {
            return ControlFlow::Continue(Next::Stop(Outcome::Dense { from: at }));
        }
        let next = if at < end { query.index.required_bytes.skip(query.text.bytes(), at..end) } else { end };
        ControlFlow::Continue(if next < end {
            Next::Block { at: next, is_after_skip: next - at >= LONG_SKIP }
        } else {
            Next::Stop(Outcome::Done)
        })
    }
}

/// Whether a DFA may be the better way for this query, if its text is dense with matches.
#[inline]
pub(super) fn suits_dfa(query: &Query<'_>) -> bool {
    let settings = &query.index.settings;
    // The banded scan drops a word's repeats before they cost anything.
    let drops_repeats =
        query.mode == SearchMode::Distinct && matches!(query.index.layout, Layout::BandedScan);
    let is_small =
        query.version.end.index() * UNIT <= MOST_DFA_WORD_BYTES && query.longest <= LONGEST_DFA_WORD;
    settings.engine == Engine::Auto
        && !settings.boundary.is_whole_words()
        && Path::DenseDfa.is_taken(is_small && query.mode != SearchMode::Any && !drops_repeats)
}

/// The length of the block after one of `len` positions.
#[inline]
pub(super) fn next_block_len(len: usize, candidates: usize) -> usize {
    (len * CANDIDATES_PER_BLOCK / candidates.max(1)).clamp(FIRST_BLOCK, MAX_BLOCK).next_multiple_of(GROUP)
}
