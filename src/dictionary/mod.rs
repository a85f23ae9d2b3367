//! The library: options, updates and queries. One writer at a time, and readers that never wait for it.

mod batch;
mod builder;
mod cover;
mod find;
mod handle;
mod lists;
mod matches;
mod offsets;
mod piece;
mod prefixes;
mod query;
mod rewrite;
mod rules;
mod scanner;
mod screen;
mod select;
mod snapshot;
mod span;
#[cfg(test)]
mod tests;
mod update;
mod window;
mod word_iter;

#[allow(dead_code, reason = "only the programs use it, and they are optional")]
mod programs;
#[allow(dead_code, reason = "only the server uses it, and it is optional")]
mod staged;

pub use builder::Builder;
pub use handle::Dictionary;
pub use matches::{Match, MatchIter, MatchKind, Matches};
pub use offsets::{Offsets, Unit};
pub use scanner::Scanner;
pub use snapshot::Snapshot;
pub use update::Update;
pub use word_iter::WordIter;

#[allow(unused_imports, reason = "only the programs use these, and they are optional")]
pub(crate) use {
    crate::engine::{MAX_WORD_BYTES, check_length, incomplete_tail},
    batch::{Action, List},
    programs::{Bookmark, Entry, Overlap, drop_overlaps},
    span::Span,
    staged::{Applied, Reserved, Staged},
};
