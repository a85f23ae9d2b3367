//! Generations: each holds a dictionary's words, table and filters between two rebuilds.
//!
//! When one is full, mostly dead or ill suited to its words, the [`Writer`] builds the next, and queries
//! that hold a [`Snapshot`] of the old one finish undisturbed.

mod filters;
mod generation;
mod policy;
mod rebuild;
mod sharded;
mod summary;
#[cfg(test)]
mod tests;
mod view;
mod writer;

pub(crate) use filters::{Layout, ProbeFilters, ScanPass};
pub(crate) use generation::{Band, GenerationId, Index, Rebuilder};
pub(crate) use policy::Waste;
#[cfg(test)]
pub(super) use rebuild::COPIED_UNITS;
pub(crate) use rebuild::Rebuild;
pub(crate) use sharded::KeptRecords;
pub(crate) use summary::PlanSummary;
pub(crate) use view::{Bookmark, Snapshot, View};
pub(crate) use writer::{Outcome, Writer};
