//! What several targets share.

pub mod stream;

use std::io::Write;

use tempfile::NamedTempFile;

pub const UTF_8_MARK: &[u8] = b"\xEF\xBB\xBF";

/// The parsers read files.
pub fn file_with(bytes: &[u8]) -> NamedTempFile {
    let mut file = NamedTempFile::new().expect("a temporary file");
    file.write_all(bytes).expect("room for the input");
    file
}

/// Whether the bytes start with the mark of UTF-16 or UTF-32, and so are not read as they are.
pub fn is_wide(bytes: &[u8]) -> bool {
    [&b"\xFF\xFE"[..], b"\xFE\xFF", b"\0\0\xFE\xFF"].iter().any(|mark| bytes.starts_with(mark))
}

pub fn without_mark(bytes: &[u8]) -> &[u8] {
    bytes.strip_prefix(UTF_8_MARK).unwrap_or(bytes)
}

/// LF, CRLF and CR each end a line, so CRLF adds a blank one.
pub fn lines(bytes: &[u8]) -> impl Iterator<Item = &[u8]> {
    without_mark(bytes).split(|byte| matches!(byte, b'\n' | b'\r'))
}

/// A message reaches a terminal, so no input may put control characters into it.
pub fn check_message(error: impl std::fmt::Display) {
    let message = format!("{error:#}");
    assert!(!message.contains(|c: char| c.is_control() && c != '\t'), "{message:?}");
}
