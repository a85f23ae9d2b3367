//! Rows of a word and its label, as spreadsheets save them.

use std::fmt;
use std::ops::ControlFlow;

use anyhow::{anyhow, bail};
use csv::ByteRecord;
use memchr::memchr_iter;

use super::lines::LineNumber;
use super::{Excerpt, trim_white_space};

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
    good_rows: usize,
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
        // A word may well hold a comma, but hardly a tab.
        if tab.fault.is_none() {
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
                let occurs = |trial: &Trial<'_>| text.contains(&(trial.table.separator as u8));
                let likeliest =
                    [semicolon, comma, tab].into_iter().max_by_key(|trial| (trial.good_rows, occurs(trial)));
                Err(likeliest.and_then(|trial| trial.fault).expect("each trial has a fault"))
            }
        }
    }

    fn trial(self) -> Trial<'a> {
        /// Enough to tell which separator was meant.
        const FAULTS: usize = 100;
        let (mut first_row, mut good_rows, mut quotes) = (None, 0, 0);
        let mut faults = Vec::new();
        self.walk(|row| {
            match row {
                Ok(row) => {
                    first_row.get_or_insert(row.line);
                    good_rows += 1;
                    quotes += memchr_iter(b'"', row.word).count() + memchr_iter(b'"', row.label).count();
                }
                Err(fault) => faults.push(fault),
            }
            if faults.len() < FAULTS { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        });
        Trial { table: self, first_row, good_rows, quotes, fault: faults.into_iter().next() }
    }

    pub(super) fn for_each(&self, mut each: impl FnMut(Row<'_>) -> anyhow::Result<()>) -> anyhow::Result<()> {
        let mut result = Ok(());
        self.walk(|row| {
            result = row.and_then(&mut each);
            if result.is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        });
        result
    }

    /// Passes over the header and the blank rows.
    fn walk(&self, mut each: impl FnMut(anyhow::Result<Row<'_>>) -> ControlFlow<()>) {
        let mut reader = csv::ReaderBuilder::new()
            .delimiter(self.separator as u8)
            .has_headers(false)
            .flexible(true)
            .from_reader(self.text);
        let mut record = ByteRecord::new();
        let mut awaits_header = self.has_header;
        loop {
            let before = reader.position().clone();
            if !reader.read_byte_record(&mut record).expect("bytes in memory, in rows of any length") {
                return;
            }
            let is_blank = record.iter().all(|field| trim_white_space(field).is_empty());
            if is_blank || std::mem::take(&mut awaits_header) {
                continue;
            }
            let written = &self.text[before.byte() as usize..reader.position().byte() as usize];
            let empty_lines = written.iter().take_while(|&&byte| byte == b'\n').count();
            let line = LineNumber(self.first_line.0 + before.line() - 1 + empty_lines as u64);
            if each(self.row(&record, line, written.trim_ascii())).is_break() {
                return;
            }
        }
    }

    fn row<'r>(&self, record: &'r ByteRecord, line: LineNumber, written: &[u8]) -> anyhow::Result<Row<'r>> {
        let fault = |cause: &dyn fmt::Display| Err(anyhow!("{line}: {} {cause}", Excerpt(written)));
        let mut fields = record.iter().map(trim_white_space);
        let word = fields.next().unwrap_or_default();
        let label = fields.next().unwrap_or_default();
        let separator = self.separator;
        if self.has_open_quote(record, written) {
            fault(&"has a quote that is not closed")
        } else if fields.any(|field| !field.is_empty()) {
            fault(&format_args!("has more than a word and a label; quote a field that holds a {separator}"))
        } else if word.is_empty() {
            fault(&"has a label but no word")
        } else if !label.is_empty() {
            Ok(Row { line, word, label })
        } else if self.text.contains(&(separator as u8)) {
            fault(&format_args!("has no label after a {separator}"))
        } else {
            fault(&"has no label after a tab, a comma or a semicolon")
        }
    }

    /// The parser lets such a field run on, over the rows that follow.
    fn has_open_quote(&self, record: &ByteRecord, written: &[u8]) -> bool {
        let is_quoted_whole = |field: &[u8]| {
            let quoted = [b"\"", &bstr::ByteSlice::replace(field, "\"", "\"\"")[..], b"\""].concat();
            memchr::memmem::find(written, &quoted).is_some()
        };
        record.iter().take(2).any(|field| field.contains(&b'\n') && !is_quoted_whole(field))
    }
}
