//! Doors to the parsers for the targets in `fuzz/`, which hold the checks.

#![allow(missing_docs, reason = "the fields are named as the flags are")]

use std::fs::File;
use std::num::NonZeroUsize;
use std::path::Path;

use super::input::{ListFormat, Source, WordList};
pub use super::server::fuzzing::{Parsed, reload_dump, requests};
use super::stream::{self, Options, Protocol};
use crate::Engine;

/// How a stream is run.
#[derive(Debug)]
pub struct StreamFlags {
    pub is_ngram: bool,
    pub engine: Engine,
    pub threads: NonZeroUsize,
    pub max_line_bytes: usize,
}

/// Answers the commands of `input` on `output`. Returns how many lines were skipped.
pub fn stream(flags: &StreamFlags, input: &Path, output: File) -> anyhow::Result<u64> {
    let options = Options {
        protocol: if flags.is_ngram { Protocol::Ngram } else { Protocol::Signal },
        cpu: Default::default(),
        engine: flags.engine,
        threads: flags.threads,
        max_line_bytes: flags.max_line_bytes,
    };
    stream::run(&options, Source::open(input)?, output)
}

/// How a word list is written.
#[derive(Clone, Copy, Debug, Default)]
pub struct ListFlags {
    pub labels: bool,
    pub header: bool,
    pub comments: bool,
    pub escapes: bool,
    pub encoding: Option<&'static str>,
}

/// One row of a word list.
#[derive(Debug, PartialEq, Eq)]
pub struct Listed {
    pub word: Vec<u8>,
    pub label: Option<Vec<u8>>,
}

/// Reads a list as `scan -f` does.
pub fn word_list(flags: ListFlags, path: &Path) -> anyhow::Result<Vec<Listed>> {
    let ListFlags { labels, header, comments, escapes, encoding } = flags;
    let encoding = encoding.and_then(|name| encoding_rs::Encoding::for_label(name.as_bytes()));
    let mut list = WordList::default();
    list.read_as(path, ListFormat { labels, header, comments, escapes, encoding, ..ListFormat::default() })?;
    let row =
        |index| Listed { word: list.word(index).to_vec(), label: list.label(index).map(<[u8]>::to_vec) };
    Ok((0..list.len()).map(row).collect())
}
