//! Writes matches as lines of text or of JSON.

use std::io::Write;
use std::path::Path;

use memchr::memchr2;

use super::Report;
use super::chunk::Chunk;
use super::position::Position;
use crate::Dictionary;
use crate::dictionary::Span;
use crate::program::input::{Escaped, drives_terminal};
use crate::program::pipeline::Output;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Style {
    Plain,
    Coloured,
    Json,
}

/// What stands before each of a file's matches, up to the line number.
pub(super) fn line_start(report: &Report, path: &Path) -> Vec<u8> {
    match report {
        Report::Matches(Style::Coloured) => format!("\x1b[35m{}\x1b[0m:\x1b[32m", Escaped::path(path)).into(),
        Report::Matches(Style::Json) => {
            let mut start = br#"{"path":""#.to_vec();
            escape(Style::Json, path.as_os_str().as_encoded_bytes(), &mut start);
            start.extend_from_slice(br#"","line":"#);
            start
        }
        _ => format!("{}:", Escaped::path(path)).into(),
    }
}

/// Whether a match's bytes in the text are always the word as listed, with nothing to escape.
pub(super) fn is_verbatim(dictionary: &Dictionary, report: &Report) -> bool {
    let snapshot = dictionary.snapshot();
    matches!(report, Report::Matches(style) if snapshot.is_exact()
        && snapshot.words().all(|(word, _)| needs_no_escape(*style, &word)))
}

fn needs_no_escape(style: Style, text: &[u8]) -> bool {
    str::from_utf8(text).is_ok_and(|text| !text.chars().any(|c| is_escaped(style, c)))
}

fn is_escaped(style: Style, c: char) -> bool {
    drives_terminal(c) || (style == Style::Json && matches!(c, '"' | '\\' | '\t'))
}

/// A JSON library would pass DEL, the C1 controls and the bidirectional overrides on to the terminal.
fn escape(style: Style, text: &[u8], out: &mut Vec<u8>) {
    if needs_no_escape(style, text) {
        return out.extend_from_slice(text);
    }
    // Writing to a vector cannot fail.
    let _ = match style {
        Style::Json => String::from_utf8_lossy(text).chars().try_for_each(|c| match c {
            '"' | '\\' => write!(out, "\\{c}"),
            c if is_escaped(style, c) => write!(out, "\\u{:04x}", u32::from(c)),
            c => write!(out, "{c}"),
        }),
        Style::Plain | Style::Coloured => write!(out, "{}", Escaped(text)),
    };
}

/// Prints the matches of one chunk, which come in the order of their starts.
pub(super) struct Printer<'a> {
    chunk: &'a Chunk,
    style: Style,
    /// The place of the chunk's byte `at`.
    position: Position,
    at: usize,
    /// No line ends between `at` and this offset.
    line_end: usize,
    spelling: Vec<u8>,
}

impl<'a> Printer<'a> {
    pub(super) fn new(chunk: &'a Chunk, style: Style) -> Self {
        let at = chunk.own.start;
        Self { chunk, style, position: chunk.position, at, line_end: at, spelling: Vec::new() }
    }

    pub(super) fn print(&mut self, spans: &[Span], output: &mut Output<'_>) {
        let number = |number: u64, after: &[u8], out: &mut Vec<u8>| {
            out.extend_from_slice(itoa::Buffer::new().format(number).as_bytes());
            out.extend_from_slice(after);
        };
        for span in spans {
            self.move_to(span.start);
            let (out, position) = (&mut *output.bytes, self.position);
            out.extend_from_slice(&self.chunk.tally.line_start);
            match self.style {
                Style::Plain => {
                    number(position.line(), b":", out);
                    number(position.column(), b":", out);
                    self.word(span, out);
                    out.push(b'\n');
                }
                Style::Coloured => {
                    number(position.line(), b"\x1b[0m:", out);
                    number(position.column(), b":\x1b[1;31m", out);
                    self.word(span, out);
                    out.extend_from_slice(b"\x1b[0m\n");
                }
                Style::Json => {
                    number(position.line(), br#","start":"#, out);
                    number(self.chunk.offsets.of(span.start), br#","end":"#, out);
                    number(self.chunk.offsets.of(span.end), br#","word":""#, out);
                    self.word(span, out);
                    out.extend_from_slice(b"\"}\n");
                }
            }
            output.relieve();
        }
    }

    #[inline]
    fn move_to(&mut self, start: usize) {
        let text = self.chunk.buffer.bytes();
        if start <= self.line_end {
            self.position.advance_in_line(start - self.at);
        } else {
            self.position.advance(&text[self.at..start]);
            self.line_end = memchr2(b'\n', b'\r', &text[start..]).map_or(text.len(), |len| start + len);
        }
        self.at = start;
    }

    #[inline]
    fn word(&mut self, span: &Span, out: &mut Vec<u8>) {
        let scan = &self.chunk.scan;
        if scan.is_verbatim {
            return out.extend_from_slice(&self.chunk.buffer.bytes()[span.start..span.end]);
        }
        self.spelling.clear();
        scan.snapshot.resolve(*span).write_word(&mut self.spelling);
        escape(self.style, &self.spelling, out);
    }
}
