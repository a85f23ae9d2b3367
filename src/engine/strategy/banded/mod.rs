//! The banded scan, for long or random words and for the stream: filter and verify, as in Rabin-Karp.
//!
//! The words are cut into bands by their lengths. Each band's prefilter passes over the text, and its candidates
//! walk that band's trie.

mod blocks;
mod filtering;
mod pack;
mod recent_keys;
mod walk;

pub(super) use blocks::BandedScan;
pub(crate) use pack::Pack;
