//! `wordsieve serve`: one live dictionary behind a socket.

use std::net::{Ipv4Addr, SocketAddr, ToSocketAddrs};
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::time::Duration;

use anyhow::{Context, ensure};

use super::options::{Matching, Threads, parse_bytes, parse_seconds};
use crate::engine::Supported;
use crate::program::input::{Escaped, Lines, Source, WordList, report};
use crate::program::server::{self, Limits, MatchOptions, Options, Password};

const DEFAULT_PORT: u16 = 7379;
const PASSWORD_VARIABLE: &str = "WORDSIEVE_PASSWORD";

/// Share one live dictionary over the Redis protocol
///
/// Clients send `A word...`, `D word...`, `Q text`, `FIND text` and `WORDS cursor`. There is no TLS.
#[derive(clap::Args)]
pub(super) struct Args {
    /// The TCP address; port 0 takes a free one [default: 127.0.0.1:7379, unless --unix is given]
    #[arg(long, value_name = "HOST:PORT", value_parser = parse_address)]
    listen: Option<SocketAddr>,
    /// Listen on a Unix socket
    #[arg(long, value_name = "PATH")]
    unix: Option<PathBuf>,
    /// Keep the words in this folder [default: in memory only]
    #[arg(long, value_name = "DIR")]
    data: Option<PathBuf>,
    /// Fill a new dictionary from this list, one word a line
    #[arg(long, value_name = "FILE")]
    words: Option<PathBuf>,
    #[command(flatten)]
    matching: Matching,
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

fn parse_address(text: &str) -> Result<SocketAddr, String> {
    let addresses =
        text.to_socket_addrs().map_err(|error| format!("{error}; expected one such as 127.0.0.1:7379"))?;
    addresses.min_by_key(SocketAddr::is_ipv6).ok_or_else(|| "the name has no address".to_owned())
}

fn read_password(path: &Path) -> anyhow::Result<Password> {
    let mut lines = Lines::new(Source::open(path)?, 1 << 20);
    let Some(mut block) = lines.block()? else { return Password::new(b"") };
    let first = lines.next_in(&mut block).unwrap_or_default();
    Password::new(&block.buffer.bytes()[first])
}

impl Args {
    fn password(&self) -> anyhow::Result<Option<Password>> {
        match (&self.password_file, std::env::var_os(PASSWORD_VARIABLE)) {
            (Some(path), _) => read_password(path).map(Some).with_context(|| Escaped::path(path).to_string()),
            (None, Some(text)) => Password::new(text.as_encoded_bytes()).map(Some).context(PASSWORD_VARIABLE),
            (None, None) => Ok(None),
        }
    }
}

pub(super) fn run(args: &Args, cpu: Supported) -> anyhow::Result<ExitCode> {
    let tcp = args.listen.or(args.unix.is_none().then_some((Ipv4Addr::LOCALHOST, DEFAULT_PORT).into()));
    let password = args.password()?;
    if let (Some(address), None) = (tcp.filter(|tcp| !tcp.ip().to_canonical().is_loopback()), &password) {
        ensure!(
            args.allow_no_password,
            "{address} is not a loopback address, so it needs a password: \
             give --password-file or {PASSWORD_VARIABLE}, or waive it with --allow-no-password"
        );
        report(format_args!("warning: whoever reaches {address} can read and change the dictionary"));
    }
    let options = Options {
        tcp,
        unix: args.unix.clone(),
        data: args.data.clone(),
        matching: MatchOptions {
            ignore_case: args.matching.ignore_case,
            whole_words: args.matching.whole_words,
        },
        password,
        limits: Limits {
            request_bytes: args.max_request_bytes,
            depth: args.max_depth.into(),
            reply_bytes: args.max_reply_bytes,
            connections: args.max_connections.get(),
            stall: args.stall_timeout,
        },
        threads: args.threads.get(),
    };
    let first_words = args.words.as_ref().map(|path| {
        || {
            let mut list = WordList::default();
            list.read(path, args.matching.encoding).map(|()| list)
        }
    });
    server::run(args.matching.builder(cpu.kernel())?.build(), options, first_words)?;
    Ok(ExitCode::SUCCESS)
}
