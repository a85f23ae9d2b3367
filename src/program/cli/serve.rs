//! `wordsieve serve`: live dictionaries behind a socket.

use std::net::{Ipv4Addr, SocketAddr};
use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::process::ExitCode;
use std::sync::Arc;
use std::time::Duration;

use anyhow::{Context, ensure};

use super::access::parse_address;
use super::options::{ListSyntax, Matching, Threads, parse_bytes, parse_seconds};
use super::status;
use crate::dictionary::List;
use crate::program::input::WordList;
use crate::program::server::{
    self, CertificateFiles, Limits, Loader, LogFormat, LogLevel, PASSWORD_VARIABLE, Secrets, Settings,
    StoreLocation,
};
use crate::{Builder, Kernel, Options};

const DEFAULT_PORT: u16 = 7379;

/// Share live dictionaries over the Redis protocol
///
/// Clients send `A word...`, `D word...`, `Q text` and `FIND text` for the dictionary "default", and
/// `WS.CREATE`, `WS.ADD`, `WS.FIND` and more for named ones. The matching flags and the lists are for
/// "default". SIGHUP reloads the password file and the certificate.
#[derive(clap::Args)]
pub(super) struct Args {
    /// The TCP address; port 0 takes a free one [default: 127.0.0.1:7379, unless --unix is given]
    #[arg(long, env = "WORDSIEVE_LISTEN", value_name = "HOST:PORT", value_parser = parse_address)]
    listen: Option<SocketAddr>,
    /// Listen on a Unix socket
    #[arg(long, env = "WORDSIEVE_UNIX", value_name = "PATH")]
    unix: Option<PathBuf>,
    /// Keep the dictionaries in this folder [default: in memory only]
    #[arg(long, env = "WORDSIEVE_DATA", value_name = "DIR")]
    data: Option<PathBuf>,
    /// Keep them in this PostgreSQL database, shared with other servers; WORDSIEVE_POSTGRES can hold the URL
    #[cfg(feature = "postgres")]
    #[arg(long, value_name = "URL")]
    postgres: Option<String>,
    /// How long a commit stays in PostgreSQL's log; a server that is further behind loads afresh
    #[cfg(feature = "postgres")]
    #[arg(long, value_name = "SECONDS", default_value = "60", value_parser = parse_seconds)]
    postgres_log: Duration,
    /// Find other servers' commits by polling alone, as behind PgBouncer in transaction mode
    #[cfg(feature = "postgres")]
    #[arg(long, env = "WORDSIEVE_POSTGRES_POLL_ONLY", value_parser = clap::builder::BoolishValueParser::new())]
    postgres_poll_only: bool,
    /// Fill a new "default" from this list, one word a line
    #[arg(long, env = "WORDSIEVE_WORDS", value_name = "FILE")]
    words: Option<PathBuf>,
    #[command(flatten)]
    matching: Matching,
    #[command(flatten)]
    syntax: ListSyntax,
    /// Require the password on this file's first line, or else that in WORDSIEVE_PASSWORD
    #[arg(long, env = "WORDSIEVE_PASSWORD_FILE", value_name = "FILE")]
    password_file: Option<PathBuf>,
    /// Allow an address beyond loopback without a password
    #[arg(long, conflicts_with = "password_file")]
    allow_no_password: bool,
    /// Take only TLS on the TCP address, with this certificate and its issuers', in PEM form
    #[arg(long, env = "WORDSIEVE_TLS_CERT", value_name = "FILE", requires = "tls_key")]
    tls_cert: Option<PathBuf>,
    /// The certificate's private key, in PEM form
    #[arg(long, env = "WORDSIEVE_TLS_KEY", value_name = "FILE", requires = "tls_cert")]
    tls_key: Option<PathBuf>,
    /// The largest request or transaction
    #[arg(long, value_name = "BYTES", default_value = "64M", value_parser = parse_bytes)]
    max_request_bytes: usize,
    /// The largest reply, and the most that waits for a client to read
    #[arg(long, value_name = "BYTES", default_value = "64M", value_parser = parse_bytes)]
    max_reply_bytes: usize,
    /// The most that all clients' requests and replies hold together
    #[arg(long, env = "WORDSIEVE_MAX_CLIENT_BUFFERS", value_name = "BYTES", default_value = "512M", value_parser = parse_bytes)]
    max_client_buffers: usize,
    /// Refuse adds once the dictionaries take this much [default: no limit]
    #[arg(long, env = "WORDSIEVE_MAX_MEMORY", value_name = "BYTES", value_parser = parse_bytes)]
    max_memory: Option<usize>,
    /// The most dictionaries
    #[arg(long, value_name = "N", default_value = "32768")]
    max_dictionaries: NonZeroUsize,
    /// The deepest nesting of arrays in a request
    #[arg(long, value_name = "N", default_value_t = 4, value_parser = clap::value_parser!(u8).range(1..=64))]
    max_depth: u8,
    /// The most clients at once
    #[arg(long, env = "WORDSIEVE_MAX_CONNECTIONS", value_name = "N", default_value = "1024")]
    max_connections: NonZeroUsize,
    /// Close a client that stops inside a request, stops reading or does not log in
    #[arg(long, value_name = "SECONDS", default_value = "60", value_parser = parse_seconds)]
    stall_timeout: Duration,
    /// Probe a client after so much silence, and close it after as much again if its machine is gone
    #[arg(long, value_name = "SECONDS", default_value_t = 60, value_parser = clap::value_parser!(u16).range(1..=32767))]
    tcp_keepalive: u16,
    /// Log the commands that take this long, and keep the latest for SLOWLOG
    #[arg(long, env = "WORDSIEVE_SLOW_COMMAND", value_name = "SECONDS", default_value = "0.1", value_parser = parse_seconds)]
    slow_command: Duration,
    /// The form of the log, which goes to standard error
    #[arg(
        long,
        env = "WORDSIEVE_LOG_FORMAT",
        value_name = "FORMAT",
        default_value = "text",
        ignore_case = true
    )]
    log_format: LogFormat,
    /// The least that is logged
    #[arg(
        long,
        env = "WORDSIEVE_LOG_LEVEL",
        value_name = "LEVEL",
        default_value = "info",
        ignore_case = true
    )]
    log_level: LogLevel,
    #[command(flatten)]
    threads: Threads,
}

