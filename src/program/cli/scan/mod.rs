//! `wordsieve scan`: a word list in files.

mod files;
mod output;

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anyhow::{Context, bail, ensure};
use clap::ArgAction;
use encoding_rs::Encoding;

use super::options::{ListSyntax, Matching, Threads, parse_encoding};
use super::status::{NEGATIVE, TROUBLE};
use crate::lists::{self, Format};
use crate::program::input::{Decoding, Excerpt, WordList, stdout_file};
use crate::program::scan::{self, LineStyle, Lists, Options, Paths, Report, Saving, Selection, Style};
use crate::{Kernel, Unit};
use files::Reading;
pub(super) use output::join_color_values;
use output::{Lines, Printing, Rewriting};

/// Find a word list in files
///
/// Prints path:line:column:word for every occurrence; the column counts bytes from 1. Exits with 0 on a
/// match, 1 on none and 2 on an error.
#[derive(clap::Args)]
#[command(args_override_self = true, disable_help_flag = true)]
#[command(override_usage = "wordsieve scan [OPTIONS] <-f <WORDS>|-e <WORD>> [FILE]...")]
pub(super) struct Args {
    /// The word list, one word a line; may be repeated
    #[arg(short = 'f', long = "words", visible_alias = "file", value_name = "WORDS")]
    lists: Vec<PathBuf>,
    /// A word to find; may be repeated
    #[arg(short = 'e', long = "word", value_name = "WORD", allow_hyphen_values = true)]
    words: Vec<OsString>,
    /// The texts; standard input if there is none, and for -
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,
    #[command(flatten)]
    threads: Threads,
    /// Print help; so does -h without words
    #[arg(long, action = ArgAction::HelpLong)]
    help: Option<bool>,
    #[command(flatten, next_help_heading = "Matching")]
    matching: Matching,
    /// Only the leftmost-longest matches, which do not overlap
    #[arg(long)]
    longest: bool,
    /// As in grep; words are always fixed strings
    #[arg(short = 'F', long)]
    fixed_strings: bool,
    #[command(flatten, next_help_heading = "Lists")]
    syntax: ListSyntax,
    /// Report a match for each of a word's labels, and not only for the last
    #[arg(long)]
    all_labels: bool,
    /// The encoding of the word list, where it differs from that of the texts
    #[arg(long, value_name = "NAME", value_parser = parse_encoding)]
    words_encoding: Option<&'static Encoding>,
    #[command(flatten, next_help_heading = "Files")]
    reading: Reading,
    #[command(flatten, next_help_heading = "Output")]
    printing: Printing,
    #[command(flatten, next_help_heading = "Lines")]
    lines: Lines,
    #[command(flatten, next_help_heading = "Rewriting")]
    rewriting: Rewriting,
}

impl Args {
    fn has_words(&self) -> bool {
        !self.lists.is_empty() || !self.words.is_empty()
    }

    /// With words or files, `-h` is grep's `--no-filename`.
    pub(super) fn asks_for_help(&self) -> bool {
        self.printing.no_filename && !self.has_words() && self.files.is_empty()
    }

    /// The files that hold words, phrases or classes.
    fn list_files(&self) -> impl Iterator<Item = &PathBuf> {
        self.lists.iter().chain(&self.matching.allow).chain(&self.matching.same_file)
    }

    fn check(&self, paths: &Paths) -> anyhow::Result<()> {
        if !self.has_words() {
            let advice = "give a word with -e, or a list with -f (--words)";
            let Some(first) = self.files.first() else { bail!("there is nothing to find; {advice}") };
            bail!("{} is taken for a file; {advice}", Excerpt(first.as_os_str().as_encoded_bytes()));
        }
        let is_stdin = |path: &PathBuf| path == Path::new("-");
        ensure!(
            !(self.list_files().any(is_stdin) && paths.includes_stdin()),
            "standard input cannot hold both the word list and the text; name a file"
        );
        let kinds = [&self.lists, &self.matching.allow, &self.matching.same_file];
        ensure!(
            kinds.iter().filter(|paths| paths.iter().any(is_stdin)).count() < 2,
            "standard input cannot hold both the words and the allowed phrases or classes; name a file"
        );
        ensure!(
            !(self.rewriting.saves_files() && paths.includes_stdin()),
            "--in-place and --output-dir need files, and not standard input"
        );
        Ok(())
    }

