//! A multi-pattern matcher for dictionaries that change.
//!
//! A [`Dictionary`] finds its words in texts. Words are added and deleted at any time, from any thread,
//! at a cost that follows the word and not the dictionary.
//!
//! ```
//! use wordsieve::{Dictionary, MatchKind};
//!
//! let dictionary = Dictionary::builder().ignore_case(true).whole_words(true).build();
//! dictionary.add_with_value("new york", 1)?;
//! dictionary.add_with_value("york", 2)?;
//!
//! let text = "From York to New York";
//! let matches = dictionary.find(MatchKind::Longest, text);
//! let found: Vec<_> = matches.iter().map(|m| (&text[m.range()], m.value())).collect();
//! assert_eq!(found, [("York", 2), ("New York", 1)]);
//!
//! dictionary.delete("york");
//! assert_eq!(dictionary.replace(text, |_| "NYC"), b"From York to NYC");
//! # Ok::<(), wordsieve::Error>(())
//! ```
//!
//! [`Builder`] has the ways to match, [`WordMap`] holds values of any type, and a [`Rewriter`] masks a text
//! while it arrives. A query or an update can start a short-lived thread, which rebuilds the table in the
//! background.
//!
//! With `default-features = false` the crate holds nothing of the command line or the server.

// Each module depends only on those before it.
mod kernel;

mod error;

#[cfg_attr(not(feature = "cli"), allow(dead_code, unused_imports, reason = "some is for the program"))]
mod engine;

mod normalize;

mod dictionary;

#[cfg(feature = "lists")]
pub mod lists;

#[cfg(feature = "cli")]
mod program;

pub use dictionary::{
    Builder, Dictionary, FindIter, Fold, Match, MatchIter, MatchKind, Matches, Offsets, OptionError,
    OptionInfo, OptionKind, Options, OwnedMatch, Part, ReaderMatches, Rewriter, Scanner, Snapshot, Splitter,
    Unit, Update, WordIter, WordMap,
};
pub use engine::Engine;
pub use error::Error;
pub use kernel::Kernel;
#[cfg(feature = "cli")]
#[doc(hidden)]
pub use program::cli;
#[cfg(all(fuzzing, feature = "server", unix))]
#[doc(hidden)]
pub use program::fuzzing;

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct ReadmeExamples;
