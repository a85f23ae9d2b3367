//! `wordsieve grade`: checks and times a program on a workload.

use std::ffi::OsString;
use std::io::{self, Write};
use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::process::{Command, ExitCode};
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use anyhow::Context;
use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM};

use super::options::{ProtocolName, parse_seconds};
use super::status::NEGATIVE;
use crate::program::contest::grade::{self, Files, Rules, Script, Summary};

/// Check and time a program on a workload, as a contest would
///
/// Sends the initial words, waits for R, then streams the work and compares each answer. Exits with 0 for a
/// pass, 1 for a fail and 2 for an error of its own.
#[derive(clap::Args)]
pub(super) struct Args {
    /// The initial words
    init: PathBuf,
    /// The Q, A and D commands
    work: PathBuf,
    /// The expected answers, one a query
    result: PathBuf,
    /// The program and its arguments [default: this program]
    #[arg(last = true)]
    command: Vec<OsString>,
    #[command(flatten)]
    protocol: ProtocolName,
    /// Wait for each answer before sending more, and report latency percentiles
    #[arg(long)]
    lockstep: bool,
    /// Run this many times, and report the median and the spread
    #[arg(long, value_name = "N", default_value = "1")]
    runs: NonZeroUsize,
    /// Stop a run that takes longer
    #[arg(long, value_name = "SECONDS", default_value = "60", value_parser = parse_seconds)]
    timeout: Duration,
    /// Report as one JSON object
    #[arg(long)]
    json: bool,
}

pub(super) fn run(args: &Args) -> anyhow::Result<ExitCode> {
    let files = Files { init: &args.init, work: &args.work, result: &args.result };
    let script = Script::read(&files, args.protocol.get(), args.lockstep)?;
    let mut command = match args.command.first() {
        Some(program) => Command::new(program),
        None => Command::new(std::env::current_exe().context("cannot find this program")?),
    };
    command.args(args.command.iter().skip(1)).env("WORDSIEVE_PROTOCOL", args.protocol.get().name());

    // The program is in a process group of its own, where a signal to the harness would leave it running.
    let interrupted = Arc::new(AtomicBool::new(false));
    for signal in [SIGHUP, SIGINT, SIGTERM] {
        signal_hook::flag::register(signal, Arc::clone(&interrupted))?;
    }
    let rules = Rules { timeout: args.timeout, interrupted: &interrupted };
    let (mut earlier, mut last) = (Vec::new(), grade::run(&script, &mut command, &rules)?);
    while last.has_passed() && earlier.len() + 1 < args.runs.get() {
        earlier.push(std::mem::replace(&mut last, grade::run(&script, &mut command, &rules)?));
    }

    let summary = Summary::new(&script, &earlier, &last);
    let report = if args.json { serde_json::to_string(&summary)? + "\n" } else { summary.to_string() };
    match io::stdout().write_all(report.as_bytes()) {
        // A closed pipe must not turn a fail into a success.
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(error).context("cannot write the output")
        }
        _ if last.has_passed() => Ok(ExitCode::SUCCESS),
        _ => Ok(ExitCode::from(NEGATIVE)),
    }
}
