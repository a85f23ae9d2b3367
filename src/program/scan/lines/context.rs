//! Goes through a chunk's lines, and prints the selected ones with their context.

use std::collections::VecDeque;
use std::ops::Range;
use std::sync::atomic::Ordering::Relaxed;

use memchr::{memchr, memchr_iter, memrchr};

use super::print::{LinePrinter, Role};
use crate::program::pipeline::Output;
use crate::program::scan::shared::Scan;

/// What one chunk leaves to the next.
#[derive(Default)]
pub(crate) struct ContextState {
    /// So many lines are still owed to the last one that was selected.
    pub(crate) lines_after: usize,
    /// The last lines that were passed over, as they would be printed.
    lines_before: VecDeque<Vec<u8>>,
    last_printed: Option<u64>,
}

pub(crate) struct LineWriter<'a> {
    scan: &'a Scan,
    printer: LinePrinter<'a>,
    state: &'a mut ContextState,
    /// The start of the next line, and its number.
    at: usize,
    number: u64,
}

impl<'a> LineWriter<'a> {
    pub(crate) fn new(
        scan: &'a Scan,
        printer: LinePrinter<'a>,
        state: &'a mut ContextState,
        first_line: u64,
    ) -> Self {
        Self { scan, at: printer.chunk.own.start, printer, state, number: first_line }
    }

    /// Prints at most `limit` of the selected lines, and returns their number.
    pub(crate) fn write(mut self, selected: &[Range<usize>], limit: u64, output: &mut Output<'_>) -> u64 {
        let mut count = 0;
        for lines in selected {
            if count == limit {
                break;
            }
            self.pass_over(lines.start, output);
            self.open_group(output);
            while self.at < lines.end && count < limit {
                self.print_next(Role::Selected, output);
                count += 1;
            }
            self.state.lines_after = self.printer.style.context.unwrap_or_default().after;
        }
        if self.printer.style.context.is_some() {
            self.pass_over(self.printer.chunk.own.end, output);
        }
        count
    }

    /// Moves to `end`, over lines that are not selected.
    fn pass_over(&mut self, end: usize, output: &mut Output<'_>) {
        while self.state.lines_after > 0 && self.at < end {
            self.print_next(Role::Context, output);
            self.state.lines_after -= 1;
        }
        let (text, style) = (self.printer.chunk.text(), self.printer.style);
        let wanted = style.context.unwrap_or_default().before;
        let mut first_held = end;
        for _ in 0..wanted {
            if first_held == self.at {
                break;
            }
            let line_end = memrchr(b'\n', &text[self.at..first_held - 1]);
            first_held = line_end.map_or(self.at, |distance| self.at + distance + 1);
        }
        if style.is_numbered || style.context.is_some() {
            self.number += memchr_iter(b'\n', &text[self.at..first_held]).count() as u64;
        }
        self.at = first_held;
        while self.at < end {
            let is_full = self.state.lines_before.len() == wanted;
            let mut held =
                if is_full { self.state.lines_before.pop_front().unwrap_or_default() } else { Vec::new() };
            held.clear();
            self.write_next(Role::Context, &mut held);
            self.state.lines_before.push_back(held);
        }
    }

    /// Prints the context before a selected line, and `--` if that does not follow what was printed last.
    fn open_group(&mut self, output: &mut Output<'_>) {
        if self.printer.style.context.is_none() {
            return;
        }
        let first = self.number - self.state.lines_before.len() as u64;
        let needs_separator = match self.state.last_printed {
            Some(last) => last + 1 < first,
            None if self.scan.has_printed_group.load(Relaxed) => true,
            None => {
                // Only in its turn does this file know whether an earlier one has printed anything.
                output.flush();
                self.scan.has_printed_group.swap(true, Relaxed)
            }
        };
        if needs_separator {
            output.bytes.extend_from_slice(b"--\n");
        }
        for line in self.state.lines_before.drain(..) {
            output.bytes.extend_from_slice(&line);
        }
    }

    fn print_next(&mut self, role: Role, output: &mut Output<'_>) {
        self.state.last_printed = Some(self.number);
        self.write_next(role, output.bytes);
        output.relieve();
    }

    fn write_next(&mut self, role: Role, out: &mut Vec<u8>) {
        let chunk = self.printer.chunk;
        let rest = &chunk.text()[self.at..chunk.own.end];
        let end = self.at + memchr(b'\n', rest).map_or(rest.len(), |distance| distance + 1);
        self.printer.print(self.at..end, self.number, role, out);
        self.at = end;
        self.number += 1;
    }
}
