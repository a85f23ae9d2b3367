//! The matcher itself.

pub(crate) mod automaton;
pub(crate) mod filter;
pub(crate) mod index;
pub(crate) mod memory;
pub(crate) mod search;
pub(crate) mod table;
pub(crate) mod text;
pub(crate) mod words;
