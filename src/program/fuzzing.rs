//! Entry points to the parsers for the targets in `fuzz/`, which hold the checks.

#![allow(missing_docs, reason = "the fields are named as the flags are")]

use std::fs::File;
use std::num::NonZeroUsize;
use std::path::Path;

use super::input::{ListFormat, Source, WordList};
use super::scan::{self, Fields, Filters, Lists, Paths, Report, Rewrite};
pub use super::server::fuzzing::{Parsed, reload_dump, requests};
use super::stream::{self, Options, Protocol};
use crate::{Dictionary, Engine};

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

/// Runs `scan --jsonl` for one word, and writes the rewritten text. Returns whether a line was bad.
pub fn rewrite_json_lines(
    word: &str,
    mask: Option<char>,
    replacement: &str,
    input: &Path,
    output: File,
) -> anyhow::Result<bool> {
    let mut words = WordList::default();
    words.push_argument(word.as_bytes(), ListFormat::default())?;
    let lists = Lists { words, allowed: WordList::default(), are_labelled: false, all_labels: false };
    let options = scan::Options {
        report: Report::Rewritten(mask.map_or(Rewrite::Redact(replacement.into()), Rewrite::Mask)),
        longest: false,
        lines: None,
        whole_lines: false,
        max_count: None,
        json: Some(Fields(Vec::new())),
        shows_paths: false,
        ends_paths_with_nul: false,
        is_silent_about_files: false,
        saving: None,
        decoding: Default::default(),
        threads: NonZeroUsize::MIN,
    };
    let paths = Paths::new(vec![input.into()], None, Filters::new(&[], &[])?);
    Ok(scan::run(Dictionary::new(), lists, options, paths, output)?.failed)
}
