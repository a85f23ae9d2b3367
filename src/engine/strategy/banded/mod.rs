//! The route for long or random words: each band's filter passes over the text, and its survivors walk
//! that band of the table.

mod blocks;
mod filtering;
mod pack;
mod recent_keys;
mod short_keys;
mod walk;

pub(super) use blocks::BandedScan;
pub(crate) use pack::Pack;
