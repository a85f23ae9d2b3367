//! The parallel side of a scan: searches one chunk of a file, and reports on it.

use std::io;
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

use super::buffer::CHUNK_BYTES;
use super::chunk::Chunk;
use super::escape::write_number;
use super::handoff::Handoff;
use super::lines::{self, LinePrinter};
use super::options::{Report, Selection};
use super::position::Extent;
use super::print::Printer;
use super::rewrite::rewrite;
use super::shared::{FileState, Scan};
use super::slices::Slice;
use crate::Match;
use crate::program::input::UTF_8_MARK;
use crate::program::pipeline::{Output, Task};

pub(super) enum Input {
    Read(Chunk),
    Unread(Slice),
}

pub(super) struct ChunkTask {
    pub(super) input: Input,
    pub(super) context: Context,
    /// For a file's last chunk: whether the file ended or failed.
    pub(super) outcome: Option<io::Result<()>>,
}

/// What ties a chunk to its scan, its file and its neighbours.
pub(super) struct Context {
    pub(super) scan: Arc<Scan>,
    pub(super) file: Arc<FileState>,
    /// The size of the text before the chunk.
    pub(super) position: Handoff<Extent>,
    /// How far the matches before the chunk reach into it.
    pub(super) overhang: Handoff<usize>,
}

impl Task for ChunkTask {
    type Scratch = ();

    fn bytes(&self) -> usize {
        match &self.input {
            Input::Read(chunk) => chunk.text().len(),
            Input::Unread(_) => CHUNK_BYTES,
        }
    }

    fn run(self, (): &mut (), output: &mut Output<'_>) {
        let Self { input, context, outcome } = self;
        let read = match input {
            Input::Read(chunk) => Ok(chunk),
            Input::Unread(slice) => slice.read(&context.scan.pool),
        };
        let chunk = match read {
            Ok(chunk) => chunk,
            Err(error) => return context.fail(&error, output),
        };
        context.warn(&chunk, output);
        context.report(&chunk, output);
        match outcome {
            Some(Ok(())) => context.end_file(&chunk, output),
            Some(Err(error)) => context.fail(&error, output),
            None => {}
        }
    }
}

impl Context {
    fn warn(&self, chunk: &Chunk, output: &mut Output<'_>) {
        for diagnostic in self.scan.diagnostics.raised_by(chunk) {
            // In its turn, so that the first file with this diagnostic is the one that is named.
            output.flush();
            self.scan.diagnostics.report(diagnostic, &self.file.name);
        }
    }

    fn report(&self, chunk: &Chunk, output: &mut Output<'_>) {
        let (scan, file) = (&*self.scan, &*self.file);
        let count = match (&scan.options.report, scan.options.lines) {
            (_, Some(selection)) => self.report_lines(chunk, selection, output),
            (Report::Matches(style), _) => {
                let mut printer = Printer::new(scan, chunk, &file.prefix, *style, self.position(chunk));
                self.for_each_match(chunk, |found| printer.print(found, output))
            }
            (Report::Rewritten(how), _) => {
                if file.has_mark && chunk.offset == 0 {
                    output.bytes.extend_from_slice(UTF_8_MARK);
                }
                rewrite(scan, chunk, how, &self.overhang, output)
            }
            (Report::Counts, _) => self.for_each_match(chunk, |_| {}),
            _ => usize::from(file.matches.load(Relaxed) == 0 && chunk.has_match(&scan.words)),
        };
        if count == 0 {
            return;
        }
        scan.matched.store(true, Relaxed);
        let is_first = file.matches.fetch_add(count as u64, Relaxed) == 0;
        match scan.options.report {
            Report::Paths if is_first => output.bytes.extend(format!("{}\n", file.name).bytes()),
            Report::Nothing => output.stop(),
            _ => {}
        }
    }

    /// Returns the number of matches.
    fn for_each_match(&self, chunk: &Chunk, mut each: impl FnMut(Match<'_>)) -> usize {
        if self.scan.options.longest {
            let (_, matches) = chunk.longest(&self.scan.words, &self.overhang);
            for &span in &matches {
                each(self.scan.words.resolve(span));
            }
            return matches.len();
        }
        let mut count = 0;
        chunk.for_each_match(&self.scan.words, |found| {
            count += 1;
            each(found);
        });
        count
    }

    /// Returns the number of lines that are selected.
    fn report_lines(&self, chunk: &Chunk, selection: Selection, output: &mut Output<'_>) -> usize {
        let first_line = self.position(chunk).line();
        let matched_spans = chunk.matched_spans(&self.scan.words, &self.overhang);
        let selected = lines::select(chunk, &matched_spans, selection);
        if let Report::Lines(style) = self.scan.options.report {
            LinePrinter { chunk, file: &self.file, style, first_line }.print(
                &selected,
                &matched_spans,
                output,
            );
        }
        lines::count(chunk, &selected)
    }

    /// The position of the chunk's own text. The next chunk gets its own before this one is searched.
    fn position(&self, chunk: &Chunk) -> Extent {
        let options = &self.scan.options;
        let own = match options.lines {
            _ if !self.position.has_next() => Extent::default(),
            Some(_) => Extent::of_lines(chunk.own_text()),
            None => chunk.extent(chunk.own.clone(), options.unit()),
        };
        let before = match self.file.has_mark && chunk.offset == 0 {
            true => Extent::of_mark(UTF_8_MARK, options.unit()),
            false => self.position.receive(),
        };
        let mut after = before;
        after.extend(own);
        self.position.hand_on(after);
        before
    }

    fn end_file(&self, last: &Chunk, output: &mut Output<'_>) {
        if !matches!(self.scan.options.report, Report::Counts) {
            return;
        }
        if last.offset > 0 {
            // The turn to write comes when the file's other chunks are done.
            output.flush();
        }
        if !self.file.failed.load(Relaxed) {
            output.bytes.extend_from_slice(&self.file.prefix);
            write_number(self.file.matches.load(Relaxed), b"\n", output.bytes);
        }
    }

    fn fail(&self, error: &io::Error, output: &mut Output<'_>) {
        output.flush();
        if !self.file.failed.swap(true, Relaxed) {
            self.scan.fail(&self.file.name, error);
        }
    }
}
