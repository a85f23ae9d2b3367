//! The matcher itself. It knows no cargo feature and no program, and this file lists all that others may
//! use of it. Each module depends only on those before it.

mod sync;

mod memory;

mod text;

mod words;

mod table;

mod prefilter;

mod automaton;

mod plan;

mod index;

mod strategy;

mod batch;
mod inspect;
mod shared;

#[cfg(all(test, loom))]
mod publication_tests;

pub use plan::Engine;

// For a dictionary: words that threads share, and searches of them.
pub(crate) use index::{Bookmark, KeptRecords, Outcome, PlanSummary, Snapshot, View};
pub(crate) use plan::Settings;
pub(crate) use prefilter::Supported;
pub(crate) use shared::{Shared, WriteGuard};
pub(crate) use strategy::{Found, SearchMode, Searcher};
pub(crate) use text::{Boundary, PADDING, Padded, char_before, first_char, incomplete_tail, is_mark};
pub(crate) use words::{Action, MAX_WORD_BYTES, Pending, Records, WordId, check_length};

/// For a stream: many queries at once, each at its own version, over a lazy pending buffer.
pub(crate) mod batches {
    pub(crate) use super::batch::{BatchSearcher, History, LazyWords, Ticket};
    pub(crate) use super::memory::Zeroed;
    pub(crate) use super::prefilter::Supported;
    pub(crate) use super::strategy::{Found, Pack};
    pub(crate) use super::text::{PADDING, Padded};
    pub(crate) use super::words::{Action, Version, WordId, check_length};
}

/// For showing how a few words are held.
pub(crate) mod inspection {
    pub(crate) use super::inspect::{Inspection, NodeCopy, StateName, TableCopy};
}
