//! The route for words as people write them. One pass finds where they can start, the length filter says
//! how long they can be, and each length is one probe of the table.

mod block;
mod blocks;
mod interleaved;
mod prober;
mod probing;
mod short;
mod staged;
mod starts;

pub(super) use blocks::HashProbe;
