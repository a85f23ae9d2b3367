//! Finds a dictionary's words in files of any size, on all threads, and prints them in file order.

mod chunk;
mod files;
mod position;
mod print;

use std::io::Write;
use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;

use encoding_rs::Encoding;

pub(crate) use print::Style;

use crate::Dictionary;
use crate::Snapshot;
use crate::program::pipeline::{self, Failure};

/// What is printed.
pub(crate) enum Report {
    Matches(Style),
    Counts,
    Paths,
    Nothing,
    /// The text, with these bytes for each match.
    Replaced(Vec<u8>),
}

pub(crate) struct Options {
    pub(crate) report: Report,
    /// Leftmost-longest matches in place of all.
    pub(crate) longest: bool,
    pub(crate) encoding: Option<&'static Encoding>,
    pub(crate) threads: NonZeroUsize,
}

pub(crate) struct Summary {
    pub(crate) matched: bool,
    /// A file could not be read. It has been reported.
    pub(crate) failed: bool,
}

/// What all threads share.
struct Scan {
    snapshot: Snapshot,
    options: Options,
    /// Every match can be printed as it stands in the text.
    is_verbatim: bool,
    matched: AtomicBool,
    failed: AtomicBool,
}

/// Scans `paths`, where `-` is standard input, for words that hold no line end.
pub(crate) fn run(
    dictionary: Dictionary,
    options: Options,
    paths: Vec<PathBuf>,
    sink: impl Write + Send + 'static,
) -> Result<Summary, Failure> {
    let scan = Arc::new(Scan {
        snapshot: dictionary.snapshot(),
        is_verbatim: print::is_verbatim(&dictionary, &options.report),
        options,
        matched: AtomicBool::new(false),
        failed: AtomicBool::new(false),
    });
    match pipeline::run(files::Files::new(Arc::clone(&scan), paths), scan.options.threads, sink) {
        Ok(_) | Err(Failure::Stopped) => {
            Ok(Summary { matched: scan.matched.load(Relaxed), failed: scan.failed.load(Relaxed) })
        }
        Err(failure) => Err(failure),
    }
}
