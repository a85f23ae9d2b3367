//! Entry points to the parsers for the targets in `fuzz/`, which hold the checks.

#![allow(missing_docs, reason = "the fields are named as the flags are")]

use std::fs::File;
use std::num::NonZeroUsize;
use std::path::Path;

use super::input::Source;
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
