//! One live dictionary behind sockets that speak RESP, the Redis protocol.
//!
//! Each connection is a task that answers its own queries. Updates go to one thread, which makes all that
//! are waiting durable in one commit and only then lets queries see them.

mod answer;
mod command;
mod connection;
mod listen;
mod listing;
mod password;
mod reply;
mod request;
mod session;
mod store;
#[cfg(test)]
mod tests;
mod updater;

use std::net::SocketAddr;
use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, AtomicUsize};
use std::time::{Duration, Instant};

use anyhow::Context;

pub(crate) use password::Password;
pub(crate) use store::MatchOptions;

use crate::Dictionary;
use crate::dictionary::Action;
use crate::program::input::{Escaped, WordList, report};
use listing::Listing;
use store::{Folder, Store};
use updater::{Inbox, Updater};

#[derive(Clone, Copy)]
pub(crate) struct Limits {
    pub(crate) request_bytes: usize,
    /// Arrays within arrays; a command has a depth of 1.
    pub(crate) depth: usize,
    /// For one reply, and for the unread replies of one connection.
    pub(crate) reply_bytes: usize,
    pub(crate) connections: usize,
    pub(crate) stall: Duration,
}

pub(crate) struct Options {
    pub(crate) tcp: Option<SocketAddr>,
    pub(crate) unix: Option<PathBuf>,
    pub(crate) data: Option<PathBuf>,
    pub(crate) matching: MatchOptions,
    pub(crate) password: Option<Password>,
    pub(crate) limits: Limits,
    pub(crate) threads: NonZeroUsize,
}

#[derive(Default)]
struct Counters {
    clients: AtomicUsize,
    connections: AtomicU64,
    refused_connections: AtomicU64,
    commands: AtomicU64,
    queries: AtomicU64,
    changed_words: AtomicU64,
    commits: AtomicU64,
    failed_commits: AtomicU64,
}

/// What all connections share.
struct Server {
    dictionary: Dictionary,
    options: Options,
    inbox: Inbox,
    listing: Listing,
    counters: Counters,
    started: Instant,
}

/// Serves until SIGINT or SIGTERM. `dictionary` is empty, and `first_words` is called only for a new one.
pub(crate) fn run(
    dictionary: Dictionary,
    options: Options,
    first_words: Option<impl FnOnce() -> anyhow::Result<WordList>>,
) -> anyhow::Result<()> {
    let (server, mut updater) = Server::new(dictionary, options);
    let data = server.options.data.as_deref();
    let folder = data.map(Folder::lock).transpose()?;
    let mut words = server.dictionary.stage();
    let mut add = |word: &[u8]| words.push(Action::Add, word, updater.next_number());

    let store = match folder {
        Some(folder) if folder.has_store()? => {
            if first_words.is_some() {
                report("--words is not read, since the data folder already holds a dictionary");
            }
            let checked = folder.read(server.options.matching, add)?;
            // Opening may repair after a crash, which takes about as long as indexing.
            std::thread::scope(|threads| {
                let store = threads.spawn(|| checked.open());
                words.apply_after(|| anyhow::Ok(()))?;
                store.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)).map(Some)
            })?
        }
        folder => {
            first_words.map(|read| read()).transpose()?.unwrap_or_default().iter().try_for_each(&mut add)?;
            words.apply_after(|| anyhow::Ok(()))?;
            let spellings = || server.dictionary.words().map(|(word, _)| word).collect();
            folder.map(|folder| Store::create(folder, server.options.matching, spellings())).transpose()?
        }
    };
    let len = server.dictionary.len();
    match data {
        Some(path) => report(format_args!("{len} words, kept in {}", Escaped::path(path))),
        None => report(format_args!("{len} words, in memory only: without --data they are lost at exit")),
    }

    let runtime = tokio::runtime::Builder::new_multi_thread()
        .worker_threads(server.options.threads.get())
        .enable_all()
        .build()
        .context("cannot start the worker threads")?;
    let updater = updater.spawn(Arc::clone(&server), store)?;
    let served = runtime.block_on(listen::serve(&server));
    runtime.shutdown_background();
    server.inbox.close();
    served.and(updater.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
}

impl Server {
    fn new(dictionary: Dictionary, options: Options) -> (Arc<Self>, Updater) {
        let listing = Listing::new();
        let (inbox, updater) = Updater::new(listing.first_number());
        let (counters, started) = (Counters::default(), Instant::now());
        (Arc::new(Self { dictionary, options, inbox, listing, counters, started }), updater)
    }
}
