//! Signs that a list is not written as it is read, so that its words would never match.

use std::path::Path;

use bstr::ByteSlice;

use super::lines::LineNumber;
use super::messages::Excerpt;
use super::trim::trim_white_space;

const SEPARATORS: &[u8] = b"\t,;";

pub(super) fn numbered_lines(text: &[u8]) -> impl Iterator<Item = (LineNumber, &[u8])> {
    (1..).map(LineNumber).zip(text.lines())
}

pub(super) fn about_encoding(text: &[u8]) -> Option<String> {
    let warning_about = |text: &[u8]| match memchr::memchr(0, text) {
        Some(_) => Some("holds a NUL, as UTF-16 without a byte-order mark does"),
        None => str::from_utf8(text).is_err().then_some("is not valid UTF-8"),
    };
    warning_about(text)?;
    numbered_lines(text).find_map(|(line, written)| {
        Some(format!("{line} {}, and is matched as bytes", warning_about(written)?))
    })
}

/// For a list that is read as one word a line.
pub(super) fn about_columns(path: &Path, text: &[u8]) -> Option<String> {
    let mut rows = numbered_lines(text)
        .map(|(line, written)| (line, trim_white_space(written)))
        .filter(|(_, row)| !row.is_empty());
    let (line, row) = if is_named_as_table(path) {
        rows.find(|(_, row)| row.starts_with(b"\"") || row.find_byteset(SEPARATORS).is_some())?
    } else {
        // One row says too little, since a word may hold anything.
        let (first, second) = (rows.next()?, rows.next()?);
        [first, second].into_iter().chain(rows).all(|(_, row)| has_columns(row)).then_some(first)?
    };
    Some(format!("{line}: {} looks like a row of a table, but is read as one word", Excerpt(row)))
}

fn is_named_as_table(path: &Path) -> bool {
    let extension = path.extension().unwrap_or_default();
    extension.eq_ignore_ascii_case("csv") || extension.eq_ignore_ascii_case("tsv")
}

/// Writers put a space after a comma, unless it is inside a number. Spreadsheets do not.
fn has_columns(row: &[u8]) -> bool {
    row.windows(3).any(|bytes| match *bytes {
        [_, b',' | b';', b' '] | [b'0'..=b'9', b',', b'0'..=b'9'] => false,
        [_, middle, _] => SEPARATORS.contains(&middle),
        _ => false,
    })
}
