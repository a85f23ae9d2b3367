//! `wordsieve scan`: a word list in files.

use std::ffi::OsString;
use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anyhow::{Context, ensure};
use clap::{ArgGroup, ColorChoice};
use encoding_rs::Encoding;

use super::options::{ListSyntax, Matching, Threads, parse_encoding};
use super::status::{NEGATIVE, TROUBLE};
use crate::program::input::{Decoding, WordList, stdout_file};
use crate::program::scan::{
    self, LineStyle, Lists, Options, Paths, Recursion, Report, Rewrite, Selection, Style,
};
use crate::{Kernel, Unit, lists};

/// Find a word list in files
///
/// Prints path:line:column:word for every occurrence; the column counts bytes from 1. Exits with 0 on a
/// match, 1 on none and 2 on an error.
#[derive(clap::Args)]
#[command(group = ArgGroup::new("any_words").required(true).multiple(true))]
pub(super) struct Args {
    /// The word list, one word a line; may be repeated
    #[arg(short = 'f', long = "words", value_name = "WORDS", group = "any_words")]
    lists: Vec<PathBuf>,
    /// A word to find; may be repeated
    #[arg(short = 'e', long = "word", value_name = "WORD", group = "any_words", allow_hyphen_values = true)]
    words: Vec<OsString>,
    /// The texts; standard input if there is none, and for -
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,
    #[command(flatten)]
    threads: Threads,
    #[command(flatten, next_help_heading = "Matching")]
    matching: Matching,
    /// Only the leftmost-longest matches, which do not overlap
    #[arg(long)]
    longest: bool,
    #[command(flatten, next_help_heading = "Lists")]
    syntax: ListSyntax,
    /// The encoding of the word list, where it differs from that of the texts
    #[arg(long, value_name = "NAME", value_parser = parse_encoding)]
    words_encoding: Option<&'static Encoding>,
    #[command(flatten, next_help_heading = "Files")]
    reading: Reading,
    #[command(flatten, next_help_heading = "Output")]
    printing: Printing,
}

#[derive(clap::Args)]
struct Reading {
    /// Search folders, by default the working one, but not their hidden files, ignored files or links
    #[arg(short, long)]
    recursive: bool,
    /// With -r, search hidden files too
    #[arg(long, requires = "recursive")]
    hidden: bool,
    /// With -r, search the files that .gitignore and .ignore name too
    #[arg(long, requires = "recursive")]
    no_ignore: bool,
    /// Search the bytes of gzip, zstd, xz and bzip2 files as they are
    #[arg(long)]
    no_decompress: bool,
}

#[derive(clap::Args)]
struct Printing {
    /// Print a JSON object for each match: path, line, start, end, word and any label
    #[arg(long, group = "report")]
    json: bool,
    /// With --json, what start and end count [default: bytes]
    #[arg(long, value_name = "UNIT", requires = "json")]
    offsets: Option<UnitName>,
    /// Print the number of matches in each file, or with --lines that of the lines
    #[arg(short, long, group = "report")]
    count: bool,
    /// Print only the path of each file that has a match
    #[arg(short = 'l', long, group = "report")]
    files_with_matches: bool,
    /// Print the text, with TEXT in place of each leftmost-longest match
    #[arg(long, value_name = "TEXT", group = "report", allow_hyphen_values = true)]
    replace: Option<OsString>,
    /// Print the text, with its label in place of each leftmost-longest match
    #[arg(long, group = "report", requires = "labels", conflicts_with = "words")]
    replace_with_labels: bool,
    /// Print the text, with TEXT in place of each whole chain of overlapping matches
    #[arg(
        long,
        value_name = "TEXT",
        group = "report",
        allow_hyphen_values = true,
        conflicts_with = "longest"
    )]
    redact: Option<OsString>,
    /// Print the text, with CHAR in place of each character that a match covers
    #[arg(
        long,
        value_name = "CHAR",
        group = "report",
        allow_hyphen_values = true,
        conflicts_with = "longest"
    )]
    mask: Option<char>,
    /// Print the lines that have a match, as grep -F does
    #[arg(long, conflicts_with_all = ["json", "replace", "replace_with_labels", "redact", "mask"])]
    lines: bool,
    /// With --lines, take the lines that have no match
    #[arg(short = 'v', long, requires = "lines")]
    invert_match: bool,
    /// With --lines, print each line's number
    #[arg(short = 'n', long)]
    line_number: bool,
    /// With --lines, print the path even for one file
    #[arg(short = 'H', long, overrides_with = "no_filename")]
    with_filename: bool,
    /// With --lines, print no path even for several files
    #[arg(long, requires = "lines")]
    no_filename: bool,
    /// Print nothing, and stop at the first match
    #[arg(short, long)]
    quiet: bool,
    /// When to colour the matches; auto is on a terminal, unless NO_COLOR is set
    #[arg(long, alias = "colour", value_name = "WHEN", default_value_t)]
    color: ColorChoice,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum UnitName {
    /// Bytes of the file
    Bytes,
    /// Characters, as Python indexes a string
    Chars,
    /// UTF-16 units, as Java and JavaScript index a string
    Utf16,
}

