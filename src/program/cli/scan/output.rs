//! The flags that say what is printed or written.

use std::ffi::OsString;
use std::io::{self, IsTerminal};
use std::path::PathBuf;

use clap::{ArgGroup, ColorChoice};

use crate::Unit;
use crate::program::scan::{ContextLines, LineStyle, Report, Rewrite, Selection, Style};

#[derive(clap::Args)]
#[command(group = ArgGroup::new("summary").multiple(true).conflicts_with_all(["json", "count_words", "rewrite"]))]
pub(super) struct Printing {
    /// Print a JSON object for each match: path, line, start, end, word and any label
    #[arg(long, conflicts_with = "rewrite")]
    json: bool,
    /// With --json, what start and end count [default: bytes]
    #[arg(long, value_name = "UNIT", requires = "json")]
    offsets: Option<UnitName>,
    /// Print the number of matches in each file, or with --lines that of the lines
    #[arg(short, long, group = "summary")]
    count: bool,
    /// Print each word's total over all files, a tab and the word
    #[arg(long, conflicts_with_all = ["rewrite", "max_count"])]
    count_words: bool,
    /// Print only the path of each file that has a match
    #[arg(short = 'l', long, group = "summary", overrides_with = "files_without_match")]
    files_with_matches: bool,
    /// Print only the path of each file that has no match
    #[arg(short = 'L', long, group = "summary")]
    files_without_match: bool,
    /// Leave each file after N matches, or with --lines after N lines
    #[arg(short, long, value_name = "N", conflicts_with = "rewrite")]
    pub(super) max_count: Option<u64>,
    /// Print the path even for the lines of one file
    #[arg(short = 'H', long, overrides_with = "no_filename")]
    pub(super) with_filename: bool,
    /// Print no path before a match, a count or a line
    #[arg(short = 'h', long)]
    pub(super) no_filename: bool,
    /// Print each path as its own bytes, and end it with a NUL
    #[arg(short = 'Z', long, conflicts_with = "json")]
    pub(super) null: bool,
    /// Print nothing, and stop at the first match
    #[arg(short, long, alias = "silent")]
    pub(super) quiet: bool,
    /// Exit with 0 if there is no match, too
    #[arg(long)]
    pub(super) exit_zero: bool,
    /// When to colour the matches; auto is on a terminal, unless NO_COLOR is set
    #[arg(long, alias = "colour", value_name = "WHEN", default_value_t)]
    #[arg(num_args = 0..=1, require_equals = true, default_missing_value = "auto")]
    color: ColorChoice,
    /// As in grep; output is never held back
    #[arg(long)]
    line_buffered: bool,
}

#[derive(clap::Args)]
#[command(group = ArgGroup::new("by_line").multiple(true).conflicts_with_all(["json", "count_words", "rewrite"]))]
pub(super) struct Lines {
    /// Print the lines that have a match, as grep -F does; the next flags imply it, except -n
    #[arg(long, group = "by_line")]
    lines: bool,
    /// Take the lines that have no match
    #[arg(short = 'v', long, group = "by_line")]
    invert_match: bool,
    /// Match whole lines only
    #[arg(short = 'x', long, group = "by_line")]
    pub(super) line_regexp: bool,
    /// Print each leftmost-longest match as it stands in the text, in place of its line
    #[arg(short, long, group = "by_line")]
    only_matching: bool,
    /// Print the file offset of each line, or with -o of each match
    #[arg(short, long, group = "by_line")]
    byte_offset: bool,
    /// Print N lines after each line that is taken
    #[arg(short = 'A', long, value_name = "N", group = "by_line")]
    after_context: Option<usize>,
    /// Print N lines before each line that is taken
    #[arg(short = 'B', long, value_name = "N", group = "by_line")]
    before_context: Option<usize>,
    /// Print N lines before and after each line that is taken
    #[arg(short = 'C', long, value_name = "N", group = "by_line")]
    context: Option<usize>,
    /// Print each line's number
    #[arg(short = 'n', long)]
    line_number: bool,
}

