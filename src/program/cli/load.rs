//! `wordsieve load`: the dictionaries of a dump into a server or a store.

use std::path::PathBuf;
use std::process::ExitCode;

use super::access::EndpointArgs;
use crate::Builder;
use crate::program::server::{self, Existing};

/// Put the dictionaries of a dump into a server or a store
///
/// All of them appear at once, or none. Dictionaries that the dump does not name stay as they are.
#[derive(clap::Args)]
pub(super) struct Args {
    /// JSON Lines as `dump` writes them, perhaps compressed; - is standard input
    #[arg(default_value = "-")]
    file: PathBuf,
    #[command(flatten)]
    endpoint: EndpointArgs,
    /// Also replace dictionaries that are not empty
    #[arg(long)]
    replace: bool,
}

pub(super) fn run(args: &Args) -> anyhow::Result<ExitCode> {
    server::start_command_log();
    let existing = if args.replace { Existing::Replace } else { Existing::Refuse };
    server::load(&args.file, args.endpoint.resolve()?, existing, &Builder::default())?;
    Ok(ExitCode::SUCCESS)
}