impl Printing {
    fn report(&self) -> Report {
        let is_terminal = io::stdout().is_terminal();
        let is_coloured = match self.color {
            ColorChoice::Auto => {
                is_terminal
                    && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty())
                    && std::env::var_os("TERM").is_none_or(|terminal| terminal != "dumb")
            }
            choice => choice == ColorChoice::Always,
        };
        match self.rewrite() {
            _ if self.quiet => Report::Nothing,
            Some(rewrite) => Report::Rewritten(rewrite),
            None if self.count => Report::Counts,
            None if self.files_with_matches => Report::Paths,
            None if self.lines => Report::Lines(LineStyle {
                is_numbered: self.line_number,
                is_coloured,
                is_escaped: is_terminal,
            }),
            None if self.json => Report::Matches(Style::Json(self.unit())),
            None if is_coloured => Report::Matches(Style::Coloured),
            None => Report::Matches(Style::Plain),
        }
    }

    fn rewrite(&self) -> Option<Rewrite> {
        if let Some(text) = &self.replace {
            Some(Rewrite::Replace(text.as_encoded_bytes().to_vec()))
        } else if let Some(text) = &self.redact {
            Some(Rewrite::Redact(text.as_encoded_bytes().to_vec()))
        } else if self.replace_with_labels {
            Some(Rewrite::Labels)
        } else {
            self.mask.map(Rewrite::Mask)
        }
    }

    fn unit(&self) -> Unit {
        match self.offsets {
            None | Some(UnitName::Bytes) => Unit::Bytes,
            Some(UnitName::Chars) => Unit::Chars,
            Some(UnitName::Utf16) => Unit::Utf16,
        }
    }
}

impl Args {
    fn lists(&self) -> anyhow::Result<Lists> {
        let mut format = self.syntax.format(&self.matching);
        format.options.encoding = self.words_encoding.map(lists::Encoding).or(format.options.encoding);
        format.has_words_encoding_flag = true;
        let mut words = WordList::default();
        for path in &self.lists {
            words.read_as(path, format)?;
        }
        for word in &self.words {
            words.push_argument(word.as_encoded_bytes(), format)?;
        }
        let are_labelled = format.options.has_labels() || words.has_labels();
        Ok(Lists {
            words,
            allowed: self.matching.allowed(format)?,
            are_labelled,
            ignores_accents: self.matching.ignore_accents,
            normalizes: self.matching.normalizes(),
            skipped: self.matching.skip.clone().unwrap_or_default(),
        })
    }

    fn paths(&self) -> Paths {
        let reading = &self.reading;
        let recursion = Recursion { takes_hidden: reading.hidden, takes_ignored: reading.no_ignore };
        Paths::new(self.files.clone(), reading.recursive.then_some(recursion))
    }

    fn options(&self, paths: &Paths) -> Options {
        let printing = &self.printing;
        let report = printing.report();
        let selection = if printing.invert_match { Selection::Others } else { Selection::Matching };
        let decoding = Decoding {
            encoding: self.matching.encoding,
            decompresses: !self.reading.no_decompress,
            keeps_offsets: matches!(report, Report::Matches(Style::Json(Unit::Bytes))),
        };
        Options {
            report,
            longest: self.longest,
            lines: printing.lines.then_some(selection),
            shows_paths: !printing.lines
                || printing.with_filename
                || (!printing.no_filename && paths.may_be_several()),
            decoding,
            threads: self.threads.get(),
        }
    }
}

pub(super) fn run(args: &Args, kernel: Kernel) -> anyhow::Result<ExitCode> {
    let paths = args.paths();
    let uses_stdin = |lists: &[PathBuf]| lists.iter().any(|path| path == Path::new("-"));
    let (lists_use_stdin, allowed_use_stdin) = (uses_stdin(&args.lists), uses_stdin(&args.matching.allow));
    ensure!(
        !((lists_use_stdin || allowed_use_stdin) && paths.includes_stdin()),
        "standard input cannot hold both the word list and the text; name a file"
    );
    ensure!(
        !(lists_use_stdin && allowed_use_stdin),
        "standard input cannot hold both the words and the allowed phrases; name a file"
    );
    let dictionary = args.matching.builder(kernel)?.build();
    let (lists, options) = (args.lists()?, args.options(&paths));
    let sink = stdout_file().context("cannot write the output")?;
    let summary = scan::run(dictionary, lists, options, paths, sink)?;
    Ok(match (summary.matched, summary.failed) {
        // As in grep, a quiet match settles the outcome whatever else went wrong.
        (true, failed) if args.printing.quiet || !failed => ExitCode::SUCCESS,
        (_, true) => ExitCode::from(TROUBLE),
        (_, false) => ExitCode::from(NEGATIVE),
    })
}
