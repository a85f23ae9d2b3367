//! What happens where the table runs over its budget: an automaton of the words that make the text hard
//! takes over, unless finishing on the table is cheaper than building one.

mod candidate_words;
mod choice;
mod nfa;

pub(super) use choice::Fallback;
