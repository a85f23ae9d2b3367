//! `wordsieve ping`: a health check.

use std::io::{self, Write};
use std::path::PathBuf;
use std::process::ExitCode;
use std::time::Duration;

use anyhow::Context;

use super::access::{Login, parse_host_and_port};
use super::options::parse_seconds;
use crate::program::input::report;
use crate::program::server;

/// What Docker expects of a failed check.
const UNHEALTHY: u8 = 1;

/// Check that a server answers and that its store is well
///
/// It prints OK and exits with 0, or names the cause and exits with 1.
#[derive(clap::Args)]
pub(super) struct Args {
    /// The server's address
    #[arg(long, env = "WORDSIEVE_SERVER", value_name = "HOST:PORT", value_parser = parse_host_and_port)]
    server: Option<String>,
    /// The server's Unix socket, in place of its address
    #[arg(long, value_name = "PATH")]
    unix: Option<PathBuf>,
    #[command(flatten)]
    login: Login,
    /// The time for the whole check
    #[arg(long, value_name = "SECONDS", default_value = "10", value_parser = parse_seconds)]
    timeout: Duration,
}

pub(super) fn run(args: &Args) -> anyhow::Result<ExitCode> {
    let access = args.login.access(args.server.clone(), args.unix.clone())?;
    let access = access.context("say where the server is, with --server HOST:PORT or --unix PATH")?;
    if let Err(error) = server::ping(access, args.timeout) {
        report(format_args!("{error:#}"));
        return Ok(ExitCode::from(UNHEALTHY));
    }
    // The status is the answer, whether or not anyone reads this.
    let _ = writeln!(io::stdout(), "OK");
    Ok(ExitCode::SUCCESS)
}
