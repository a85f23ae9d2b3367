//! Live dictionaries behind sockets that speak RESP, the Redis protocol.
//!
//! Each connection is a task that answers its own short queries, and hands longer ones to a pool. Updates
//! go to one thread, which makes all that are waiting durable in one commit and only then shows them.

// Each module depends only on those before it.
mod state;

mod password;
mod resp;
mod store;

mod settings;
mod updater;

mod transfer;

mod clients;
mod counter;
mod pool;

mod meter;

mod listing;

mod shared;

mod answer;
mod batch;
mod connection_commands;
mod info;
mod outbox;

mod responder;
mod session;

mod connection;
mod workers;

mod listen;

#[cfg(fuzzing)]
pub(super) mod fuzzing;
mod start;
#[cfg(test)]
mod tests;

pub(crate) use password::Password;
pub(crate) use settings::{Limits, Settings};
pub(crate) use start::run;
pub(crate) use state::{Loader, MatchOptions};
#[cfg(feature = "postgres")]
pub(crate) use store::Database;
pub(crate) use store::StoreLocation;
pub(crate) use transfer::{Address, Endpoint, Existing, dump, load};
