//! The hash probe, for words as people write them: a hash table of whole words, asked for each start and length.
//!
//! Prefilters find the starts and the length filter names the lengths, so most starts take no probe or one.

mod block;
mod blocks;
mod interleaved;
mod prober;
mod probing;
mod repeats;
mod short;
mod staged;
mod starts;

pub(super) use blocks::HashProbe;
