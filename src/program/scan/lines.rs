//! Selects and prints whole lines, as `grep -F` does. Only LF ends one.

use std::ops::Range;

use bstr::ByteSlice;
use memchr::{memchr, memchr_iter, memrchr};

use super::chunk::{Chunk, MatchedSpans};
use super::escape::{escape, write_number};
use super::options::{LineStyle, Selection, Style};
use super::shared::FileState;
use crate::program::input::UTF_8_MARK;
use crate::program::pipeline::Output;

/// The selected lines of a chunk of whole lines. Each range is one line or several in a row.
pub(super) fn select(chunk: &Chunk, matched_spans: &MatchedSpans, selection: Selection) -> Vec<Range<usize>> {
    let text = &chunk.text()[..chunk.own.end];
    let mut selected = Vec::new();
    // The lines before this are decided.
    let mut decided = chunk.own.start;
    for covered in matched_spans.ranges() {
        if covered.end <= decided {
            continue;
        }
        let before = &text[decided..covered.start.max(decided)];
        let start = memrchr(b'\n', before).map_or(decided, |line_end| decided + line_end + 1);
        let end =
            memchr(b'\n', &text[covered.end - 1..]).map_or(text.len(), |distance| covered.end + distance);
        selected.push(match selection {
            Selection::Matching => start..end,
            Selection::Others => decided..start,
        });
        decided = end;
    }
    if selection == Selection::Others {
        selected.push(decided..text.len());
    }
    selected.retain(|lines| !lines.is_empty());
    selected
}

pub(super) fn count(chunk: &Chunk, selected: &[Range<usize>]) -> usize {
    let mut count = 0;
    for lines in selected {
        // The last line of a file may have no end.
        count += 1 + memchr_iter(b'\n', &chunk.text()[lines.start..lines.end - 1]).count();
    }
    count
}

pub(super) struct LinePrinter<'a> {
    pub(super) chunk: &'a Chunk,
    pub(super) file: &'a FileState,
    pub(super) style: LineStyle,
    pub(super) first_line: u64,
}

impl LinePrinter<'_> {
    pub(super) fn print(
        &self,
        selected: &[Range<usize>],
        matched_spans: &MatchedSpans,
        output: &mut Output<'_>,
    ) {
        let text = self.chunk.text();
        let coloured =
            if self.style.is_coloured { Vec::from_iter(matched_spans.ranges()) } else { Vec::new() };
        let mut number = self.first_line;
        let mut start = self.chunk.own.start;
        for lines in selected {
            if self.style.is_numbered {
                number += memchr_iter(b'\n', &text[start..lines.start]).count() as u64;
            }
            start = lines.start;
            for line in text[lines.clone()].lines_with_terminator() {
                self.print_prefix(number, start, output.bytes);
                self.print_line(start..start + line.len(), &coloured, output.bytes);
                output.relieve();
                start += line.len();
                number += 1;
            }
        }
    }

    fn print_prefix(&self, number: u64, start: usize, out: &mut Vec<u8>) {
        out.extend_from_slice(&self.file.prefix);
        if self.style.is_numbered && self.style.is_coloured {
            out.extend_from_slice(b"\x1b[32m");
            write_number(number, b"\x1b[0m:", out);
        } else if self.style.is_numbered {
            write_number(number, b":", out);
        }
        if self.file.has_mark && self.chunk.offset == 0 && start == self.chunk.own.start {
            out.extend_from_slice(UTF_8_MARK);
        }
    }

    fn print_line(&self, line: Range<usize>, coloured: &[Range<usize>], out: &mut Vec<u8>) {
        let text = self.chunk.text();
        let line_end: &[u8] = match text[line.clone()] {
            [.., b'\r', b'\n'] => b"\r\n",
            [.., b'\n'] => b"\n",
            _ => b"",
        };
        let end = line.end - line_end.len();
        let write = |part: Range<usize>, out: &mut Vec<u8>| match self.style.is_escaped {
            true => escape(Style::Plain, &text[part], out),
            false => out.extend_from_slice(&text[part]),
        };
        let mut written = line.start;
        let later = &coloured[coloured.partition_point(|covered| covered.end <= line.start)..];
        for covered in later.iter().take_while(|covered| covered.start < end) {
            let part = covered.start.max(written)..covered.end.min(end);
            write(written..part.start, out);
            out.extend_from_slice(b"\x1b[1;31m");
            written = part.end;
            write(part, out);
            out.extend_from_slice(b"\x1b[0m");
        }
        write(written..end, out);
        out.extend_from_slice(if line_end.is_empty() { b"\n" } else { line_end });
    }
}
