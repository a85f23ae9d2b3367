//! `wordsieve completions` and `wordsieve manual`, both from the definition behind `--help`.

use std::io::{self, Write};
use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::Context;

use crate::program::input::Escaped;

/// Print a completion script for a shell
#[derive(clap::Args)]
pub(super) struct CompletionsArgs {
    shell: clap_complete::Shell,
}

/// Print the manual page, in roff
#[derive(clap::Args)]
pub(super) struct ManualArgs {
    /// Print this command's page
    command: Option<String>,
    /// Write every page into this folder
    #[arg(long, conflicts_with = "command")]
    dir: Option<PathBuf>,
}

fn definition(program: clap::Command) -> clap::Command {
    let mut command = program.version(env!("CARGO_PKG_VERSION")).disable_help_subcommand(true);
    command.build();
    command
}

pub(super) fn completions(args: &CompletionsArgs, program: clap::Command) -> anyhow::Result<ExitCode> {
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut definition(program), "wordsieve", &mut script);
    io::stdout().write_all(&script).context("cannot write the output")?;
    Ok(ExitCode::SUCCESS)
}

pub(super) fn manual(args: &ManualArgs, program: clap::Command) -> anyhow::Result<ExitCode> {
    let mut command = definition(program);
    if let Some(name) = &args.command {
        command =
            command.find_subcommand(name).with_context(|| format!("no command is called {name:?}"))?.clone();
    }
    match &args.dir {
        Some(dir) => std::fs::create_dir_all(dir)
            .and_then(|()| clap_mangen::generate_to(command, dir))
            .with_context(|| format!("cannot write to {}", Escaped::path(dir)))?,
        None => {
            clap_mangen::Man::new(command).render(&mut io::stdout()).context("cannot write the output")?
        }
    }
    Ok(ExitCode::SUCCESS)
}
