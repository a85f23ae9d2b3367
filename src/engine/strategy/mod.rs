//! Answers one query: on the table while it keeps to its budget, and on the automaton where it does not.
//!
//! A generation is planned for one of two routes to the table: `probe` for words as people write them,
//! and `banded` for long or random ones. Both hand a text that is `dense` with few words to a DFA.

mod banded;
mod budget;
mod compact;
#[cfg(test)]
mod cost_tests;
mod dense;
mod density;
mod fallback;
mod probe;
mod progress;
mod query;
mod scratch_vec;
mod searcher;
mod seen;
#[cfg(test)]
mod tests;

pub(crate) use banded::Pack;
pub(crate) use query::{Found, SearchMode};
pub(crate) use searcher::Searcher;
