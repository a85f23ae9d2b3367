//! The white space around a word.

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
