//! The dictionaries of a server at one moment, and the way from one moment to the next.
//!
//! A [`Draft`] turns clients' updates into the changes that they amount to. A store keeps changes, and
//! [`apply`] makes them visible, whichever server they came from.

mod apply;
mod catalog;
mod change;
mod dictionary;
mod draft;
mod headroom;
mod loader;
mod name;
mod options;
mod search_cost;
mod update;

pub(super) use apply::apply;
pub(crate) use catalog::Catalog;
#[cfg(feature = "postgres")]
pub(super) use change::Edit;
pub(super) use change::{Change, Entry, Presence};
pub(super) use dictionary::{DictionaryId, DictionaryState, Header, MAX_LABEL_BYTES, random_number};
pub(super) use draft::{Capacity, Draft};
pub(super) use headroom::Headroom;
pub(crate) use loader::Loader;
pub(super) use name::{DEFAULT, Name};
pub(crate) use options::MatchOptions;
pub(super) use update::{Done, Rejection, Update};
