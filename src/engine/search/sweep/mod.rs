//! The route for long or random words: each band's filter passes over the text, and its survivors walk
//! that band of the table.

mod blocks;
mod pack;
mod recent;
mod short;
mod sieve;
mod walk;

pub(super) use blocks::Sweep;
pub(crate) use pack::Pack;
pub(super) use sieve::test_for;
