//! What stays the same across generations.

use crate::engine::prefilter::Supported;
use crate::engine::text::Boundary;

/// Which path answers queries. All three give the same matches.
///
/// ```
/// use wordsieve::{Dictionary, Engine};
///
/// let dictionary = Dictionary::builder().engine(Engine::Automaton).build();
/// dictionary.add("cent")?;
/// assert!(dictionary.is_match("vincent"));
/// # Ok::<(), wordsieve::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Engine {
    /// The table, and the automaton for a query that passes its work budget.
    #[default]
    Auto,
    /// The table alone, which is quadratic on words that overlap themselves.
    Table,
    /// The Aho-Corasick automaton alone, which is linear but slower on ordinary input.
    Automaton,
}

/// What the queries will be like, which the words cannot tell.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Traffic {
    /// One call for each text, of any length and for any kind of match.
    #[default]
    Calls,
    /// Many texts at once, each asking for its distinct words.
    Batches,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Settings {
    pub(crate) cpu: Supported,
    pub(crate) engine: Engine,
    pub(crate) boundary: Boundary,
    pub(crate) traffic: Traffic,
}
