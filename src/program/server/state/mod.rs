//! The dictionaries of a server at one moment, and the way from one moment to the next.
//!
//! A [`Draft`] turns clients' updates into the changes that they amount to. A store keeps changes, and
//! [`apply`] makes them visible, whichever server they came from.

mod apply;
mod budget;
mod catalog;
mod change;
mod dictionary;
mod draft;
mod entries;
mod headroom;
mod journal;
mod loader;
mod name;
mod options;
mod search_cost;
mod strings;
mod update;

pub(super) use apply::apply;
pub(super) use budget::Capacity;
pub(crate) use catalog::Catalog;
pub(super) use change::Change;
#[cfg(feature = "postgres")]
pub(super) use change::Edit;
pub(super) use dictionary::{DictionaryId, DictionaryState, Header, MAX_LABEL_BYTES, random_number};
pub(super) use draft::Draft;
#[cfg(feature = "postgres")]
pub(super) use entries::Entry;
pub(super) use entries::{Entries, Presence, SortedEntries};
pub(super) use headroom::Headroom;
pub(crate) use loader::Loader;
pub(super) use name::{DEFAULT, MAX_NAME_BYTES, Name};
pub(super) use options::{AsFlags, OptionValues, check_options, is_basic, keyword, set_option};
pub(super) use strings::Strings;
pub(super) use update::{Done, Rejection, Update, words_and_labels};
