//! The words: their records, their versions, and the updates that wait.

mod change;
mod histogram;
mod pending;
mod records;
mod version;

pub(crate) use change::{Action, Change, MAX_WORD_BYTES, check_length};
pub(crate) use histogram::{Histogram, LONG};
pub(crate) use pending::Pending;
pub(crate) use records::{MAX_UNITS, Records, UNIT, Words};
pub(crate) use version::{Version, WordId};
