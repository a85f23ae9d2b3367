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
//! With `default-features = false` the crate holds nothing of the command line or the server.

// Each module depends only on those before it.
mod error;
mod memory;
mod text;

mod words;

mod automaton;
mod filter;
mod table;

mod index;

mod search;

mod dictionary;

#[cfg(feature = "cli")]
mod input;
#[cfg(feature = "cli")]
mod pipeline;

#[cfg(feature = "cli")]
mod stream;

#[cfg(feature = "cli")]
mod contest;
#[cfg(feature = "cli")]
mod scan;
#[cfg(all(feature = "server", unix))]
mod server;

#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;

pub use dictionary::{Builder, Dictionary, Match, MatchIter, MatchKind, Matches, Scanner, Update, WordIter};
pub use error::Error;
pub use filter::Kernel;
pub use index::Engine;
