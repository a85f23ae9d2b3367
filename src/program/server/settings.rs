//! What the command line decides.

use std::net::SocketAddr;
use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use super::secrets::Secrets;

use super::store::StoreLocation;
use crate::{Builder, Options};

#[derive(Clone, Copy)]
pub(crate) struct Limits {
    pub(crate) request_bytes: usize,
    /// Arrays within arrays; a command has a depth of 1.
    pub(crate) depth: usize,
    /// For one reply, and for the unread replies of one connection.
    pub(crate) reply_bytes: usize,
    /// For the requests and replies of all connections together.
    pub(crate) buffer_bytes: usize,
    /// For all dictionaries together.
    pub(crate) memory_bytes: Option<usize>,
    pub(crate) dictionaries: usize,
    pub(crate) connections: usize,
    pub(crate) stall: Duration,
    /// The silence after which TCP starts to probe a client.
    pub(crate) keepalive: Duration,
    /// A command that takes this long is logged.
    pub(crate) slow_command: Duration,
}

pub(crate) struct Settings {
    pub(crate) tcp: Option<SocketAddr>,
    pub(crate) unix: Option<PathBuf>,
    pub(crate) store: Option<StoreLocation>,
    /// The options of the dictionary `default`.
    pub(crate) matching: Options,
    /// What every dictionary is built from, apart from its options.
    pub(crate) base: Builder,
    pub(crate) secrets: Arc<Secrets>,
    pub(crate) limits: Limits,
    pub(crate) threads: NonZeroUsize,
}
