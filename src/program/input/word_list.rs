//! A file with one word a line.

use std::path::Path;

use anyhow::Context;
use encoding_rs::Encoding;

use super::source::UTF_8_MARK;
use super::{Escaped, Lines, Source, report, trim};
use crate::engine::{MAX_WORD_BYTES, check_length};

/// The words of a list, trimmed, without the blank lines. Each is one that a dictionary accepts.
#[derive(Default)]
pub(crate) struct WordList {
    bytes: Vec<u8>,
    ends: Vec<usize>,
}

impl WordList {
    /// Appends the words of a file, or of standard input for `-`. Warns if they look wrongly encoded.
    pub(crate) fn read(&mut self, path: &Path, encoding: Option<&'static Encoding>) -> anyhow::Result<()> {
        let name = Escaped::path(path);
        let source = Source::open_or_stdin(path);
        let mut warned = false;
        let read = source.map_err(anyhow::Error::from).and_then(|source| {
            Lines::new(source.with_encoding(encoding), 2 * MAX_WORD_BYTES).for_each(|number, line| {
                // Lists that were joined with `cat` have marks in the middle.
                let word = trim(line.strip_prefix(UTF_8_MARK).unwrap_or(line));
                if word.is_empty() {
                    return Ok(());
                }
                check_length(word).context(number)?;
                if let (false, Some(doubt)) = (warned, encoding_doubt(word)) {
                    report(format_args!("warning: {name}: {number} {doubt}, and is matched as bytes; --encoding names another encoding"));
                    warned = true;
                }
                self.bytes.extend_from_slice(word);
                self.ends.push(self.bytes.len());
                Ok(())
            })
        });
        read.with_context(|| format!("cannot read the word list {name}"))
    }

    pub(crate) fn iter(&self) -> impl ExactSizeIterator<Item = &[u8]> {
        self.ends
            .iter()
            .enumerate()
            .map(|(number, &end)| &self.bytes[number.checked_sub(1).map_or(0, |n| self.ends[n])..end])
    }
}

fn encoding_doubt(word: &[u8]) -> Option<&'static str> {
    if word.iter().fold(true, |plain, byte| plain & (1..0x80).contains(byte)) {
        None
    } else if word.contains(&0) {
        Some("holds a NUL, as UTF-16 without a byte-order mark does")
    } else {
        str::from_utf8(word).is_err().then_some("is not valid UTF-8")
    }
}
