//! The library: options, updates and queries. One writer at a time, and readers that never wait for it.
//!
//! A query goes from `find` to `query`, which hands a plain text straight to the engine. Any other goes on
//! through `window`, `selector` and `post_filter`. An update goes from `update` through `keys` and `batch` to
//! `lists`.

// How words are matched.
mod builder;
mod edges;
mod options;
mod rules;
mod variant;

// The words, and their updates.
mod batch;
mod bulk;
mod handle;
mod keys;
mod list;
mod lists;
mod snapshot;
mod update;
mod word_iter;
mod word_map;

// Queries, and what they return.
mod find;
mod find_at;
mod find_iter;
mod matches;
mod offsets;
mod owned_match;
mod rewrite;
mod scanner;

// The way from a query to the engine.
mod piece;
mod post_filter;
mod query;
mod read_view;
mod selector;
mod span;
mod window;
mod window_pool;

// For the programs.
#[cfg(all(feature = "server", unix))]
mod entries;
#[cfg(feature = "cli")]
mod programs;
#[cfg(all(feature = "server", unix))]
mod staged;

#[cfg(test)]
mod tests;

pub use builder::Builder;
pub use find_iter::{FindIter, ReaderMatches};
pub use handle::Dictionary;
pub use matches::{Match, MatchIter, MatchKind, Matches};
pub use offsets::{Offsets, Unit};
pub use options::{Fold, OptionError, OptionInfo, OptionKind, Options};
pub use owned_match::OwnedMatch;
pub use rewrite::{Part, Rewriter, Splitter};
pub use scanner::Scanner;
pub use snapshot::Snapshot;
pub use update::Update;
pub use word_iter::WordIter;
pub use word_map::WordMap;

#[cfg(feature = "lists")]
pub(crate) use crate::engine::{MAX_WORD_BYTES, check_length, incomplete_tail};
#[cfg(all(feature = "server", unix))]
pub(crate) use {
    batch::{Action, List},
    entries::Bookmark,
};
#[cfg(feature = "cli")]
pub(crate) use {programs::drop_overlaps, rewrite::Splice, span::Span};
