//! A file with one word a line, or with a word and its label in each row.

use std::io::Read;
use std::path::Path;

use anyhow::{Context, ensure};
use bstr::ByteSlice;
use encoding_rs::Encoding;
use memchr::{memchr2, memrchr2};

use super::escapes::unescape;
use super::lines::{LineError, LineNumber};
use super::list_diagnostics::{self, numbered_lines};
use super::messages::{Escaped, report};
use super::rows::{Row, Table};
use super::source::UTF_8_MARK;
use super::text::{Storage, Unread};
use super::trim::trim_white_space;
use crate::dictionary::{MAX_WORD_BYTES, check_length};

/// Room for the longest word, written all in escapes.
const MAX_LINE_BYTES: usize = 5 * MAX_WORD_BYTES;

/// How a list is written.
#[derive(Clone, Copy)]
pub(crate) struct ListFormat {
    pub(crate) labels: bool,
    pub(crate) header: bool,
    pub(crate) comments: bool,
    pub(crate) escapes: bool,
    pub(crate) encoding: Option<&'static Encoding>,
    /// What to tell the user if the encoding looks wrong.
    pub(crate) encoding_cure: &'static str,
    /// What to tell the user if a list without labels looks like a table.
    pub(crate) table_cure: &'static str,
}

impl Default for ListFormat {
    fn default() -> Self {
        Self {
            labels: false,
            header: false,
            comments: false,
            escapes: false,
            encoding: None,
            encoding_cure: "--encoding names another encoding",
            table_cure: "write one word a line, without quotes or further columns",
        }
    }
}

/// The words of some lists, trimmed, without the blank lines.
#[derive(Default)]
pub(crate) struct WordList {
    /// Each word, and then its label.
    bytes: Vec<u8>,
    entries: Vec<Entry>,
    origins: Vec<Origin>,
}

struct Entry {
    word_end: usize,
    label_end: usize,
    line: LineNumber,
}

/// Where the entries from `first` on were written.
struct Origin {
    first: usize,
    /// `None` for the command line.
    file: Option<String>,
}

impl WordList {
    /// Appends the words of a plain list.
    pub(crate) fn read(&mut self, path: &Path, encoding: Option<&'static Encoding>) -> anyhow::Result<()> {
        self.read_as(path, ListFormat { encoding, ..ListFormat::default() })
    }

    /// Appends the words of a file, or of standard input for `-`. Warns if they look wrongly read.
    pub(crate) fn read_as(&mut self, path: &Path, format: ListFormat) -> anyhow::Result<()> {
        let name = Escaped::path(path).to_string();
        self.origins.push(Origin { first: self.len(), file: Some(name.clone()) });
        let read = read_lines(path, format).and_then(|text| {
            warn(path, &text, format);
            self.parse(&text, &name, format)
        });
        read.with_context(|| format!("cannot read the word list {name}"))
    }

    /// Appends the words of an argument, one a line as in grep. They are not trimmed and have no label.
    pub(crate) fn push_argument(&mut self, argument: &[u8], format: ListFormat) -> anyhow::Result<()> {
        self.origins.push(Origin { first: self.len(), file: None });
        ensure!(argument.lines().any(|word| !word.is_empty()), "the word is empty");
        for word in argument.lines().filter(|word| !word.is_empty()) {
            self.push(&Row { line: LineNumber(1), word, label: b"" }, format)?;
        }
        Ok(())
    }

    fn parse(&mut self, text: &[u8], name: &str, format: ListFormat) -> anyhow::Result<()> {
        if format.labels {
            let table = Table::new(text, format.header)?;
            if let Some(warning) = table.warning_about_header() {
                report(format_args!("warning: {name}: {warning}"));
            }
            return table.for_each(|row| self.push(&row, format).context(row.line));
        }
        let mut awaits_header = format.header;
        for (line, written) in numbered_lines(text) {
            let word = trim_white_space(written);
            if !word.is_empty() && !std::mem::take(&mut awaits_header) {
                self.push(&Row { line, word, label: b"" }, format).context(line)?;
            }
        }
        Ok(())
    }

