//! Rows of a word and its label, as spreadsheets save them.

use std::fmt;

use anyhow::{anyhow, bail};
use bstr::ByteSlice;
use csv::ByteRecord;
use memchr::memchr_iter;

use super::lines::LineNumber;
use super::messages::Excerpt;
use super::trim::trim_white_space;

#[derive(Clone, Copy, PartialEq, Eq)]
#[repr(u8)]
enum Separator {
    Tab = b'\t',
    Comma = b',',
    Semicolon = b';',
}

const SEPARATORS: [Separator; 3] = [Separator::Tab, Separator::Comma, Separator::Semicolon];

impl fmt::Display for Separator {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Tab => "tab",
            Self::Comma => "comma",
            Self::Semicolon => "semicolon",
        })
    }
}

pub(super) struct Row<'a> {
    pub(super) line: LineNumber,
    pub(super) word: &'a [u8],
    pub(super) label: &'a [u8],
}

/// A labelled list whose lines all end with LF.
#[derive(Clone, Copy)]
pub(super) struct Table<'a> {
    text: &'a [u8],
    first_line: LineNumber,
    has_header: bool,
    separator: Separator,
}

/// How well a separator suits a list.
struct Trial<'a> {
    table: Table<'a>,
    first_row: Option<LineNumber>,
    /// The rows that have the separator, good or not.
    split_rows: usize,
    /// Quotes that stay in the fields, as they do when a row is split at the wrong place.
    quotes: usize,
    fault: Option<anyhow::Error>,
}

impl<'a> Table<'a> {
    /// Finds the separator under which every row is a word and a label.
    pub(super) fn new(text: &'a [u8], has_header: bool) -> anyhow::Result<Self> {
        // Excel's way to name the separator.
        if let [b's', b'e', b'p', b'=', named, b'\n', rows @ ..] = text
            && let Some(separator) = SEPARATORS.into_iter().find(|&known| known as u8 == *named)
        {
            return Ok(Self { text: rows, first_line: LineNumber(2), has_header, separator });
        }
        let try_out = |separator| Self { text, first_line: LineNumber(1), has_header, separator }.trial();
        let [tab, comma, semicolon] = SEPARATORS.map(try_out);
        // A word may well hold a comma, but hardly a tab, unless it is in quotes.
        let suits_better = |other: &Trial<'_>| other.fault.is_none() && other.quotes < tab.quotes;
        if tab.fault.is_none() && !suits_better(&comma) && !suits_better(&semicolon) {
            return Ok(tab.table);
        }
        match (&comma.fault, &semicolon.fault) {
            (None, None) if comma.quotes < semicolon.quotes => Ok(comma.table),
            (None, None) if comma.quotes > semicolon.quotes => Ok(semicolon.table),
            (None, None) => bail!(
                "{}: the separator is ambiguous, since every row splits at a comma and at a semicolon; \
                 quote the fields, or separate them with tabs",
                comma.first_row.unwrap_or(LineNumber(1))
            ),
            (None, _) => Ok(comma.table),
            (_, None) => Ok(semicolon.table),
            _ => {
                let likeliest = [semicolon, comma, tab].into_iter().max_by_key(|trial| trial.split_rows);
                Err(likeliest.and_then(|trial| trial.fault).expect("each trial has a fault"))
            }
        }
    }

