//! The library: options, updates and queries. One writer at a time, and readers that never wait for it.

mod allowed_spans;
mod batch;
mod builder;
mod find;
mod handle;
mod lists;
mod matches;
mod offsets;
mod options;
mod piece;
mod post_filter;
mod prefixes;
mod query;
mod rewrite;
mod rules;
mod scanner;
mod select;
mod snapshot;
mod span;
#[cfg(test)]
mod tests;
mod update;
mod window;
mod word_iter;

#[cfg(all(feature = "server", unix))]
mod entries;
#[cfg(feature = "cli")]
mod programs;
#[cfg(all(feature = "server", unix))]
mod staged;

pub use builder::Builder;
pub use handle::Dictionary;
pub use matches::{Match, MatchIter, MatchKind, Matches};
pub use offsets::{Offsets, Unit};
pub use options::{Fold, OptionError, OptionInfo, OptionKind, Options};
pub use scanner::Scanner;
pub use snapshot::Snapshot;
pub use update::Update;
pub use word_iter::WordIter;

#[cfg(feature = "lists")]
pub(crate) use crate::engine::{MAX_WORD_BYTES, check_length, incomplete_tail};
#[cfg(all(feature = "server", unix))]
pub(crate) use {
    batch::{Action, List},
    entries::Bookmark,
};
#[cfg(feature = "cli")]
pub(crate) use {programs::drop_overlaps, span::Span};