    fn lists(&self) -> anyhow::Result<Lists> {
        let mut format = self.syntax.format(&self.matching);
        format.options.encoding = self.words_encoding.map(lists::Encoding).or(format.options.encoding);
        format.options.labels |= self.all_labels && format.options.format != Format::Json;
        format.has_words_encoding_flag = true;
        let mut words = WordList::default();
        for path in &self.lists {
            words.read_as(path, format)?;
        }
        for word in &self.words {
            words.push_argument(word.as_encoded_bytes(), format)?;
        }
        let are_labelled = format.options.has_labels() || words.has_labels();
        ensure!(
            are_labelled || !self.rewriting.replace_with_labels,
            "--replace-with-labels needs labels; --labels or --label-column reads them"
        );
        Ok(Lists {
            words,
            allowed: self.matching.allowed(format)?,
            are_labelled,
            all_labels: self.all_labels,
        })
    }

    fn options(&self, paths: &Paths) -> Options {
        let (printing, reading) = (&self.printing, &self.reading);
        let report = printing.report(&self.lines, &self.rewriting);
        let selection = self.lines.selection();
        // A file has a matching line if it has a match, which is found sooner.
        let needs_any_match = matches!(report, Report::Nothing | Report::Paths(_))
            && selection == Some(Selection::Matching)
            && !self.lines.line_regexp;
        let decoding = Decoding {
            encoding: self.matching.encoding,
            decompresses: !reading.no_decompress,
            keeps_offsets: matches!(
                report,
                Report::Matches(Style::Json(Unit::Bytes))
                    | Report::Lines(LineStyle { shows_offsets: true, .. })
            ),
        };
        let saving = self.rewriting.saves_files().then(|| Saving {
            folder: self.rewriting.output_dir.clone(),
            takes_binary_files: reading.text,
            lists: self.list_files().cloned().collect(),
        });
        Options {
            report,
            longest: self.longest,
            lines: selection.filter(|_| !needs_any_match),
            whole_lines: self.lines.line_regexp,
            max_count: printing.max_count,
            json: reading.json(),
            shows_paths: printing.with_filename
                || (!printing.no_filename && (selection.is_none() || paths.may_be_several())),
            ends_paths_with_nul: printing.null,
            is_silent_about_files: reading.no_messages,
            saving,
            decoding,
            threads: self.threads.get(),
        }
    }
}

pub(super) fn run(args: &Args, kernel: Kernel) -> anyhow::Result<ExitCode> {
    let paths = Paths::new(args.files.clone(), args.reading.recursion(), args.reading.filters()?);
    args.check(&paths)?;
    let dictionary = args.matching.builder(kernel)?.build();
    let (lists, options) = (args.lists()?, args.options(&paths));
    let no_match = if args.printing.exit_zero { ExitCode::SUCCESS } else { ExitCode::from(NEGATIVE) };
    // As in grep, no file is read for no matches.
    if options.max_count == Some(0) && !matches!(options.report, Report::Paths(Selection::Others)) {
        return Ok(no_match);
    }
    let sink = stdout_file().context("cannot write the output")?;
    let summary = scan::run(dictionary, lists, options, paths, sink)?;
    Ok(match (summary.matched, summary.failed) {
        // As in grep, a quiet match settles the outcome whatever else went wrong.
        (true, failed) if args.printing.quiet || !failed => ExitCode::SUCCESS,
        (_, true) => ExitCode::from(TROUBLE),
        (_, false) => no_match,
    })
}
