//! Answers one query. [`Strategies::search`](choice::Strategies::search) shows the whole choice.
//!
//! A generation is planned for one of two strategies on the table: `probe`, a hash probe of whole words, or
//! `banded`, a scan for each band of lengths. Either may hand the text to `dense`, a DFA for small dictionaries
//! that match nearly everywhere, or to `fallback`, the Aho-Corasick automaton that keeps the worst case linear.

mod banded;
mod budget;
mod choice;
#[cfg(test)]
mod cliff_tests;
#[cfg(test)]
mod cost_tests;
mod dense;
mod fallback;
#[cfg(test)]
#[path = "../../../tests/model/long_form.rs"]
mod long_form;
#[cfg(test)]
mod path_tests;
mod probe;
mod progress;
mod query;
mod rejection;
mod scratch_vec;
mod searcher;
mod seen;
#[cfg(test)]
mod tests;

pub(crate) use banded::Pack;
pub(crate) use query::{Found, SearchMode};
pub(crate) use searcher::Searcher;
