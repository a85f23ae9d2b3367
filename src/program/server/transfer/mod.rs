//! Dumps: dictionaries as JSON Lines, out of and into a store or a running server.

mod endpoint;
mod ping;
mod reader;
mod remote;
mod upload;
mod writer;

pub(crate) use endpoint::{Endpoint, dump, load};
pub(crate) use ping::ping;
pub(crate) use remote::{Address, ClientTls, ServerAccess};
pub(crate) use upload::Existing;
pub(super) use writer::Dump;

#[cfg(fuzzing)]
pub(super) use reader::read as read_dump;
