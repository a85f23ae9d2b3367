//! The matcher itself.

pub(crate) mod automaton;
pub(crate) mod filter;
pub(crate) mod index;
pub(crate) mod memory;
pub(crate) mod search;
mod shared;
pub(crate) mod table;
pub(crate) mod text;
pub(crate) mod words;

pub use filter::Kernel;
pub use index::Engine;

pub(crate) use filter::Supported;
pub(crate) use index::{Bookmark, KeptRecords, Outcome, Settings, Snapshot, View};
pub(crate) use search::{Found, Search, Want};
pub(crate) use shared::{Shared, Turn};
pub(crate) use text::{Boundary, Converted, Cursor, Form, Level, Mode, OffsetMap, incomplete_tail};
pub(crate) use words::{Action, MAX_WORD_BYTES, Pending, Records, WordId, check_length};
