//! Reads word lists in the forms in which they are published.
//!
//! A list may be compressed with gzip, zstd, xz or bzip2, may have any line ends, and may be UTF-16. One
//! that looks wrongly read gives a [`Warning`] that names the option to use.
//!
//! ```
//! use wordsieve::Dictionary;
//! use wordsieve::lists::{Column, ListOptions, WordList};
//!
//! let mut options = ListOptions::default();
//! options.word_column = Some(Column::Name("name"));
//! options.label_column = Some(Column::Name("country"));
//!
//! let mut list = WordList::new();
//! list.read("cities", "id,name,country\n1,Paris,FR\n".as_bytes(), &options)?;
//! assert!(list.take_warnings().is_empty());
//! assert_eq!(list.label(0), Some(&b"FR"[..]));
//! assert!(Dictionary::from_iter(list.iter()).is_match("to Paris"));
//! # Ok::<(), wordsieve::lists::Error>(())
//! ```

#![cfg_attr(
    not(feature = "cli"),
    allow(dead_code, reason = "the program reads its texts with this code too")
)]

mod block_lists;
mod diagnostics;
mod error;
mod escapes;
mod json;
mod labels;
mod lines;
mod options;
pub(crate) mod quoting;
mod refang;
pub(crate) mod remedy;
mod table;
pub(crate) mod text;
mod warning;
mod word_list;

pub use error::{Error, ErrorKind};
#[cfg(feature = "cli")]
pub(crate) use lines::LineNumber;
pub use options::{Column, Encoding, Format, ListOptions};
pub use warning::{Warning, WarningKind};
pub use word_list::WordList;