#[derive(clap::Args)]
pub(super) struct Rewriting {
    /// Print the text, with TEXT in place of each leftmost-longest match
    #[arg(long, value_name = "TEXT", group = "rewrite", allow_hyphen_values = true)]
    replace: Option<OsString>,
    /// Print the text, with its label in place of each leftmost-longest match
    #[arg(long, group = "rewrite", conflicts_with = "words")]
    pub(super) replace_with_labels: bool,
    /// Print the text, with TEXT in place of each whole chain of overlapping matches
    #[arg(long, value_name = "TEXT", group = "rewrite", allow_hyphen_values = true)]
    #[arg(conflicts_with = "longest")]
    redact: Option<OsString>,
    /// Print the text, with CHAR in place of each character that a match covers
    #[arg(long, value_name = "CHAR", group = "rewrite", allow_hyphen_values = true)]
    #[arg(conflicts_with = "longest")]
    mask: Option<char>,
    /// Write each rewritten file into this folder
    #[arg(long, value_name = "DIR", requires = "rewrite", conflicts_with_all = ["in_place", "quiet"])]
    pub(super) output_dir: Option<PathBuf>,
    /// Replace each file that has a match
    #[arg(long, requires = "rewrite", conflicts_with = "quiet")]
    pub(super) in_place: bool,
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
    pub(super) fn report(&self, lines: &Lines, rewriting: &Rewriting) -> Report {
        let style = match self.json {
            true => Style::Json(self.unit()),
            false if self.is_coloured() => Style::Coloured,
            false => Style::Plain,
        };
        match rewriting.rewrite() {
            _ if self.quiet => Report::Nothing,
            Some(rewrite) => Report::Rewritten(rewrite),
            None if self.files_with_matches => Report::Paths(Selection::Matching),
            None if self.files_without_match => Report::Paths(Selection::Others),
            None if self.count => Report::Counts,
            None if self.count_words => Report::WordCounts(style),
            None if lines.selection().is_some() => Report::Lines(lines.style(self.is_coloured())),
            None => Report::Matches(style),
        }
    }

    fn is_coloured(&self) -> bool {
        match self.color {
            ColorChoice::Auto => {
                io::stdout().is_terminal()
                    && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty())
                    && std::env::var_os("TERM").is_none_or(|terminal| terminal != "dumb")
            }
            choice => choice == ColorChoice::Always,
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

impl Lines {
    /// `None` if no flag asks for lines.
    pub(super) fn selection(&self) -> Option<Selection> {
        if self.invert_match {
            return Some(Selection::Others);
        }
        let is_implied =
            self.line_regexp || self.only_matching || self.byte_offset || self.context().is_some();
        (self.lines || is_implied).then_some(Selection::Matching)
    }

    fn context(&self) -> Option<ContextLines> {
        let (before, after) = (self.before_context.or(self.context), self.after_context.or(self.context));
        before.or(after)?;
        Some(ContextLines { before: before.unwrap_or(0), after: after.unwrap_or(0) })
    }

    fn style(&self, is_coloured: bool) -> LineStyle {
        LineStyle {
            is_numbered: self.line_number,
            shows_offsets: self.byte_offset,
            only_matches: self.only_matching,
            context: self.context(),
            is_coloured,
            is_escaped: io::stdout().is_terminal(),
        }
    }
}

impl Rewriting {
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

    pub(super) fn saves_files(&self) -> bool {
        self.in_place || self.output_dir.is_some()
    }
}

/// `--color` takes its value after `=`, so that a bare one leaves a file name alone. This joins the two
/// arguments of `--color always`, which means the same.
pub(in crate::program::cli) fn join_color_values(scan: &clap::Command, arguments: &mut Vec<OsString>) {
    let takes_any_value = |argument: &OsString| {
        let Some(given) = argument.to_str().and_then(|text| text.strip_prefix('-')) else { return false };
        let mut flags = scan.get_arguments().filter(|flag| flag.is_allow_hyphen_values_set());
        flags.any(|flag| match given.strip_prefix('-') {
            Some(long) => flag.get_long() == Some(long),
            None => flag.get_short().is_some_and(|short| given.find(short) == given.len().checked_sub(1)),
        })
    };
    let mut at = 0;
    while at + 1 < arguments.len() && arguments[at] != "--" {
        let is_color = ["--color", "--colour"].iter().any(|flag| arguments[at] == *flag);
        if is_color && ["auto", "always", "never"].iter().any(|value| arguments[at + 1] == *value) {
            let value = arguments.remove(at + 1);
            arguments[at].push("=");
            arguments[at].push(value);
        }
        at += 1 + usize::from(takes_any_value(&arguments[at]));
    }
}
