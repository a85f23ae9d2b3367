//! `wordsieve dump`: every dictionary as JSON Lines.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anyhow::Context;

use super::access::EndpointArgs;
use crate::Builder;
use crate::program::input::Escaped;
use crate::program::server::{self, Endpoint};

/// Write every dictionary of a server or a store as JSON Lines
///
/// The dump is one consistent state, also while a server takes updates. `load` reads it.
#[derive(clap::Args)]
pub(super) struct Args {
    #[command(flatten)]
    endpoint: EndpointArgs,
    /// Write this file, which is replaced only by a whole dump [default: standard output]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
}

pub(super) fn run(args: &Args) -> anyhow::Result<ExitCode> {
    server::start_command_log();
    let endpoint = args.endpoint.resolve()?;
    match args.output.as_deref().filter(|path| path.as_os_str() != "-") {
        Some(path) => {
            dump_to(path, endpoint).with_context(|| format!("cannot dump to {}", Escaped::path(path)))?
        }
        None => {
            server::dump(endpoint, &Builder::default(), &mut io::stdout())?;
            io::stdout().flush().context("cannot write the dump")?;
        }
    }
    Ok(ExitCode::SUCCESS)
}

fn dump_to(path: &Path, endpoint: Endpoint) -> anyhow::Result<()> {
    let replaced = path.metadata().ok();
    if replaced.as_ref().is_some_and(|metadata| !metadata.is_file()) {
        // A pipe or a device is written, not replaced.
        return server::dump(endpoint, &Builder::default(), &mut File::create(path)?);
    }
    let target = fs::canonicalize(path).or_else(|_| std::path::absolute(path))?;
    let mut draft = target.clone().into_os_string();
    draft.push(format!(".{}.new", std::process::id()));
    let mut file = File::create_new(&draft)?;
    let write = || {
        if let Some(replaced) = replaced {
            file.set_permissions(replaced.permissions())?;
        }
        server::dump(endpoint, &Builder::default(), &mut file)?;
        file.sync_all()?;
        fs::rename(&draft, &target)?;
        // The folder need not be readable.
        let _ = File::open(target.parent().unwrap_or(&target)).and_then(|folder| folder.sync_all());
        anyhow::Ok(())
    };
    write().inspect_err(|_| drop(fs::remove_file(&draft)))
}
