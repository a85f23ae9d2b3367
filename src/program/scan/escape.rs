//! Writes words, labels and paths so that they stay text.

use std::io::Write;

use super::options::Style;
use crate::program::input::{Escaped, drives_terminal};

pub(super) fn needs_no_escape(style: Style, text: &[u8]) -> bool {
    let is_plain = |byte: &u8| matches!(byte, b' '..=b'~') && !matches!(byte, b'"' | b'\\');
    text.iter().all(is_plain)
        || str::from_utf8(text).is_ok_and(|text| !text.chars().any(|c| is_escaped(style, c)))
}

fn is_escaped(style: Style, c: char) -> bool {
    drives_terminal(c) || (matches!(style, Style::Json(_)) && matches!(c, '"' | '\\' | '\t'))
}

/// A JSON library would pass DEL, the C1 controls and the bidirectional overrides on to the terminal.
pub(super) fn escape(style: Style, text: &[u8], out: &mut Vec<u8>) {
    if needs_no_escape(style, text) {
        return out.extend_from_slice(text);
    }
    // Writing to a vector cannot fail.
    let _ = match style {
        Style::Json(_) => String::from_utf8_lossy(text).chars().try_for_each(|c| match c {
            '"' | '\\' => write!(out, "\\{c}"),
            c if is_escaped(style, c) => write!(out, "\\u{:04x}", u32::from(c)),
            c => write!(out, "{c}"),
        }),
        Style::Plain | Style::Coloured => write!(out, "{}", Escaped(text)),
    };
}

#[inline]
pub(super) fn write_number(number: u64, after: &[u8], out: &mut Vec<u8>) {
    out.extend_from_slice(itoa::Buffer::new().format(number).as_bytes());
    out.extend_from_slice(after);
}
