//! The words: their records, their versions, and the updates that wait.

mod census;
mod change;
mod pending;
mod records;
mod version;

pub(crate) use census::{Census, LONG};
pub(crate) use change::{Action, Change, MAX_WORD_BYTES, check_length};
pub(crate) use pending::Pending;
pub(crate) use records::{MAX_UNITS, Records, UNIT, Words};
pub(crate) use version::{Version, WordId};
