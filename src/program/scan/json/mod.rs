//! JSON Lines: the decoded string values of a chunk, and the way back to their places in it.

mod parse;
mod strings;

use std::ops::Range;

use encoding_rs::Encoding;
use memchr::memchr;

use super::options::Fields;
use crate::dictionary::Span;
use parse::{Fault, Parser};
use strings::{STEP_BYTES, read_escape};

/// The string values of some lines, joined so that one search covers them all.
#[derive(Default)]
pub(super) struct Values {
    /// The text is its first `len` bytes. No string grows when it is decoded, so there is always room.
    buffer: Vec<u8>,
    len: usize,
    /// One at the start of each value, and one after each escape.
    anchors: Vec<Anchor>,
    /// None of their values are in the text.
    pub(super) bad_lines: Vec<BadLine>,
    /// For each of the fields, whether some line has it.
    pub(super) seen_fields: Vec<bool>,
}

/// From here to the next anchor, the decoded text and the written one advance together.
#[derive(Clone, Copy)]
struct Anchor {
    decoded: usize,
    written: usize,
}

pub(super) struct BadLine {
    /// With its line end.
    pub(super) range: Range<usize>,
    /// The number of lines before it in the chunk.
    pub(super) index: u64,
    pub(super) fault: Fault,
}

#[derive(Clone, Copy)]
struct Checkpoint {
    text: usize,
    anchors: usize,
}

impl Values {
    /// Follows each value. It is not UTF-8, so no word holds it, no option drops it, and it is a boundary.
    const SEPARATOR: u8 = 0xFF;

    /// `lines` is a range of whole lines in `text`.
    pub(super) fn of(text: &[u8], lines: Range<usize>, fields: &Fields) -> Self {
        let text = &text[..lines.end];
        let empty = Self {
            buffer: vec![0; lines.len() + STEP_BYTES],
            seen_fields: vec![false; fields.0.len()],
            ..Self::default()
        };
        let mut parser = Parser::new(text, lines.start, &fields.0, empty);
        let valid_from = |start: usize| start + Encoding::utf8_valid_up_to(&text[start..]);
        let mut valid_end = valid_from(lines.start);
        let mut index = 0;
        while parser.at < text.len() {
            let (start, before) = (parser.at, parser.values.checkpoint());
            let mut parsed = parser.line();
            let end = match parsed {
                Ok(()) => text.len().min(parser.at + 1),
                Err(_) => {
                    memchr(b'\n', &text[parser.at..]).map_or(text.len(), |distance| parser.at + distance + 1)
                }
            };
            if end > valid_end {
                parsed = Err("it is not UTF-8");
                valid_end = valid_from(end);
            }
            if let Err(fault) = parsed {
                parser.values.roll_back(before);
                parser.values.bad_lines.push(BadLine { range: start..end, index, fault });
            }
            parser.at = end;
            index += 1;
        }
        parser.values
    }

    pub(super) fn text(&self) -> &[u8] {
        &self.buffer[..self.len]
    }

    pub(super) fn locator(&self) -> Locator<'_> {
        Locator { anchors: &self.anchors }
    }

    fn checkpoint(&self) -> Checkpoint {
        Checkpoint { text: self.len, anchors: self.anchors.len() }
    }

    fn roll_back(&mut self, to: Checkpoint) {
        self.len = to.text;
        self.anchors.truncate(to.anchors);
    }
}

/// Finds where matches are written. They must come in the order of their starts.
pub(super) struct Locator<'a> {
    /// From the anchor of the last start on.
    anchors: &'a [Anchor],
}

impl Locator<'_> {
    #[inline]
    pub(super) fn locate(&mut self, mut span: Span) -> Span {
        self.anchors = from_anchor_of(self.anchors, span.start);
        let (first, last) = (self.anchors[0], from_anchor_of(self.anchors, span.end)[0]);
        span.start = first.written + (span.start - first.decoded);
        span.end = last.written + (span.end - last.decoded);
        span
    }
}

/// An exponential search, since the anchor is mostly one of the first.
#[inline]
fn from_anchor_of(mut anchors: &[Anchor], decoded: usize) -> &[Anchor] {
    let mut step = 1;
    while step > 0 {
        if anchors.get(step).is_some_and(|anchor| anchor.decoded <= decoded) {
            anchors = &anchors[step..];
            step *= 2;
        } else {
            step /= 2;
        }
    }
    anchors
}

/// The characters that a part of a valid string stands for.
pub(super) fn count_characters(mut written: &[u8]) -> usize {
    let mut count = 0;
    while let Some(&first) = written.first() {
        let escape = if first == b'\\' { read_escape(written) } else { None };
        count += usize::from(first & 0xC0 != 0x80);
        written = &written[escape.map_or(1, |(_, len)| len)..];
    }
    count
}

/// Whether the first escape in `text` is in a line that is a JSON object or array.
pub(super) fn has_escaped_record(text: &[u8]) -> bool {
    let Some(escape) = memchr(b'\\', text) else { return false };
    let start = memchr::memrchr(b'\n', &text[..escape]).map_or(0, |line_end| line_end + 1);
    let end = memchr(b'\n', &text[escape..]).map_or(text.len(), |distance| escape + distance);
    matches!(text[start], b'{' | b'[')
        && Values::of(text, start..end, &Fields(Vec::new())).bad_lines.is_empty()
}
