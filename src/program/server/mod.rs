//! Live dictionaries behind sockets that speak RESP, the Redis protocol.
//!
//! Each connection is a task that answers its own short queries, and hands longer ones to a pool. Updates
//! go to one thread, which makes all that are waiting durable in one commit and only then shows them.

// Each module depends only on those before it.
mod log;
mod state;
mod tls;

mod password;
mod resp;
mod store;

mod secrets;

mod settings;
mod updater;

mod transfer;

mod client_list;

mod clients;
mod counter;
mod pool;

mod meter;
mod slow_log;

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

mod acceptor;

mod listen;

#[cfg(fuzzing)]
pub(super) mod fuzzing;
mod start;
#[cfg(test)]
mod tests;

pub(crate) use log::{LogFormat, LogLevel, start_command_log, start_server_log};
pub(crate) use password::{PASSWORD_VARIABLE, Password};
pub(crate) use secrets::Secrets;
pub(crate) use settings::{Limits, Settings};
pub(crate) use start::run;
pub(crate) use state::Loader;
#[cfg(feature = "postgres")]
pub(crate) use store::Database;
pub(crate) use store::StoreLocation;
pub(crate) use tls::CertificateFiles;
pub(crate) use transfer::{Address, ClientTls, Endpoint, Existing, ServerAccess, dump, load, ping};
