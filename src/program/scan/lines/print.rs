//! Writes one line, or its matches, after the path, the number and the offset.

use std::ops::Range;

use crate::program::input::UTF_8_MARK;
use crate::program::scan::chunk::{Chunk, MatchedSpans};
use crate::program::scan::escape::{escape, write_number};
use crate::program::scan::options::{LineStyle, Style};
use crate::program::scan::shared::FileState;

/// Why a line is printed. The value is the byte that follows each field before it.
#[derive(Clone, Copy, PartialEq, Eq)]
#[repr(u8)]
pub(super) enum Role {
    Selected = b':',
    Context = b'-',
}

pub(crate) struct LinePrinter<'a> {
    pub(super) chunk: &'a Chunk,
    file: &'a FileState,
    pub(super) style: LineStyle,
    /// The file offset of the chunk's own text.
    first_offset: u64,
    /// What is coloured, or else printed alone.
    highlights: Vec<Range<usize>>,
}

impl<'a> LinePrinter<'a> {
    pub(crate) fn new(
        chunk: &'a Chunk,
        file: &'a FileState,
        style: LineStyle,
        spans: &MatchedSpans,
        first_offset: u64,
    ) -> Self {
        let highlights = if style.only_matches {
            spans.chains.clone()
        } else if style.is_coloured {
            spans.ranges().collect()
        } else {
            Vec::new()
        };
        Self { chunk, file, style, first_offset, highlights }
    }

    /// `line` includes its end.
    pub(super) fn print(&self, line: Range<usize>, number: u64, role: Role, out: &mut Vec<u8>) {
        if self.style.only_matches {
            let later = &self.highlights[self.highlights.partition_point(|found| found.start < line.start)..];
            for found in later.iter().take_while(|found| found.start < line.end) {
                self.print_fields(number, self.offset_of(found.start), role, out);
                self.print_match(found.clone(), out);
                out.push(b'\n');
            }
        } else if self.chunk.offset == 0 && line.start == self.chunk.own.start {
            self.print_fields(number, 0, role, out);
            if self.file.has_mark {
                out.extend_from_slice(UTF_8_MARK);
            }
            self.print_line(line, out);
        } else {
            self.print_fields(number, self.offset_of(line.start), role, out);
            self.print_line(line, out);
        }
    }

    fn offset_of(&self, at: usize) -> u64 {
        match &self.chunk.file_offsets {
            Some(offsets) => offsets[at],
            None => self.first_offset + (at - self.chunk.own.start) as u64,
        }
    }

    fn print_fields(&self, number: u64, offset: u64, role: Role, out: &mut Vec<u8>) {
        out.extend_from_slice(&self.file.prefix);
        if role == Role::Context && self.file.prefix.ends_with(b":") {
            out.pop();
            out.push(role as u8);
        }
        for (is_shown, value) in [(self.style.is_numbered, number), (self.style.shows_offsets, offset)] {
            if is_shown && self.style.is_coloured {
                out.extend_from_slice(b"\x1b[32m");
                write_number(value, b"\x1b[0m", out);
                out.push(role as u8);
            } else if is_shown {
                write_number(value, &[role as u8], out);
            }
        }
    }

    fn print_line(&self, line: Range<usize>, out: &mut Vec<u8>) {
        let line_end: &[u8] = match self.chunk.text()[line.clone()] {
            [.., b'\r', b'\n'] => b"\r\n",
            [.., b'\n'] => b"\n",
            _ => b"",
        };
        let end = line.end - line_end.len();
        let mut written = line.start;
        let later = &self.highlights[self.highlights.partition_point(|covered| covered.end <= line.start)..];
        for covered in later.iter().take_while(|covered| covered.start < end) {
            let part = covered.start.max(written)..covered.end.min(end);
            self.print_text(written..part.start, out);
            written = part.end;
            self.print_match(part, out);
        }
        self.print_text(written..end, out);
        out.extend_from_slice(if line_end.is_empty() { b"\n" } else { line_end });
    }

    fn print_match(&self, range: Range<usize>, out: &mut Vec<u8>) {
        if !self.style.is_coloured {
            return self.print_text(range, out);
        }
        out.extend_from_slice(b"\x1b[1;31m");
        self.print_text(range, out);
        out.extend_from_slice(b"\x1b[0m");
    }

    fn print_text(&self, range: Range<usize>, out: &mut Vec<u8>) {
        let text = &self.chunk.text()[range];
        if self.style.is_escaped { escape(Style::Plain, text, out) } else { out.extend_from_slice(text) }
    }
}
