//! Writes matches as lines of text or of JSON.

use memchr::memchr2;

use super::chunk::Chunk;
use super::escape::{escape, write_number};
use super::options::Style;
use super::position::Extent;
use super::shared::Scan;
use super::words::Label;
use crate::program::pipeline::Output;
use crate::{Match, Offsets, Unit};

/// Prints the matches of one chunk, which come in the order of their starts.
pub(super) struct Printer<'a> {
    scan: &'a Scan,
    chunk: &'a Chunk,
    prefix: &'a [u8],
    style: Style,
    /// The position of the chunk's byte `at`.
    position: Extent,
    at: usize,
    /// No line end and no gap lies between `at` and this offset.
    plain_end: usize,
    /// The offset that is printed for the start of the chunk's own text.
    first_offset: u64,
    /// They count from there.
    offsets: Offsets<'a>,
    spelling: Vec<u8>,
}

impl<'a> Printer<'a> {
    /// `position` is that of the chunk's own text.
    pub(super) fn new(
        scan: &'a Scan,
        chunk: &'a Chunk,
        prefix: &'a [u8],
        style: Style,
        position: Extent,
    ) -> Self {
        let at = chunk.own.start;
        let offsets = Offsets::new(&chunk.text()[at..], scan.options.unit());
        let first_offset = position.units;
        Self {
            scan,
            chunk,
            prefix,
            style,
            position,
            at,
            plain_end: at,
            first_offset,
            offsets,
            spelling: Vec::new(),
        }
    }

    /// Prints a line for each of the word's labels, or one without.
    #[inline]
    pub(super) fn print(&mut self, found: Match<'_>, output: &mut Output<'_>) {
        self.move_to(found.start());
        match &self.scan.labels {
            None => self.print_line(&found, None, output.bytes),
            Some(labels) => {
                for label in labels.of(found.value()) {
                    self.print_line(&found, Some(label), output.bytes);
                }
            }
        }
        output.relieve();
    }

    #[inline]
    fn print_line(&mut self, found: &Match<'_>, label: Option<&Label>, out: &mut Vec<u8>) {
        out.extend_from_slice(self.prefix);
        match self.style {
            Style::Plain => {
                write_number(self.position.line(), b":", out);
                write_number(self.position.column(), b":", out);
                self.word(found, out);
                write_label(self.style, label, out);
            }
            Style::Coloured => {
                out.extend_from_slice(b"\x1b[32m");
                write_number(self.position.line(), b"\x1b[0m:", out);
                write_number(self.position.column(), b":\x1b[1;31m", out);
                self.word(found, out);
                out.extend_from_slice(b"\x1b[0m");
                write_label(self.style, label, out);
            }
            Style::Json(_) => {
                let (start, end) = self.offsets_of(found);
                write_number(self.position.line(), br#","start":"#, out);
                write_number(start, br#","end":"#, out);
                write_number(end, br#","word":""#, out);
                self.word(found, out);
                out.push(b'"');
                write_label(self.style, label, out);
                out.push(b'}');
            }
        }
        out.push(b'\n');
    }

    #[inline]
    fn move_to(&mut self, start: usize) {
        if start <= self.plain_end {
            self.position.extend_in_line(start - self.at);
        } else {
            self.position.extend(self.chunk.extent(self.at..start, Unit::Bytes));
            let text = self.chunk.text();
            let line_end = memchr2(b'\n', b'\r', &text[start..]).map_or(text.len(), |len| start + len);
            self.plain_end = self.chunk.gaps_in(start..line_end).first().map_or(line_end, |gap| gap.at - 1);
        }
        self.at = start;
    }

    #[inline]
    fn offsets_of(&mut self, found: &Match<'_>) -> (u64, u64) {
        if let Some(listed) = &self.chunk.file_offsets {
            return (listed[found.start()], listed[found.end()]);
        }
        let first = self.chunk.own.start;
        let held = self.offsets.range(found.start() - first..found.end() - first);
        let left_out = |at| self.chunk.gaps_in(first..at).iter().map(|gap| gap.extent.units).sum::<u64>();
        (
            self.first_offset + held.start as u64 + left_out(found.start()),
            self.first_offset + held.end as u64 + left_out(found.end()),
        )
    }

    #[inline]
    fn word(&mut self, found: &Match<'_>, out: &mut Vec<u8>) {
        if self.scan.is_verbatim {
            return out.extend_from_slice(&self.chunk.text()[found.range()]);
        }
        self.spelling.clear();
        found.write_word(&mut self.spelling);
        escape(self.style, &self.spelling, out);
    }
}

/// `label` is `None` if no word has labels.
#[inline]
pub(super) fn write_label(style: Style, label: Option<&Label>, out: &mut Vec<u8>) {
    match (style, label) {
        (_, None) => {}
        (Style::Json(_), Some(None)) => out.extend_from_slice(br#","label":null"#),
        (Style::Json(_), Some(Some(label))) => {
            out.extend_from_slice(br#","label":""#);
            escape(style, label, out);
            out.push(b'"');
        }
        // A word may hold a colon, as an address does.
        (_, Some(label)) => {
            out.push(b'\t');
            escape(style, label.as_deref().unwrap_or_default(), out);
        }
    }
}
