//! The flat transition table: states by 26 letters.
//!
//! It is a Patricia trie below a hashed root. A state exists only where words branch or one ends inside another; it says which digit to read next
//! and skips the rest. A walk therefore proposes words, and a comparison with the text confirms them.
//!
//! One writer changes cells while readers walk. It fills a new row first and links it in with one
//! release store, so every word that a reader's version holds stays reachable at every moment.

mod digit;
mod init;
mod insert;
mod rows;
mod state;

pub(crate) use digit::COLUMNS;
pub(crate) use init::{Column, InitRow, InitState};
pub(crate) use rows::{Rows, Table};
pub(crate) use state::{RowId, State};
