//! The `wordsieve` program. Not part of the library's interface.

#[cfg(all(feature = "server", unix))]
mod access;
#[cfg(all(target_os = "linux", target_env = "gnu"))]
mod address_space;
mod docs;
#[cfg(all(feature = "server", unix))]
mod dump;
mod explain;
mod generate;
#[cfg(unix)]
mod grade;
#[cfg(all(feature = "server", unix))]
mod load;
mod matching;
mod options;
#[cfg(all(feature = "server", unix))]
mod ping;
mod scan;
#[cfg(all(feature = "server", unix))]
mod serve;
mod status;
mod stream;

use std::io;
use std::process::ExitCode;

use clap::{CommandFactory, FromArgMatches, Parser, Subcommand};

use crate::engine::Supported;
use crate::program::input::report;

/// Finds the words of a changing dictionary in texts.
///
/// Without a command it reads standard input: a count N, then N words, one a line. It prints R, and then
/// takes `A word` (add), `D word` (delete) and `Q text` lines. Each Q prints the words in its text, once
/// each, in order of first appearance and joined by |, or -1.
#[derive(Parser)]
#[command(name = "wordsieve", args_conflicts_with_subcommands = true, max_term_width = 100)]
#[command(after_long_help = "WORDSIEVE_KERNEL=avx512|avx2|neon|portable forces a filter kernel.")]
struct Cli {
    #[command(flatten)]
    stream: stream::Args,
    #[command(subcommand)]
    command: Option<Command>,
}

#[derive(Subcommand)]
enum Command {
    Scan(Box<scan::Args>),
    #[cfg(all(feature = "server", unix))]
    Serve(Box<serve::Args>),
    #[cfg(all(feature = "server", unix))]
    Dump(dump::Args),
    #[cfg(all(feature = "server", unix))]
    Load(load::Args),
    #[cfg(all(feature = "server", unix))]
    Ping(ping::Args),
    #[cfg(unix)]
    Grade(grade::Args),
    Generate(generate::Args),
    Explain(explain::Args),
    Completions(docs::CompletionsArgs),
    Manual(docs::ManualArgs),
}

/// Runs the program on the process's arguments.
pub fn main() -> ExitCode {
    run().unwrap_or_else(|error| {
        // Whoever closed the pipe has all the output that they want.
        if error
            .root_cause()
            .downcast_ref::<io::Error>()
            .is_some_and(|e| e.kind() == io::ErrorKind::BrokenPipe)
        {
            return ExitCode::SUCCESS;
        }
        report(format_args!("{error:#}"));
        ExitCode::from(status::TROUBLE)
    })
}

fn run() -> anyhow::Result<ExitCode> {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    address_space::spend_sparingly();
    let cpu = options::kernel_from_environment()?;
    let mut definition = definition(cpu);
    let mut arguments = Vec::from_iter(std::env::args_os());
    if arguments.get(1).is_some_and(|command| command == "scan") {
        scan::join_color_values(scan_definition(&mut definition), &mut arguments);
    }
    let matches = definition.try_get_matches_from_mut(arguments).unwrap_or_else(|error| error.exit());
    let cli = Cli::from_arg_matches(&matches)?;
    match cli.command {
        None => stream::run(&cli.stream, cpu),
        Some(Command::Scan(args)) if args.asks_for_help() => {
            scan_definition(&mut definition).print_help()?;
            Ok(ExitCode::SUCCESS)
        }
        Some(Command::Scan(args)) => scan::run(&args, cpu.kernel()),
        #[cfg(all(feature = "server", unix))]
        Some(Command::Serve(args)) => serve::run(&args, cpu.kernel()),
        #[cfg(all(feature = "server", unix))]
        Some(Command::Dump(args)) => dump::run(&args),
        #[cfg(all(feature = "server", unix))]
        Some(Command::Load(args)) => load::run(&args),
        #[cfg(all(feature = "server", unix))]
        Some(Command::Ping(args)) => ping::run(&args),
        #[cfg(unix)]
        Some(Command::Grade(args)) => grade::run(&args),
        Some(Command::Generate(args)) => generate::run(&args),
        Some(Command::Explain(args)) => explain::run(&args, cpu),
        Some(Command::Completions(args)) => docs::completions(&args, Cli::command()),
        Some(Command::Manual(args)) => docs::manual(&args, Cli::command()),
    }
}

fn definition(cpu: Supported) -> clap::Command {
    Cli::command().version(format!("{} ({} kernel)", env!("CARGO_PKG_VERSION"), cpu.kernel()))
}

fn scan_definition(program: &mut clap::Command) -> &mut clap::Command {
    program.find_subcommand_mut("scan").expect("scan is a command")
}
