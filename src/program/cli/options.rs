//! Options that several commands share.

use std::num::NonZeroUsize;
use std::time::Duration;

use anyhow::Context;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use encoding_rs::Encoding;

pub(super) use super::matching::Matching;
use crate::Engine;
use crate::engine::Supported;
use crate::lists::{self, Column, Format, ListOptions};
use crate::program::input::ListFormat;
use crate::program::stream::Protocol;

const MAX_THREADS: usize = 1024;

pub(super) fn kernel_from_environment() -> anyhow::Result<Supported> {
    match std::env::var_os("WORDSIEVE_KERNEL").filter(|name| !name.is_empty()) {
        Some(name) => name.to_string_lossy().parse().and_then(Supported::new).context("WORDSIEVE_KERNEL"),
        None => Ok(Supported::default()),
    }
}

#[derive(clap::Args)]
pub(super) struct ProtocolName {
    /// The line protocol
    #[arg(long, env = "WORDSIEVE_PROTOCOL", value_enum, default_value_t, ignore_case = true)]
    protocol: Protocol,
}

impl ProtocolName {
    pub(super) fn get(&self) -> Protocol {
        self.protocol
    }
}

#[derive(clap::Args)]
pub(super) struct Threads {
    /// Worker threads [default: the available cores]
    #[arg(long, env = "WORDSIEVE_THREADS", value_name = "N", value_parser = parse_threads)]
    threads: Option<NonZeroUsize>,
}

impl Threads {
    pub(super) fn get(&self) -> NonZeroUsize {
        self.threads.or_else(|| std::thread::available_parallelism().ok()).unwrap_or(NonZeroUsize::MIN)
    }
}

fn parse_threads(text: &str) -> Result<NonZeroUsize, String> {
    let threads = text.parse().ok().filter(|threads: &NonZeroUsize| threads.get() <= MAX_THREADS);
    threads.ok_or_else(|| format!("expected a number from 1 to {MAX_THREADS}"))
}

#[derive(Clone, Copy, Default, clap::ValueEnum)]
pub(super) enum EngineName {
    /// The table, and the automaton for a query that would be slow on it
    #[default]
    Auto,
    /// The table alone: quadratic on words that overlap themselves
    Table,
    /// The Aho-Corasick automaton alone
    Automaton,
}

impl From<EngineName> for Engine {
    fn from(name: EngineName) -> Self {
        match name {
            EngineName::Auto => Self::Auto,
            EngineName::Table => Self::Table,
            EngineName::Automaton => Self::Automaton,
        }
    }
}

/// How a word list is written.
#[derive(clap::Args)]
pub(super) struct ListSyntax {
    /// The kind of file that each word list is
    #[arg(long, value_name = "FORMAT", default_value_t, ignore_case = true, value_parser = format_parser())]
    format: Format,
    /// Each row of a list is a word and its label, separated by a tab, a comma or a semicolon
    #[arg(long)]
    pub(super) labels: bool,
    /// Skip the first row of each word list
    #[arg(long)]
    header: bool,
    /// Skip the lines of a list that start with #
    #[arg(long)]
    comments: bool,
    /// Read \xNN, \n, \r, \t and \\ in words as the bytes that they stand for
    #[arg(long)]
    escapes: bool,
    /// The column that holds the words: a number from 1, or its name in the header
    #[arg(long, value_name = "COLUMN")]
    word_column: Option<String>,
    /// The column that holds the labels: a number from 1, or its name in the header
    #[arg(long, value_name = "COLUMN")]
    label_column: Option<String>,
    /// What is between the columns; \t is a tab [default: a tab, a comma or a semicolon]
    #[arg(long, value_name = "CHAR", allow_hyphen_values = true, value_parser = parse_separator)]
    separator: Option<char>,
    /// Restore defanged addresses in the lists, such as hxxp://bad[.]example
    #[arg(long)]
    refang: bool,
}

impl ListSyntax {
    pub(super) fn format(&self, matching: &Matching) -> ListFormat<'_> {
        let options = ListOptions {
            format: self.format,
            labels: self.labels,
            header: self.header,
            comments: self.comments,
            escapes: self.escapes,
            refang: self.refang,
            word_column: self.word_column.as_deref().map(column),
            label_column: self.label_column.as_deref().map(column),
            separator: self.separator,
            encoding: matching.encoding.map(lists::Encoding),
        };
        ListFormat { options, has_layout_flags: true, has_words_encoding_flag: false }
    }
}

fn format_parser() -> impl TypedValueParser<Value = Format> {
    PossibleValuesParser::new(Format::ALL.map(Format::name)).try_map(|name| name.parse::<Format>())
}

fn column(text: &str) -> Column<'_> {
    text.parse().map_or(Column::Name(text), Column::Number)
}

fn parse_separator(text: &str) -> Result<char, &'static str> {
    if text == r"\t" { Ok('\t') } else { text.parse().map_err(|_| r"expected one character, or \t") }
}

pub(super) fn parse_encoding(name: &str) -> Result<&'static Encoding, lists::Error> {
    name.parse().map(|encoding: lists::Encoding| encoding.0)
}

/// A positive number of bytes, with an optional K, M or G for powers of 1024.
pub(super) fn parse_bytes(text: &str) -> Result<usize, &'static str> {
    let (digits, unit) = text.split_at(text.bytes().take_while(u8::is_ascii_digit).count());
    let shift = match unit.to_ascii_uppercase().as_str() {
        "" => Some(0),
        "K" | "KIB" => Some(10),
        "M" | "MIB" => Some(20),
        "G" | "GIB" => Some(30),
        _ => None,
    };
    let bytes =
        digits.parse::<usize>().ok().zip(shift).and_then(|(number, shift)| number.checked_mul(1 << shift));
    bytes
        .filter(|&bytes| bytes > 0)
        .ok_or("expected a positive number of bytes, such as 4096, 64K, 16M or 1G")
}

pub(super) fn parse_seconds(text: &str) -> Result<Duration, &'static str> {
    let seconds = text.strip_suffix('s').unwrap_or(text).parse().ok().filter(|&s: &f64| s > 0.0 && s <= 1e8);
    seconds.map(Duration::from_secs_f64).ok_or("expected a positive number of seconds, at most 100000000")
}
