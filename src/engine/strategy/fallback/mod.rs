//! What happens where the table runs over its budget: an automaton of the words that make the text hard
//! takes over, unless finishing on the table is cheaper than building one.

mod build_or_raise;
mod candidate_words;
mod nfa;

pub(super) use build_or_raise::Fallback;
