//! Messages on standard error.

use std::fmt;
use std::io::Write as _;

/// Writes one line to standard error. If that is closed there is nobody to tell.
pub(crate) fn report(message: impl fmt::Display) {
    let _ = std::io::stderr().write_all(format!("wordsieve: {message}\n").as_bytes());
}
