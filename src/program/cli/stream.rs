//! `wordsieve` without a command: the command stream on standard input.

use std::process::ExitCode;

use anyhow::{Context, bail};

use super::options::{EngineName, ProtocolName, Threads, parse_bytes};
use crate::engine::Supported;
use crate::program::input::{Source, report, stdout_file};
use crate::program::stream::{self, Options, Protocol};

#[derive(clap::Args)]
pub(super) struct Args {
    #[command(flatten)]
    protocol: ProtocolName,
    #[command(flatten)]
    threads: Threads,
    /// Force one search path, for tests and comparisons
    #[arg(long, value_enum, default_value_t)]
    engine: EngineName,
    /// Stop at a longer line
    #[arg(long, value_name = "BYTES", default_value = "1G", value_parser = parse_bytes)]
    max_line_bytes: usize,
}

pub(super) fn run(args: &Args, cpu: Supported) -> anyhow::Result<ExitCode> {
    #[cfg(ablation)]
    crate::Engine::switch_off(&std::env::var("WORDSIEVE_WITHOUT").unwrap_or_default());
    let source = Source::stdin().context("cannot read the input")?;
    if source.is_terminal() {
        report(match args.protocol.get() {
            Protocol::Signal => {
                "type a count, that many words, then \"Q text\", \"A word\" or \"D word\" lines; Ctrl-D leaves (or see --help)"
            }
            Protocol::Ngram => {
                "type n-grams, a line \"S\", then \"Q text\", \"A n-gram\" or \"D n-gram\" lines; Ctrl-D leaves (or see --help)"
            }
        });
    }
    let options = Options {
        protocol: args.protocol.get(),
        cpu,
        engine: args.engine.into(),
        threads: args.threads.get(),
        max_line_bytes: args.max_line_bytes,
    };
    match stream::run(&options, source, stdout_file().context("cannot write the output")?)? {
        0 => Ok(ExitCode::SUCCESS),
        1 => bail!("1 line was skipped"),
        skipped => bail!("{skipped} lines were skipped"),
    }
}
