//! The matcher itself. It knows no cargo feature and no program, and this file lists all that others may
//! use of it. Each module depends only on those before it.

mod sync;

mod memory;

mod text;

mod words;

mod table;

mod filter;

mod automaton;

mod index;

mod search;

mod batch;
mod inspect;
mod shared;

#[cfg(all(test, loom))]
mod publication_tests;

pub use filter::Kernel;
pub use index::Engine;

// For a dictionary: words that threads share, and searches of them.
pub(crate) use filter::Supported;
pub(crate) use index::{Bookmark, KeptRecords, Outcome, Settings, Snapshot, View};
pub(crate) use search::{Found, SearchMode, Searcher};
pub(crate) use shared::{Shared, WriteGuard};
pub(crate) use text::{Boundary, PADDING, Padded, char_before, first_char, incomplete_tail, is_mark};
pub(crate) use words::{Action, MAX_WORD_BYTES, Pending, Records, WordId, check_length};

/// For a stream: many queries at once, each at its own version, over a lazy pending buffer.
pub(crate) mod batches {
    pub(crate) use super::batch::{History, LazyWords, Ticket};
    pub(crate) use super::memory::Zeroed;
    pub(crate) use super::search::Pack;
    pub(crate) use super::text::{PADDING, Padded};
    pub(crate) use super::words::Version;
}

/// For showing how a few words are held.
pub(crate) mod inspection {
    pub(crate) use super::inspect::{Inspection, NodeCopy, StateName, TableCopy};
}
