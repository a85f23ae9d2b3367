//! Dumps: dictionaries as JSON Lines, out of and into a store or a running server.

mod moving;
mod reader;
mod remote;
mod writer;

pub(crate) use moving::{Endpoint, Existing, dump, load};
pub(crate) use remote::Address;
pub(super) use writer::Dump;

#[cfg(fuzzing)]
pub(super) use reader::read as read_dump;
