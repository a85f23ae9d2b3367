//! Selects and prints whole lines, as `grep -F` does. Only LF ends one.

mod context;
mod count;
mod print;

use std::ops::Range;

use memchr::{memchr, memchr_iter, memrchr};

use super::chunk::{Chunk, MatchedSpans};
use super::options::Selection;
pub(super) use context::{ContextState, LineWriter};
pub(super) use count::{LineTally, OpenLine};
pub(super) use print::LinePrinter;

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
        selected = without_bad_lines(chunk, selected);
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

/// `lines` without the lines of JSON that are bad. They were not searched, so they may hold a word.
fn without_bad_lines(chunk: &Chunk, lines: Vec<Range<usize>>) -> Vec<Range<usize>> {
    let Some(values) = &chunk.values else { return lines };
    let mut bad_lines = values.bad_lines.iter().peekable();
    let mut good = Vec::new();
    for mut rest in lines {
        while let Some(bad) = bad_lines.next_if(|bad| bad.range.end <= rest.end) {
            good.push(rest.start..bad.range.start);
            rest.start = rest.start.max(bad.range.end);
        }
        good.push(rest);
    }
    good
}
