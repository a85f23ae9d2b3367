//! Answers one query: on the table while it keeps to its budget, and on the automaton where it does not.
//!
//! A generation is planned for one of two routes to the table: `lookup` for words as people write them,
//! and `sweep` for long or random ones. Both hand a text that is `crowded` with few words to a DFA.

#[cfg(test)]
mod cost_tests;
mod crowded;
mod crowding;
mod hard;
mod keep;
mod lookup;
mod meter;
mod progress;
mod query;
mod searcher;
mod seen;
mod sweep;
#[cfg(test)]
mod tests;

pub(crate) use query::{Found, SearchMode};
pub(crate) use searcher::Searcher;
pub(crate) use sweep::Pack;