    fn push(&mut self, row: &Row<'_>, format: ListFormat) -> anyhow::Result<()> {
        let start = self.bytes.len();
        if format.escapes {
            unescape(row.word, &mut self.bytes)?;
        } else {
            self.bytes.extend_from_slice(row.word);
        }
        check_length(&self.bytes[start..])?;
        let word_end = self.bytes.len();
        self.bytes.extend_from_slice(row.label);
        self.entries.push(Entry { word_end, label_end: self.bytes.len(), line: row.line });
        Ok(())
    }

    pub(crate) fn len(&self) -> usize {
        self.entries.len()
    }

    pub(crate) fn iter(&self) -> impl ExactSizeIterator<Item = &[u8]> {
        (0..self.len()).map(|index| self.word(index))
    }

    pub(crate) fn word(&self, index: usize) -> &[u8] {
        let start = index.checked_sub(1).map_or(0, |before| self.entries[before].label_end);
        &self.bytes[start..self.entries[index].word_end]
    }

    /// A label is never empty.
    pub(crate) fn label(&self, index: usize) -> Option<&[u8]> {
        let entry = &self.entries[index];
        Some(&self.bytes[entry.word_end..entry.label_end]).filter(|label| !label.is_empty())
    }

    /// Where a word was written, for a message.
    pub(crate) fn place(&self, index: usize) -> String {
        let origin = &self.origins[self.origins.partition_point(|origin| origin.first <= index) - 1];
        match &origin.file {
            Some(name) => format!("{name}: {}", self.entries[index].line),
            None => "-e".to_owned(),
        }
    }
}

/// The list's text with an LF after each line. Comments are left as blank lines, so the numbers hold.
fn read_lines(path: &Path, format: ListFormat) -> anyhow::Result<Vec<u8>> {
    const READ_BYTES: u64 = 1 << 20;
    let storage = Storage {
        encoding: format.encoding,
        cure: format.encoding_cure,
        decompresses: true,
        keeps_offsets: false,
    };
    let mut source = Unread::open(path)?.start(storage)?;
    let (mut text, mut line_start) = (Vec::new(), 0);
    loop {
        let searched = text.len();
        let read = source.by_ref().take(READ_BYTES).read_to_end(&mut text)?;
        if let Some(last) = memrchr2(b'\n', b'\r', &text[searched..]) {
            line_start = searched + last + 1;
        }
        if text.len() - line_start > MAX_LINE_BYTES {
            let whole_lines = tidy_lines(&text[..line_start], format).lines().count();
            let line = LineNumber(whole_lines as u64 + 1);
            return Err(LineError::TooLong { line, limit: MAX_LINE_BYTES }.into());
        }
        if (read as u64) < READ_BYTES {
            return Ok(tidy_lines(&text, format));
        }
    }
}

fn tidy_lines(mut text: &[u8], format: ListFormat) -> Vec<u8> {
    let mut tidy = Vec::with_capacity(text.len() + 1);
    while !text.is_empty() {
        let end = memchr2(b'\n', b'\r', text).unwrap_or(text.len());
        // Lists that were joined with `cat` have marks in the middle.
        let line = text[..end].strip_prefix(UTF_8_MARK).unwrap_or(&text[..end]);
        if !(format.comments && trim_white_space(line).starts_with(b"#")) {
            tidy.extend_from_slice(line);
        }
        tidy.push(b'\n');
        text = match &text[end..] {
            [b'\r', b'\n', rest @ ..] | [_, rest @ ..] | rest => rest,
        };
    }
    tidy
}

fn warn(path: &Path, text: &[u8], format: ListFormat) {
    let name = Escaped::path(path);
    if let Some(warning) = list_diagnostics::about_encoding(text) {
        report(format_args!("warning: {name}: {warning}; {}", format.encoding_cure));
    }
    if !format.labels
        && let Some(warning) = list_diagnostics::about_columns(path, text)
    {
        report(format_args!("warning: {name}: {warning}; {}", format.table_cure));
    }
}
