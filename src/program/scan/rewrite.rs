//! Gives a chunk's matches to the library's splice, so that the chunks of a file are rewritten side by side.

use std::ops::Range;

use super::chunk::Chunk;
use super::escape::escape;
use super::handoff::Handoff;
use super::json::{self, BadLine};
use super::options::{Rewrite, Style};
use super::shared::Scan;
use crate::dictionary::Splice;
use crate::program::pipeline::Output;
use crate::{Match, Unit};

/// Where a rewritten text goes.
pub(super) trait Sink {
    /// May first pass on what it holds, so call it for each replacement.
    fn bytes(&mut self) -> &mut Vec<u8>;
}

impl Sink for Vec<u8> {
    fn bytes(&mut self) -> &mut Vec<u8> {
        self
    }
}

impl Sink for Output<'_> {
    fn bytes(&mut self) -> &mut Vec<u8> {
        self.relieve();
        self.bytes
    }
}

/// Returns the number of matches that were replaced.
pub(super) fn rewrite(
    scan: &Scan,
    chunk: &Chunk,
    how: &Rewrite,
    overhang: &Handoff<usize>,
    sink: &mut dyn Sink,
) -> usize {
    let (covered, matches) = match how {
        Rewrite::Replace(_) | Rewrite::Labels => chunk.longest(scan, overhang),
        Rewrite::Redact(_) | Rewrite::Mask(_) => chunk.overlapping(scan, overhang),
    };
    let (text, is_json) = (chunk.text(), chunk.values.is_some());
    let with = written_replacement(how, is_json);
    let mut bad_lines = chunk.values.as_ref().map_or(&[][..], |values| &values.bad_lines);
    let (mut splice, mut masked_end) = (Splice::at(covered), covered);
    for &span in &matches {
        let (range, out) = (span.start..span.end, sink.bytes());
        drop_bad_lines(&mut bad_lines, range.start, |line| splice.remove(text, line, out));
        match how {
            Rewrite::Replace(_) => {
                splice.remove(text, range, out);
                out.extend_from_slice(&with);
            }
            Rewrite::Labels => {
                splice.remove(text, range, out);
                write_labels(scan, &scan.words.resolve(span), out);
            }
            Rewrite::Redact(_) => drop(splice.redact(text, range, &with, out)),
            Rewrite::Mask(character) if !is_json => drop(splice.mask(text, range, *character, out)),
            // An escape is several bytes for one character.
            Rewrite::Mask(_) => {
                let unmasked = range.start.max(masked_end)..range.end.max(masked_end);
                masked_end = unmasked.end;
                splice.remove(text, range, out);
                out.extend_from_slice(&with.repeat(json::count_characters(&text[unmasked])));
            }
        }
    }
    let out = sink.bytes();
    drop_bad_lines(&mut bad_lines, chunk.own.end, |line| splice.remove(text, line, out));
    splice.copy_until(text, chunk.own.end, out);
    matches.len()
}

/// They were not searched, so they may hold a word.
#[inline]
fn drop_bad_lines(bad_lines: &mut &[BadLine], until: usize, mut remove: impl FnMut(Range<usize>)) {
    while let [bad, later @ ..] = *bad_lines
        && bad.range.start < until
    {
        remove(bad.range.clone());
        *bad_lines = later;
    }
}

/// The replacement that is the same for all matches, as it is written in the text.
fn written_replacement(how: &Rewrite, is_json: bool) -> Vec<u8> {
    let plain = match how {
        Rewrite::Replace(with) | Rewrite::Redact(with) => with.clone(),
        Rewrite::Mask(with) => with.to_string().into_bytes(),
        Rewrite::Labels => Vec::new(),
    };
    if !is_json {
        return plain;
    }
    let mut escaped = Vec::new();
    escape(Style::Json(Unit::Bytes), &plain, &mut escaped);
    escaped
}

/// Several labels are joined by `|`.
pub(super) fn write_labels(scan: &Scan, found: &Match<'_>, out: &mut Vec<u8>) {
    let style = if scan.options.json.is_some() { Style::Json(Unit::Bytes) } else { Style::Plain };
    let labels = scan.labels.iter().flat_map(|labels| labels.of(found.value())).flatten();
    for (index, label) in labels.enumerate() {
        if index > 0 {
            out.push(b'|');
        }
        escape(style, label, out);
    }
}
