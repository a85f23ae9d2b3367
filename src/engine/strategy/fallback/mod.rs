//! The fallback. Where the table runs over its budget, an Aho-Corasick automaton of the words that can match
//! there takes over, unless finishing on the table is cheaper than building one.

mod build_or_raise;
mod candidate_words;
mod nfa;

pub(super) use build_or_raise::Fallback;
