//! The Aho-Corasick automaton: a trie with failure links and output links, linear on every text.

mod build;
mod dfa;
mod tiers;
mod trie;

pub(crate) use dfa::{Dfa, DfaOutput, DfaState, OutputList};
pub(crate) use tiers::{BUILD_STEPS_PER_BYTE, BuildRequest, Tier, TierSet, Tiers};
pub(crate) use trie::{Automaton, Direction, NodeId, Output, OutputId, Symbol};
