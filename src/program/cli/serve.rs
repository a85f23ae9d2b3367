//! `wordsieve serve`: live dictionaries behind a socket.

use std::net::{Ipv4Addr, SocketAddr};
use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::process::ExitCode;
use std::time::Duration;

use anyhow::{Context, ensure};

use super::access::{PASSWORD_VARIABLE, parse_address, password};
use super::options::{ListSyntax, Matching, Threads, parse_bytes, parse_seconds};
use crate::dictionary::List;
use crate::program::input::{WordList, report};
use crate::program::server::{self, Limits, Loader, MatchOptions, Settings, StoreLocation};
use crate::{Builder, Kernel};

const DEFAULT_PORT: u16 = 7379;

/// Share live dictionaries over the Redis protocol
///
/// Clients send `A word...`, `D word...`, `Q text` and `FIND text` for the dictionary "default", and
/// `WS.CREATE`, `WS.ADD`, `WS.FIND` and more for named ones. The matching flags and the lists are for
/// "default". There is no TLS for clients.
#[derive(clap::Args)]
pub(super) struct Args {
    /// The TCP address; port 0 takes a free one [default: 127.0.0.1:7379, unless --unix is given]
    #[arg(long, value_name = "HOST:PORT", value_parser = parse_address)]
    listen: Option<SocketAddr>,
    /// Listen on a Unix socket
    #[arg(long, value_name = "PATH")]
    unix: Option<PathBuf>,
    /// Keep the dictionaries in this folder [default: in memory only]
    #[arg(long, value_name = "DIR")]
    data: Option<PathBuf>,
    /// Keep them in this PostgreSQL database, shared with other servers; WORDSIEVE_POSTGRES can hold the URL
    #[cfg(feature = "postgres")]
    #[arg(long, value_name = "URL")]
    postgres: Option<String>,
    /// How long a commit stays in PostgreSQL's log; a server that is further behind loads afresh
    #[cfg(feature = "postgres")]
    #[arg(long, value_name = "SECONDS", default_value = "60", value_parser = parse_seconds)]
    postgres_log: Duration,
    /// Fill a new "default" from this list, one word a line
    #[arg(long, value_name = "FILE")]
    words: Option<PathBuf>,
    #[command(flatten)]
    matching: Matching,
    #[command(flatten)]
    syntax: ListSyntax,
    /// Require the password on this file's first line, or else that in WORDSIEVE_PASSWORD
    #[arg(long, value_name = "FILE")]
    password_file: Option<PathBuf>,
    /// Allow an address beyond loopback without a password
    #[arg(long, conflicts_with = "password_file")]
    allow_no_password: bool,
    /// The largest request or transaction
    #[arg(long, value_name = "BYTES", default_value = "64M", value_parser = parse_bytes)]
    max_request_bytes: usize,
    /// The largest reply, and the most that waits for a client to read
    #[arg(long, value_name = "BYTES", default_value = "64M", value_parser = parse_bytes)]
    max_reply_bytes: usize,
    /// The most that all clients' requests and replies hold together
    #[arg(long, value_name = "BYTES", default_value = "512M", value_parser = parse_bytes)]
    max_client_buffers: usize,
    /// Refuse adds once the dictionaries take this much [default: no limit]
    #[arg(long, value_name = "BYTES", value_parser = parse_bytes)]
    max_memory: Option<usize>,
    /// The most dictionaries
    #[arg(long, value_name = "N", default_value = "32768")]
    max_dictionaries: NonZeroUsize,
    /// The deepest nesting of arrays in a request
    #[arg(long, value_name = "N", default_value_t = 4, value_parser = clap::value_parser!(u8).range(1..=64))]
    max_depth: u8,
    /// The most clients at once
    #[arg(long, value_name = "N", default_value = "1024")]
    max_connections: NonZeroUsize,
    /// Close a client that stops inside a request, stops reading or does not log in
    #[arg(long, value_name = "SECONDS", default_value = "60", value_parser = parse_seconds)]
    stall_timeout: Duration,
    #[command(flatten)]
    threads: Threads,
}

impl Args {
    fn place(&self) -> anyhow::Result<Option<StoreLocation>> {
        #[cfg(feature = "postgres")]
        if let Some(database) = super::access::database(self.postgres.as_deref(), self.postgres_log)? {
            ensure!(self.data.is_none(), "--data and PostgreSQL are two stores; give only one of them");
            return Ok(Some(database));
        }
        Ok(self.data.clone().map(StoreLocation::Folder))
    }

    fn match_options(&self) -> MatchOptions {
        let matching = &self.matching;
        MatchOptions {
            ignore_case: matching.ignore_case,
            whole_words: matching.whole_words,
            normalize: matching.normalizes(),
            ignore_accents: matching.ignore_accents,
            skip: matching.skip.clone().unwrap_or_default(),
            word_chars: matching.word_chars.clone().unwrap_or_default(),
        }
    }

    fn read_lists(&self, loader: &mut Loader) -> anyhow::Result<()> {
        let (format, mut words) = (self.syntax.format(&self.matching), WordList::default());
        if let Some(path) = &self.words {
            words.read_as(path, format)?;
        }
        for (list, entries) in [(List::Words, words), (List::Allowed, self.matching.allowed(format)?)] {
            for index in 0..entries.len() {
                let pushed = loader.push_checked(list, entries.word(index), entries.label(index));
                pushed.with_context(|| entries.place(index).to_string())?;
            }
        }
        Ok(())
    }
}

pub(super) fn run(args: &Args, kernel: Kernel) -> anyhow::Result<ExitCode> {
    let tcp = args.listen.or(args.unix.is_none().then_some((Ipv4Addr::LOCALHOST, DEFAULT_PORT).into()));
    let password = password(args.password_file.as_deref())?;
    if let (Some(address), None) = (tcp.filter(|tcp| !tcp.ip().to_canonical().is_loopback()), &password) {
        ensure!(
            args.allow_no_password,
            "{address} is not a loopback address, so it needs a password: \
             give --password-file or {PASSWORD_VARIABLE}, or waive it with --allow-no-password"
        );
        report(format_args!("warning: whoever reaches {address} can read and change the dictionary"));
    }
    let settings = Settings {
        tcp,
        unix: args.unix.clone(),
        store: args.place()?,
        matching: args.match_options(),
        base: Builder::default().kernel(kernel)?,
        password,
        limits: Limits {
            request_bytes: args.max_request_bytes,
            depth: args.max_depth.into(),
            reply_bytes: args.max_reply_bytes,
            buffer_bytes: args.max_client_buffers,
            memory_bytes: args.max_memory,
            dictionaries: args.max_dictionaries.get(),
            connections: args.max_connections.get(),
            stall: args.stall_timeout,
        },
        threads: args.threads.get(),
    };
    let has_lists = args.words.is_some() || !args.matching.allow.is_empty();
    server::run(settings, has_lists.then_some(|loader: &mut Loader| args.read_lists(loader)))?;
    Ok(ExitCode::SUCCESS)
}
