//! `wordsieve scan`: a word list in files.

use std::ffi::OsString;
use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anyhow::{Context, ensure};
use clap::ColorChoice;
use encoding_rs::Encoding;

use super::options::{Matching, Threads, parse_encoding};
use super::{NEGATIVE, TROUBLE};
use crate::Update;
use crate::engine::Supported;
use crate::program::input::{WordList, report, stdout_file};
use crate::program::scan::{self, Options, Report, Style};

/// Find a word list in files
///
/// Prints path:line:column:word for every occurrence; the column counts bytes from 1. Exits with 0 on a
/// match, 1 on none and 2 on an error.
#[derive(clap::Args)]
pub(super) struct Args {
    /// The word list, one word a line; may be repeated
    #[arg(short = 'f', long = "words", value_name = "WORDS", required = true)]
    lists: Vec<PathBuf>,
    /// The texts; standard input if there is none, and for -
    #[arg(value_name = "FILE", default_value = "-", hide_default_value = true)]
    files: Vec<PathBuf>,
    #[command(flatten)]
    matching: Matching,
    /// The encoding of the word list, where it differs from that of the texts
    #[arg(long, value_name = "NAME", value_parser = parse_encoding)]
    words_encoding: Option<&'static Encoding>,
    /// Only the leftmost-longest matches, which do not overlap
    #[arg(long)]
    longest: bool,
    /// Print a JSON object for each match: path, line, start, end and word
    #[arg(long, group = "report")]
    json: bool,
    /// Print the number of matches in each file
    #[arg(short, long, group = "report")]
    count: bool,
    /// Print only the path of each file that has a match
    #[arg(short = 'l', long, group = "report")]
    files_with_matches: bool,
    /// Print the text, with TEXT in place of each leftmost-longest match
    #[arg(long, value_name = "TEXT", group = "report", allow_hyphen_values = true)]
    replace: Option<OsString>,
    /// Print nothing, and stop at the first match
    #[arg(short, long)]
    quiet: bool,
    /// When to colour the matches; auto is on a terminal, unless NO_COLOR is set
    #[arg(long, alias = "colour", value_name = "WHEN", default_value_t)]
    color: ColorChoice,
    #[command(flatten)]
    threads: Threads,
}

impl Args {
    fn report(&self) -> Report {
        let is_coloured = match self.color {
            ColorChoice::Auto => {
                io::stdout().is_terminal()
                    && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty())
                    && std::env::var_os("TERM").is_none_or(|terminal| terminal != "dumb")
            }
            choice => choice == ColorChoice::Always,
        };
        match &self.replace {
            _ if self.quiet => Report::Nothing,
            Some(text) => Report::Replaced(text.as_encoded_bytes().to_vec()),
            None if self.count => Report::Counts,
            None if self.files_with_matches => Report::Paths,
            None if self.json => Report::Matches(Style::Json),
            None if is_coloured => Report::Matches(Style::Coloured),
            None => Report::Matches(Style::Plain),
        }
    }
}

pub(super) fn run(args: &Args, cpu: Supported) -> anyhow::Result<ExitCode> {
    let uses_stdin = |paths: &[PathBuf]| paths.iter().any(|path| path == Path::new("-"));
    ensure!(
        !(uses_stdin(&args.lists) && uses_stdin(&args.files)),
        "standard input cannot hold both the word list and the text; name a file"
    );
    let mut list = WordList::default();
    for path in &args.lists {
        list.read(path, args.words_encoding.or(args.matching.encoding))?;
    }
    let dictionary = args.matching.builder(cpu.kernel())?.build();
    if dictionary.apply(list.iter().map(Update::Add))? == 0 {
        report("warning: the word list is empty");
    }
    drop(list);

    let options = Options {
        report: args.report(),
        longest: args.longest || args.replace.is_some(),
        encoding: args.matching.encoding,
        threads: args.threads.get(),
    };
    let sink = stdout_file().context("cannot write the output")?;
    let summary = scan::run(dictionary, options, args.files.clone(), sink)?;
    Ok(match (summary.matched, summary.failed) {
        // As in grep, a quiet match settles the outcome whatever else went wrong.
        (true, failed) if args.quiet || !failed => ExitCode::SUCCESS,
        (_, true) => ExitCode::from(TROUBLE),
        (_, false) => ExitCode::from(NEGATIVE),
    })
}
