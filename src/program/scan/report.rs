//! Searches one chunk, and prints or counts what it holds.

use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

use super::chunk::Chunk;
use super::handoff::Handoff;
use super::lines::{self, ContextState, LinePrinter, LineTally, LineWriter, OpenLine};
use super::options::{LineStyle, Report, Selection, Style};
use super::position::Extent;
use super::print::Printer;
use super::rewrite::{Sink, rewrite};
use super::shared::{FileState, Scan};
use super::word_counts::WordCounts;
use crate::Match;
use crate::program::input::UTF_8_MARK;
use crate::program::pipeline::Output;

/// What ties a chunk to its scan, its file and its neighbours.
pub(super) struct Reporter {
    pub(super) scan: Arc<Scan>,
    pub(super) file: Arc<FileState>,
    /// The size of the text before the chunk.
    pub(super) position: Handoff<Extent>,
    /// How far the matches before the chunk reach into it.
    pub(super) overhang: Handoff<usize>,
    pub(super) progress: Handoff<Progress>,
}

/// What the chunks of a file have selected so far.
#[derive(Default)]
pub(super) struct Progress {
    /// Matches or lines.
    printed: u64,
    context: ContextState,
    open_line: OpenLine,
}

impl Reporter {
    /// `position` is that of the chunk's own text. A rewritten text goes to `saved`, if that is given.
    pub(super) fn report(
        &self,
        chunk: &Chunk,
        position: Extent,
        output: &mut Output<'_>,
        saved: Option<&mut Vec<u8>>,
    ) {
        let (scan, file) = (&*self.scan, &*self.file);
        let count = match (&scan.options.report, scan.options.lines) {
            (Report::Lines(style), Some(selection)) => {
                self.print_lines(chunk, selection, *style, position, output)
            }
            (_, Some(selection)) => self.count_lines(chunk, selection),
            (Report::Matches(style), _) => self.print_matches(chunk, *style, position, output),
            (Report::Rewritten(how), _) => {
                let sink: &mut dyn Sink = match saved {
                    Some(saved) => saved,
                    None => output,
                };
                if file.has_mark && chunk.offset == 0 {
                    sink.bytes().extend_from_slice(UTF_8_MARK);
                }
                rewrite(scan, chunk, how, &self.overhang, sink) as u64
            }
            (Report::Counts | Report::WordCounts(_), _) => self.count_matches(chunk),
            _ => u64::from(file.matches.load(Relaxed) == 0 && chunk.has_match(&scan.words)),
        };
        self.add_to_total(count, output);
    }

    pub(super) fn add_to_total(&self, count: u64, output: &mut Output<'_>) {
        let (options, file) = (&self.scan.options, &*self.file);
        if count == 0 || options.max_count == Some(0) {
            return;
        }
        self.scan.matched.store(true, Relaxed);
        let before = file.matches.fetch_add(count, Relaxed);
        match options.report {
            Report::Paths(selection) => {
                if before == 0 && selection == Selection::Matching {
                    output.bytes.extend_from_slice(&file.prefix);
                }
                file.is_settled.store(true, Relaxed);
            }
            Report::Counts if before + count >= self.limit() => file.is_settled.store(true, Relaxed),
            Report::Nothing => output.stop(),
            _ => {}
        }
    }

    pub(super) fn limit(&self) -> u64 {
        self.scan.options.max_count.unwrap_or(u64::MAX)
    }

    fn for_each_match(&self, chunk: &Chunk, mut each: impl FnMut(Match<'_>)) {
        if !self.scan.options.longest {
            return chunk.for_each_match(&self.scan.words, each);
        }
        for span in chunk.longest(&self.scan, &self.overhang).1 {
            each(self.scan.words.resolve(span));
        }
    }

    fn count_matches(&self, chunk: &Chunk) -> u64 {
        let mut count = 0;
        match (&self.scan.word_counts, &self.scan.labels) {
            (None, None) => self.for_each_match(chunk, |_| count += 1),
            (None, Some(labels)) => {
                self.for_each_match(chunk, |found| count += labels.of(found.value()).len() as u64)
            }
            (Some(word_counts), _) => {
                let mut values = Vec::new();
                self.for_each_match(chunk, |found| {
                    count += 1;
                    values.push(found.value());
                    if values.len() == WordCounts::BATCH {
                        word_counts.add(&mut values);
                    }
                });
                word_counts.add(&mut values);
            }
        }
        count
    }

    fn print_matches(&self, chunk: &Chunk, style: Style, position: Extent, output: &mut Output<'_>) -> u64 {
        let mut printer = Printer::new(&self.scan, chunk, &self.file.prefix, style, position);
        let mut progress = self.progress.receive();
        let (room, mut count) = (self.limit() - progress.printed, 0);
        self.for_each_match(chunk, |found| {
            if count < room {
                count += 1;
                printer.print(found, output);
            }
        });
        progress.printed += count;
        self.hand_on(progress);
        count
    }

    fn print_lines(
        &self,
        chunk: &Chunk,
        selection: Selection,
        style: LineStyle,
        position: Extent,
        output: &mut Output<'_>,
    ) -> u64 {
        let spans = if style.only_matches {
            chunk.longest_spans(&self.scan, &self.overhang)
        } else {
            chunk.matched_spans(&self.scan, &self.overhang)
        };
        let selected = lines::select(chunk, &spans, selection);
        let printer = LinePrinter::new(chunk, &self.file, style, &spans, position.units);
        let mut progress = self.progress.receive();
        let writer = LineWriter::new(&self.scan, printer, &mut progress.context, position.line());
        let count = writer.write(&selected, self.limit() - progress.printed, output);
        progress.printed += count;
        self.hand_on(progress);
        count
    }

    fn hand_on(&self, progress: Progress) {
        if progress.printed == self.limit() && progress.context.lines_after == 0 {
            self.file.is_settled.store(true, Relaxed);
        }
        self.progress.hand_on(progress);
    }

    fn count_lines(&self, chunk: &Chunk, selection: Selection) -> u64 {
        let spans = chunk.matched_spans(&self.scan, &self.overhang);
        if self.scan.options.holds_lines() {
            return lines::count(chunk, &lines::select(chunk, &spans, selection)) as u64;
        }
        let tally = LineTally::of(chunk, &spans, selection);
        let mut progress = self.progress.receive();
        let ended = tally.after(&mut progress.open_line);
        let is_last = !self.progress.has_next();
        let count = ended + usize::from(is_last && progress.open_line.is_selected(selection));
        self.progress.hand_on(progress);
        count as u64
    }

    /// The position of the chunk's own text. The next chunk gets its own before this one is searched.
    pub(super) fn position(&self, chunk: &Chunk) -> Extent {
        let options = &self.scan.options;
        let own = match options.report {
            _ if !self.position.has_next() => Extent::default(),
            Report::Matches(_) => chunk.extent(chunk.own.clone(), options.unit()),
            _ => Extent::of_lines(chunk.own_text()),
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
}
