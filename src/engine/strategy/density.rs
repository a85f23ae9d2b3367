//! When a text is crowded enough, and its words are few enough, for a DFA to take over.

use super::query::{Query, SearchMode};
use crate::engine::index::GenerationId;
use crate::engine::plan::Engine;
use crate::engine::words::UNIT;

/// The DFA takes over at one match in this many positions, and hands back at half as many.
const DENSE: usize = 6;
/// Fewer matches than this say nothing of a text.
const FEWEST_MATCHES: usize = 6;
/// The most storage, of live and deleted words, and the longest word that are worth a try.
const MOST_BYTES: usize = 64 << 10;
const LONGEST_WORD: usize = 64;

/// Where a search stands with the DFA for crowded texts.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum Density {
    #[default]
    Watched,
    /// The DFA is to go on. That holds for a short next text on these words too.
    Found(GenerationId),
    /// There is no DFA for this text.
    Ignored,
}

/// Whether the DFA is to go on, after `positions` that had this many `matches`.
#[inline(always)]
pub(super) fn is_still_dense(positions: usize, matches: usize) -> bool {
    2 * DENSE * matches >= positions
}

/// Whether the matches of a block of `positions` are enough for a DFA to take over.
#[inline(always)]
pub(super) fn is_dense(positions: usize, matches: usize) -> bool {
    matches >= FEWEST_MATCHES && DENSE * matches >= positions
}

/// Whether a DFA may be the better way for this query, if its text is crowded.
#[inline]
pub(super) fn suits(query: &Query<'_>) -> bool {
    let settings = &query.index.settings;
    // The sweep drops a word's repeats before they cost anything.
    let drops_repeats = query.mode == SearchMode::Distinct && query.index.filters.is_none();
    query.version.end.index() * UNIT <= MOST_BYTES
        && query.longest <= LONGEST_WORD
        && settings.engine == Engine::Auto
        && !settings.boundary.is_whole_words()
        && query.mode != SearchMode::Any
        && !drops_repeats
}
