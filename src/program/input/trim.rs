//! The white space around a word.

use bstr::ByteSlice;

/// Drops the spaces and tabs around a word.
#[inline]
pub(crate) fn trim(mut word: &[u8]) -> &[u8] {
    while let [b' ' | b'\t', rest @ ..] = word {
        word = rest;
    }
    while let [rest @ .., b' ' | b'\t'] = word {
        word = rest;
    }
    word
}

/// Drops all Unicode white space around a word, which need not be UTF-8.
pub(super) fn trim_white_space(word: &[u8]) -> &[u8] {
    match word {
        [first, .., last] if first.is_ascii_graphic() && last.is_ascii_graphic() => word,
        _ => word.trim_with(char::is_whitespace),
    }
}
