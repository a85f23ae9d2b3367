//! Generations: each holds a dictionary's words, table and filters between two rebuilds.
//!
//! When one is full, mostly dead or ill suited to its words, the [`Writer`] builds the next, and queries
//! that hold a [`Snapshot`] of the old one finish undisturbed.

mod generation;
mod heads;
mod kept;
mod levels;
mod passes;
mod plan;
mod policy;
mod sample;
mod settings;
#[cfg(test)]
mod tests;
mod view;
mod writer;

pub(crate) use generation::{Band, GenerationId, Index, Outline, Pass, Upkeep};
pub(crate) use kept::KeptRecords;
pub(crate) use policy::Waste;
pub use settings::Engine;
pub(crate) use settings::{Settings, Traffic};
pub(crate) use view::{Bookmark, Snapshot, View};
pub(crate) use writer::{Outcome, Writer};