impl Args {
    fn store(&self) -> anyhow::Result<Option<StoreLocation>> {
        #[cfg(feature = "postgres")]
        if let Some(database) = super::access::database(self.postgres.as_deref())? {
            ensure!(self.data.is_none(), "--data and PostgreSQL are two stores; give only one of them");
            let database = database.for_server(self.postgres_log, !self.postgres_poll_only);
            return Ok(Some(StoreLocation::Postgres(Box::new(database))));
        }
        Ok(self.data.clone().map(StoreLocation::Folder))
    }

    fn match_options(&self) -> anyhow::Result<Options> {
        let mut options = self.matching.options()?;
        // As stores have it, and later starts compare it.
        options.normalize |= options.ignore_accents;
        Ok(options)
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
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    if args.max_memory.is_some() {
        super::address_space::return_large_blocks();
    }
    server::start_server_log(args.log_format, args.log_level);
    if let Err(error) = serve(args, kernel) {
        tracing::error!("{error:#}");
        return Ok(ExitCode::from(status::TROUBLE));
    }
    Ok(ExitCode::SUCCESS)
}

fn serve(args: &Args, kernel: Kernel) -> anyhow::Result<()> {
    let tcp = args.listen.or(args.unix.is_none().then_some((Ipv4Addr::LOCALHOST, DEFAULT_PORT).into()));
    let certificate =
        args.tls_cert.clone().zip(args.tls_key.clone()).map(|(chain, key)| CertificateFiles { chain, key });
    ensure!(tcp.is_some() || certificate.is_none(), "TLS is for a TCP address; give --listen too");
    let secrets = Secrets::read(args.password_file.clone(), certificate)?;
    if let Some(address) = tcp.filter(|tcp| !tcp.ip().to_canonical().is_loopback())
        && !secrets.has_password()
    {
        ensure!(
            args.allow_no_password,
            "{address} is not a loopback address, so it needs a password: \
             give --password-file or {PASSWORD_VARIABLE}, or waive it with --allow-no-password"
        );
        tracing::warn!("whoever reaches {address} can read and change the dictionary");
    }
    let settings = Settings {
        tcp,
        unix: args.unix.clone(),
        store: args.store()?,
        matching: args.match_options()?,
        base: Builder::default().kernel(kernel)?,
        secrets: Arc::new(secrets),
        limits: Limits {
            request_bytes: args.max_request_bytes,
            depth: args.max_depth.into(),
            reply_bytes: args.max_reply_bytes,
            buffer_bytes: args.max_client_buffers,
            memory_bytes: args.max_memory,
            dictionaries: args.max_dictionaries.get(),
            connections: args.max_connections.get(),
            stall: args.stall_timeout,
            keepalive: Duration::from_secs(args.tcp_keepalive.into()),
            slow_command: args.slow_command,
        },
        threads: args.threads.get(),
    };
    let has_lists = args.words.is_some() || !args.matching.allow.is_empty();
    server::run(settings, has_lists.then_some(|loader: &mut Loader| args.read_lists(loader)))
}
