//! A user's bytes in a message.

use std::fmt::{self, Write as _};

use bstr::ByteSlice;

/// Shows a user's bytes so that they cannot drive a terminal: control characters and bytes that are not
/// UTF-8 become escapes.
pub(crate) struct Escaped<'a>(pub(crate) &'a [u8]);

impl<'a> Escaped<'a> {
    pub(crate) fn path(path: &'a std::path::Path) -> Self {
        Self(path.as_os_str().as_encoded_bytes())
    }
}

impl fmt::Display for Escaped<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for chunk in self.0.utf8_chunks() {
            if chunk.invalid().is_empty() && !chunk.valid().contains(drives_terminal) {
                return f.write_str(chunk.valid());
            }
            for c in chunk.valid().chars() {
                match c {
                    c if !drives_terminal(c) => f.write_char(c)?,
                    c if c.is_ascii() => write!(f, "\\x{:02x}", c as u8)?,
                    c => write!(f, "{}", c.escape_unicode())?,
                }
            }
            chunk.invalid().iter().try_for_each(|byte| write!(f, "\\x{byte:02x}"))?;
        }
        Ok(())
    }
}

/// Control characters other than the tab, and those that reorder a line.
#[inline]
pub(crate) fn drives_terminal(c: char) -> bool {
    (c.is_control() && c != '\t') || matches!(c, '\u{202A}'..='\u{202E}' | '\u{2066}'..='\u{2069}')
}

/// The start of a user's text for a message: quoted, [`Escaped`] and cut to a readable length.
pub(crate) struct Excerpt<'a>(pub(crate) &'a [u8]);

impl fmt::Display for Excerpt<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        const CHARACTERS: usize = 40;
        match self.0.char_indices().nth(CHARACTERS) {
            Some((cut, ..)) => write!(f, "\"{}...\"", Escaped(&self.0[..cut])),
            None => write!(f, "\"{}\"", Escaped(self.0)),
        }
    }
}
