//! The parallel side of a scan: one chunk of a large file, or several small files.

use std::io;
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

use crossbeam_channel::Sender;

use super::buffer::CHUNK_BYTES;
use super::chunk::Chunk;
use super::diagnostics::Diagnostic;
use super::escape::write_number;
use super::json::Values;
use super::open_file::{Access, OpenFile};
use super::options::{Report, Selection};
use super::pipe_rewriter::Rewritten;
use super::report::Reporter;
use super::save;
use super::shared::Scan;
use super::slices::Slice;
use crate::program::input::{Excerpt, LineNumber, report};
use crate::program::pipeline::{Output, Task};

/// So many of a file's bad lines are named.
const NAMED_BAD_LINES: u64 = 20;

pub(super) enum ScanTask {
    Chunk(Box<ChunkTask>),
    /// The worker opens these files, and reads each to its end.
    Files(Arc<Scan>, Vec<WholeFile>),
}

pub(super) struct WholeFile {
    pub(super) path: PathBuf,
    /// Where its rewritten text is saved.
    pub(super) destination: Option<PathBuf>,
}

impl Task for ScanTask {
    type Scratch = ();

    fn bytes(&self) -> usize {
        match self {
            Self::Chunk(task) => match &task.input {
                Input::Read(chunk) => chunk.text().len(),
                Input::Unread(_) => CHUNK_BYTES,
                Input::Rewritten(rewritten) => rewritten.bytes.len(),
                Input::Nothing => 0,
            },
            Self::Files(..) => CHUNK_BYTES,
        }
    }

    fn run(self, (): &mut (), output: &mut Output<'_>) {
        match self {
            Self::Chunk(task) => task.run(output, None),
            Self::Files(scan, files) => {
                for WholeFile { path, destination } in files {
                    match destination {
                        Some(destination) => save::rewrite_file(&scan, &path, &destination, output),
                        None => scan_whole(&scan, path, output),
                    }
                }
            }
        }
    }
}

fn scan_whole(scan: &Arc<Scan>, path: PathBuf, output: &mut Output<'_>) {
    // In its turn, so that the messages come in the order of the files.
    let Some(mut file) = OpenFile::open(scan, path, Access::OneWorker, || output.flush()) else { return };
    while !file.has_ended() {
        if let Some(task) = file.next_task(scan) {
            task.run(output, None);
        }
    }
    output.relieve();
}

pub(super) enum Input {
    Read(Chunk),
    Unread(Slice),
    Rewritten(Rewritten),
    /// The rest of the file is not needed.
    Nothing,
}

pub(super) struct ChunkTask {
    pub(super) input: Input,
    pub(super) reporter: Reporter,
    pub(super) is_first: bool,
    /// For a file's last chunk: whether the file ended or failed.
    pub(super) outcome: Option<io::Result<()>>,
    /// Dropped with the task, for a reader that waits until it is done.
    pub(super) _running: Option<Sender<()>>,
}

impl ChunkTask {
    /// A rewritten text goes to `saved`, if that is given.
    pub(super) fn run(self, output: &mut Output<'_>, saved: Option<&mut Vec<u8>>) {
        let reporter = &self.reporter;
        match self.input {
            Input::Read(chunk) => search(reporter, chunk, output, saved),
            Input::Unread(slice) => match slice.read(&reporter.scan.pool) {
                Ok(chunk) => search(reporter, chunk, output, saved),
                Err(error) => return fail(reporter, &error, output),
            },
            Input::Rewritten(rewritten) => {
                warn(reporter, rewritten.diagnostics, output);
                output.bytes.extend_from_slice(&rewritten.bytes);
                reporter.add_to_total(rewritten.replacements as u64, output);
            }
            Input::Nothing => {}
        }
        match self.outcome {
            Some(Ok(())) => end_file(reporter, self.is_first, output),
            Some(Err(error)) => fail(reporter, &error, output),
            None => {}
        }
    }
}

fn search(reporter: &Reporter, mut chunk: Chunk, output: &mut Output<'_>, saved: Option<&mut Vec<u8>>) {
    let scan = &reporter.scan;
    let position = reporter.position(&chunk);
    chunk.values =
        scan.options.json.as_ref().map(|fields| Values::of(chunk.text(), chunk.own.clone(), fields));
    // What is wrong with a file as a whole shows only in its own bytes.
    let decoded = chunk.values.as_ref().filter(|values| values.bad_lines.is_empty());
    let diagnostics =
        scan.diagnostics.raised_by(decoded.map_or(chunk.own_text(), Values::text), chunk.offset);
    warn(reporter, diagnostics, output);
    if let Some(values) = &chunk.values {
        for (seen, _) in scan.seen_fields.iter().zip(&values.seen_fields).filter(|(_, is_here)| **is_here) {
            seen.store(true, Relaxed);
        }
        if !values.bad_lines.is_empty() {
            output.flush();
            name_bad_lines(reporter, &chunk, values, position.line());
        }
    }
    reporter.report(&chunk, position, output, saved);
}

fn warn(reporter: &Reporter, diagnostics: Vec<Diagnostic>, output: &mut Output<'_>) {
    for diagnostic in diagnostics {
        // In its turn, so that the first file with this diagnostic is the one that is named.
        output.flush();
        reporter.scan.diagnostics.report(diagnostic, &reporter.file.name());
    }
}

fn name_bad_lines(reporter: &Reporter, chunk: &Chunk, values: &Values, first_line: u64) {
    let (scan, file) = (&reporter.scan, &reporter.file);
    let earlier = file.bad_lines.fetch_add(values.bad_lines.len() as u64, Relaxed);
    for bad in values.bad_lines.iter().take(NAMED_BAD_LINES.saturating_sub(earlier) as usize) {
        let (line, fault) = (LineNumber(first_line + bad.index), bad.fault);
        // What is being redacted must not reach a log either.
        let start = match scan.options.report {
            Report::Rewritten(_) => String::new(),
            _ => format!(": {}", Excerpt(chunk.text()[bad.range.clone()].trim_ascii())),
        };
        scan.fail(format_args!("{}: {line} is left out, since it is not JSON ({fault}){start}", file.name()));
    }
}

fn end_file(reporter: &Reporter, is_only_task: bool, output: &mut Output<'_>) {
    let (options, file) = (&reporter.scan.options, &reporter.file);
    let has_summary =
        options.json.is_some() || matches!(options.report, Report::Counts | Report::Paths(Selection::Others));
    if has_summary && !is_only_task {
        // The turn to write comes when the file's other chunks are done.
        output.flush();
    }
    let bad_lines = file.bad_lines.load(Relaxed);
    if has_summary && bad_lines > NAMED_BAD_LINES {
        report(format_args!("{}: {bad_lines} lines in all are not JSON", file.name()));
    }
    let total = file.matches.load(Relaxed).min(reporter.limit());
    match options.report {
        _ if file.failed.load(Relaxed) => {}
        Report::Counts => {
            output.bytes.extend_from_slice(&file.prefix);
            write_number(total, b"\n", output.bytes);
        }
        Report::Paths(Selection::Others) if total == 0 => output.bytes.extend_from_slice(&file.prefix),
        _ => {}
    }
}

fn fail(reporter: &Reporter, error: &io::Error, output: &mut Output<'_>) {
    output.flush();
    if !reporter.file.failed.swap(true, Relaxed) {
        reporter.scan.fail_to_read(&reporter.file.name(), error);
    }
}
