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
mod json;
mod lines;
mod margins;
mod open_file;
mod options;
mod pipe_rewriter;
mod position;
mod print;
mod report;
mod rewrite;
mod save;
mod shared;
mod slices;
mod task;
mod walk;
mod word_counts;
mod words;

use std::fs::File;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;

use anyhow::Context;

pub(crate) use options::{
    ContextLines, Fields, LineStyle, Options, Report, Rewrite, Saving, Selection, Style,
};
pub(crate) use walk::{Filters, NameGlob, Paths, Recursion};
pub(crate) use words::Lists;

use crate::Dictionary;
use crate::program::input::{Excerpt, FileId, report};
use crate::program::pipeline::{self, Failure};
use buffer::Pool;
use diagnostics::Diagnostics;
use files::Files;
use margins::Margins;
use save::Destinations;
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
    sink: File,
) -> anyhow::Result<Summary> {
    let scan = Arc::new(prepare(dictionary, lists, options)?);
    let options = &scan.options;
    let destinations = options.saving.as_ref().map(Destinations::new).transpose()?;
    let files = Files::new(Arc::clone(&scan), paths, destinations);
    match pipeline::run(files, options.threads, sink.try_clone().context("cannot write the output")?) {
        Ok(files) => {
            if let (Some(word_counts), Report::WordCounts(style)) = (&scan.word_counts, &options.report) {
                word_counts.print(*style, scan.labels.as_ref(), sink).context("cannot write the output")?;
            }
            warn_of_absent_fields(&scan);
            files.paths().omissions().filter(|_| !options.is_silent_about_files).into_iter().for_each(report);
        }
        Err(Failure::Stopped) => {}
        Err(failure) => return Err(failure.into()),
    }
    Ok(Summary { matched: scan.matched.load(Relaxed), failed: scan.failed.load(Relaxed) })
}

fn prepare(dictionary: Dictionary, lists: Lists, options: Options) -> anyhow::Result<Scan> {
    let loaded = words::load(&dictionary, &lists, &options)?;
    let words = dictionary.snapshot();
    let diagnostics = Diagnostics::new(&dictionary, &lists, &options);
    let mut margins = Margins::new(dictionary, &lists);
    // No JSON string goes on in the next line.
    margins.crosses_lines &= options.json.is_none();
    let prints_as_it_goes =
        matches!(options.report, Report::Matches(_) | Report::Lines(_) | Report::Rewritten(_));
    let fields = options.json.iter().flat_map(|fields| &fields.0);
    Ok(Scan {
        is_verbatim: words.is_exact() && options.json.is_none() && needs_no_escapes(&lists, &options.report),
        words,
        labels: loaded.labels,
        word_counts: loaded.word_counts,
        margins,
        diagnostics,
        output_file: FileId::of_stdout().filter(|_| prints_as_it_goes),
        pool: Pool::default(),
        matched: AtomicBool::new(false),
        failed: AtomicBool::new(false),
        has_printed_group: AtomicBool::new(false),
        seen_fields: fields.map(|_| AtomicBool::new(false)).collect(),
        options,
    })
}

fn warn_of_absent_fields(scan: &Scan) {
    let Some(fields) = &scan.options.json else { return };
    // A file that was left early may have the field further on.
    if scan.options.may_stop_early() && scan.matched.load(Relaxed) {
        return;
    }
    for (name, _) in fields.0.iter().zip(&scan.seen_fields).filter(|(_, seen)| !seen.load(Relaxed)) {
        let name = Excerpt(name.as_bytes());
        report(format_args!(
            "warning: no line has a field {name}; --field takes one name, in its exact case"
        ));
    }
}

fn needs_no_escapes(lists: &Lists, report: &Report) -> bool {
    let Report::Matches(style) = *report else { return false };
    lists.words.iter().all(|word| escape::needs_no_escape(style, word))
}