    fn trial(self) -> Trial<'a> {
        /// Enough to tell which separator was meant.
        const ROWS_AFTER_FAULT: usize = 100;
        let mut records = self.records();
        let mut trial = Trial { table: self, first_row: None, split_rows: 0, quotes: 0, fault: None };
        let mut rows_left = usize::MAX;
        while rows_left > 0
            && let Some(record) = records.next_row()
        {
            rows_left -= 1;
            trial.first_row.get_or_insert(record.line);
            trial.split_rows += usize::from(record.fields.len() > 1);
            trial.quotes += memchr_iter(b'"', record.fields.as_slice()).count();
            if trial.fault.is_none()
                && let Err(fault) = self.row(&record)
            {
                trial.fault = Some(fault);
                rows_left = ROWS_AFTER_FAULT;
            }
        }
        trial
    }

    pub(super) fn for_each(&self, mut each: impl FnMut(Row<'_>) -> anyhow::Result<()>) -> anyhow::Result<()> {
        let mut records = self.records();
        while let Some(record) = records.next_row() {
            each(self.row(&record)?)?;
        }
        Ok(())
    }

    /// What is odd about the header, which is skipped whatever it holds.
    pub(super) fn warning_about_header(&self) -> Option<String> {
        let mut records = self.records();
        let header = records.next_filled().filter(|_| self.has_header)?;
        let name = |column| trim_white_space(header.fields.get(column).unwrap_or_default());
        let warning = if name(0).is_empty() || name(1).is_empty() {
            "does not name two columns; if it is a title, remove it, since --header skips one row"
        } else if name(0).eq_ignore_ascii_case(b"label") || name(1).eq_ignore_ascii_case(b"word") {
            "puts the label first, but the first column is read as the words"
        } else {
            return None;
        };
        Some(format!("{}: the header {} {warning}", header.line, Excerpt(header.written)))
    }

    fn records(&self) -> Records<'a> {
        let mut builder = csv::ReaderBuilder::new();
        let reader =
            builder.delimiter(self.separator as u8).has_headers(false).flexible(true).from_reader(self.text);
        Records { table: *self, reader, fields: ByteRecord::new(), awaits_header: self.has_header }
    }

    fn row<'r>(&self, record: &Record<'r>) -> anyhow::Result<Row<'r>> {
        let Record { line, written, .. } = *record;
        let fault = |cause: &dyn fmt::Display| Err(anyhow!("{line}: {} {cause}", Excerpt(written)));
        let mut fields = record.fields.iter().map(trim_white_space);
        let word = fields.next().unwrap_or_default();
        let label = fields.next().unwrap_or_default();
        let separator = self.separator;
        if record.has_open_quote() {
            fault(&"has a quote that is not closed")
        } else if fields.any(|field| !field.is_empty()) {
            fault(&format_args!(
                "has more than a word and a label; drop other columns, or quote a field with a {separator}"
            ))
        } else if word.is_empty() {
            fault(&"has a label but no word")
        } else if !label.is_empty() {
            Ok(Row { line, word, label })
        } else if word.starts_with(b"#") {
            fault(&"has no label; --comments skips lines that start with #")
        } else if self.text.contains(&(separator as u8)) {
            fault(&format_args!("has no label after a {separator}"))
        } else {
            fault(&"has no label after a tab, a comma or a semicolon")
        }
    }
}

/// A row as the parser has split it.
struct Record<'a> {
    line: LineNumber,
    written: &'a [u8],
    fields: &'a ByteRecord,
}

impl Record<'_> {
    /// The parser lets such a field run on, over the rows that follow.
    fn has_open_quote(&self) -> bool {
        let is_quoted_whole = |field: &[u8]| {
            let quoted = [b"\"", &field.replace("\"", "\"\"")[..], b"\""].concat();
            self.written.contains_str(quoted)
        };
        self.fields.iter().take(2).any(|field| field.contains(&b'\n') && !is_quoted_whole(field))
    }
}

struct Records<'a> {
    table: Table<'a>,
    reader: csv::Reader<&'a [u8]>,
    fields: ByteRecord,
    awaits_header: bool,
}

impl Records<'_> {
    fn next_row(&mut self) -> Option<Record<'_>> {
        if std::mem::take(&mut self.awaits_header) {
            self.next_filled();
        }
        self.next_filled()
    }

    fn next_filled(&mut self) -> Option<Record<'_>> {
        loop {
            let before = self.reader.position().clone();
            if !self
                .reader
                .read_byte_record(&mut self.fields)
                .expect("bytes in memory, in rows of any length")
            {
                return None;
            }
            if self.fields.iter().any(|field| !trim_white_space(field).is_empty()) {
                let written =
                    &self.table.text[before.byte() as usize..self.reader.position().byte() as usize];
                let empty_lines = written.iter().take_while(|&&byte| byte == b'\n').count();
                let line = LineNumber(self.table.first_line.0 + before.line() - 1 + empty_lines as u64);
                return Some(Record { line, written: written.trim_ascii(), fields: &self.fields });
            }
        }
    }
}
