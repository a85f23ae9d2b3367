//! The flags that choose the files, and say how they are read.

use clap::{Arg, ArgAction, ArgMatches, Command};

use crate::program::scan::{Fields, Filters, NameGlob, Recursion};

#[derive(clap::Args)]
pub(super) struct Reading {
    /// Search folders, by default the working one, but not their hidden files, ignored files or links
    #[arg(short, long)]
    recursive: bool,
    /// With -r, search hidden files too
    #[arg(long, requires = "recursive")]
    hidden: bool,
    /// With -r, search the files that .gitignore and .ignore name too
    #[arg(long, requires = "recursive")]
    no_ignore: bool,
    /// With -r, search only the paths that match, or with a leading ! those that do not; may be repeated
    #[arg(short, long, value_name = "GLOB", requires = "recursive")]
    glob: Vec<String>,
    #[command(flatten)]
    name_globs: NameGlobs,
    /// Search the bytes of gzip, zstd, xz and bzip2 files as they are
    #[arg(long)]
    pub(super) no_decompress: bool,
    /// The texts are JSON Lines: search their decoded string values
    #[arg(long, conflicts_with = "line_regexp")]
    jsonl: bool,
    /// Search only the strings in JSON fields of this name, at any depth; may be repeated
    #[arg(long, value_name = "NAME", conflicts_with = "line_regexp")]
    field: Vec<String>,
    /// Say nothing of files that cannot be read or are passed over
    #[arg(short = 's', long)]
    pub(super) no_messages: bool,
    /// Rewrite binary files too; they are always searched
    #[arg(short = 'a', long)]
    pub(super) text: bool,
}

impl Reading {
    pub(super) fn recursion(&self) -> Option<Recursion> {
        self.recursive.then_some(Recursion { takes_hidden: self.hidden, takes_ignored: self.no_ignore })
    }

    pub(super) fn filters(&self) -> anyhow::Result<Filters> {
        Filters::new(&self.name_globs.0, &self.glob)
    }

    pub(super) fn json(&self) -> Option<Fields> {
        let mut names = self.field.clone();
        names.sort();
        names.dedup();
        (self.jsonl || !names.is_empty()).then_some(Fields(names))
    }
}

/// In the order of the command line, which a derived parser would lose.
struct NameGlobs(Vec<NameGlob>);

struct GlobFlag {
    name: &'static str,
    help: &'static str,
    glob: fn(String) -> NameGlob,
}

const GLOB_FLAGS: [GlobFlag; 3] = [
    GlobFlag {
        name: "include",
        help: "Search only the files whose name matches; may be repeated",
        glob: NameGlob::Include,
    },
    GlobFlag {
        name: "exclude",
        help: "Skip the files whose name matches; may be repeated",
        glob: NameGlob::Exclude,
    },
    GlobFlag {
        name: "exclude-dir",
        help: "Skip the folders whose name matches; may be repeated",
        glob: NameGlob::ExcludeFolder,
    },
];

impl clap::Args for NameGlobs {
    fn augment_args(command: Command) -> Command {
        command.args(GLOB_FLAGS.map(|GlobFlag { name, help, .. }| {
            Arg::new(name).long(name).value_name("GLOB").action(ArgAction::Append).help(help)
        }))
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl clap::FromArgMatches for NameGlobs {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let mut placed = Vec::new();
        for flag in GLOB_FLAGS {
            let globs = matches.get_many::<String>(flag.name).into_iter().flatten().cloned().map(flag.glob);
            placed.extend(matches.indices_of(flag.name).into_iter().flatten().zip(globs));
        }
        placed.sort_by_key(|&(place, _)| place);
        Ok(Self(placed.into_iter().map(|(_, glob)| glob).collect()))
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        *self = Self::from_arg_matches(matches)?;
        Ok(())
    }
}
