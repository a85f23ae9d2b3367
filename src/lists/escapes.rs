//! Backslash escapes in words, for byte signatures.

use super::quoting::Excerpt;
use super::remedy::Message;

/// Appends `word` to `bytes`, with each escape as the byte that it stands for.
pub(super) fn unescape(word: &[u8], bytes: &mut Vec<u8>) -> Result<(), Message> {
    let mut rest = word;
    while let Some(backslash) = memchr::memchr(b'\\', rest) {
        bytes.extend_from_slice(&rest[..backslash]);
        let escape = &rest[backslash..];
        let Some((byte, len)) = read_escape(escape) else {
            let known = r"\xNN, \n, \r, \t and \\";
            return Err(Message::new(format_args!(
                "{} does not start with one of the escapes {known}",
                Excerpt(escape)
            )));
        };
        bytes.push(byte);
        rest = &escape[len..];
    }
    bytes.extend_from_slice(rest);
    Ok(())
}

/// The byte, and the length of its escape.
fn read_escape(escape: &[u8]) -> Option<(u8, usize)> {
    let digit = |byte: u8| char::from(byte).to_digit(16).map(|digit| digit as u8);
    match *escape {
        [_, b'n', ..] => Some((b'\n', 2)),
        [_, b'r', ..] => Some((b'\r', 2)),
        [_, b't', ..] => Some((b'\t', 2)),
        [_, b'\\', ..] => Some((b'\\', 2)),
        [_, b'x', high, low, ..] => Some((16 * digit(high)? + digit(low)?, 4)),
        _ => None,
    }
}
