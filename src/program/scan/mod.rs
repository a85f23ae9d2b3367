//! Finds a dictionary's words in files of any size, on all threads, and prints them in file order.
//!
//! A file is cut into chunks. A match belongs to the chunk in which it starts, and each chunk comes with
//! enough text on both sides to decide on its matches, so the output does not depend on the cuts.

mod buffer;
mod chunk;
mod cutter;
mod diagnostics;
mod escape;
mod files;
mod gaps;
mod handoff;
mod lines;
mod margins;
mod options;
mod position;
mod print;
mod rewrite;
mod shared;
mod slices;
mod task;
mod walk;
mod words;

use std::io::Write;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;

pub(crate) use options::{LineStyle, Options, Report, Rewrite, Selection, Style};
pub(crate) use walk::{Paths, Recursion};
pub(crate) use words::Lists;

use crate::Dictionary;
use crate::program::input::report;
use crate::program::pipeline::{self, Failure};
use buffer::Pool;
use diagnostics::Diagnostics;
use files::Files;
use margins::Margins;
use shared::Scan;

pub(crate) struct Summary {
    pub(crate) matched: bool,
    /// A file could not be read. It has been reported.
    pub(crate) failed: bool,
}

/// Fills `dictionary`, which is empty, from `lists`, and scans `paths` for its words.
pub(crate) fn run(
    dictionary: Dictionary,
    lists: Lists,
    options: Options,
    paths: Paths,
    sink: impl Write + Send + 'static,
) -> anyhow::Result<Summary> {
    let (words, labels) = words::load(&dictionary, &lists)?;
    let scan = Arc::new(Scan {
        margins: Margins::new(dictionary, &lists),
        diagnostics: Diagnostics::new(&lists, &options),
        is_verbatim: words.is_exact() && needs_no_escapes(&lists, &options.report),
        words,
        labels,
        options,
        pool: Pool::default(),
        matched: AtomicBool::new(false),
        failed: AtomicBool::new(false),
    });
    drop(lists);
    match pipeline::run(Files::new(Arc::clone(&scan), paths), scan.options.threads, sink) {
        Ok(files) => files.paths().omissions().into_iter().for_each(report),
        Err(Failure::Stopped) => {}
        Err(failure) => return Err(failure.into()),
    }
    Ok(Summary { matched: scan.matched.load(Relaxed), failed: scan.failed.load(Relaxed) })
}

fn needs_no_escapes(lists: &Lists, report: &Report) -> bool {
    let Report::Matches(style) = *report else { return false };
    lists.words.iter().all(|word| escape::needs_no_escape(style, word))
}
