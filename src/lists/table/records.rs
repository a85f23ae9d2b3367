//! Splits a table into rows and fields.

use std::fmt;

use bstr::ByteSlice;
use csv::ByteRecord;

use crate::lists::lines::{Line, LineNumber, trim_white_space};
use crate::lists::quoting::Excerpt;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Separator(pub(super) char);

impl Separator {
    pub(super) const TAB: Self = Self('\t');
    pub(super) const COMMA: Self = Self(',');
    pub(super) const SEMICOLON: Self = Self(';');
    const SPACE: Self = Self(' ');

    /// The byte, if fields can be quoted as in CSV.
    fn csv_delimiter(self) -> Option<u8> {
        (self.0.is_ascii() && self != Self::SPACE).then_some(self.0 as u8)
    }
}

impl fmt::Display for Separator {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::TAB => f.write_str("tab"),
            Self::COMMA => f.write_str("comma"),
            Self::SEMICOLON => f.write_str("semicolon"),
            Self::SPACE => f.write_str("space"),
            Self(other) => Excerpt(other.to_string().as_bytes()).fmt(f),
        }
    }
}

/// A text whose lines all end with LF, and how to split it.
#[derive(Clone, Copy)]
pub(super) struct Table<'a> {
    pub(super) text: &'a [u8],
    pub(super) first_line: LineNumber,
    pub(super) separator: Separator,
}

impl<'a> Table<'a> {
    pub(super) fn records(self) -> Records<'a> {
        let reader = self.separator.csv_delimiter().map(|delimiter| {
            csv::ReaderBuilder::new()
                .delimiter(delimiter)
                .has_headers(false)
                .flexible(true)
                .from_reader(self.text)
        });
        Records { table: self, reader, at: 0, line: self.first_line, fields: ByteRecord::new() }
    }
}

pub(super) struct Records<'a> {
    table: Table<'a>,
    reader: Option<csv::Reader<&'a [u8]>>,
    /// Where the next row starts, or the empty lines before it.
    at: usize,
    line: LineNumber,
    fields: ByteRecord,
}

impl Records<'_> {
    /// The next row that is not blank.
    pub(super) fn next(&mut self) -> Option<Record<'_>> {
        loop {
            let end = self.split_row()?;
            let written = &self.table.text[self.at..end];
            let empty_lines = written.iter().take_while(|&&byte| byte == b'\n').count();
            let number = LineNumber(self.line.0 + empty_lines as u64);
            self.line.0 += memchr::memchr_iter(b'\n', written).count() as u64;
            self.at = end;
            if self.fields.iter().any(|field| !trim_white_space(field).is_empty()) {
                return Some(Record {
                    line: Line { number, text: written.trim_ascii() },
                    fields: &self.fields,
                });
            }
        }
    }

    /// Fills the fields, and returns where the row ends.
    fn split_row(&mut self) -> Option<usize> {
        if let Some(reader) = &mut self.reader {
            let has_row =
                reader.read_byte_record(&mut self.fields).expect("bytes in memory, in rows of any length");
            return has_row.then(|| reader.position().byte() as usize);
        }
        let row = self.table.text[self.at..].lines_with_terminator().next()?;
        self.fields.clear();
        match self.table.separator {
            Separator::SPACE => self.fields.extend(row.fields_with(|c| c.is_ascii_whitespace())),
            Separator(other) => self.fields.extend(row.trim_ascii_end().split_str(&other.to_string())),
        }
        Some(self.at + row.len())
    }
}

/// A row as the parser has split it.
pub(super) struct Record<'a> {
    pub(super) line: Line<'a>,
    pub(super) fields: &'a ByteRecord,
}

impl<'a> Record<'a> {
    /// Trimmed, and empty if the row is shorter.
    pub(super) fn cell(&self, index: usize) -> &'a [u8] {
        trim_white_space(self.fields.get(index).unwrap_or_default())
    }

    pub(super) fn cells(&self) -> impl Iterator<Item = &'a [u8]> + use<'a> {
        self.fields.iter().map(trim_white_space)
    }

    /// The number of cells, up to the last one that is not empty.
    pub(super) fn filled_width(&self) -> usize {
        (0..self.fields.len()).rfind(|&index| !self.cell(index).is_empty()).map_or(0, |last| last + 1)
    }

    /// The parser lets such a field run on, over the rows that follow.
    pub(super) fn has_open_quote(&self) -> bool {
        let mut unchecked = self.line.text;
        for field in self.fields.iter().filter(|field| field.contains(&b'\n')) {
            match unchecked.split_once_str(&quoted(field)) {
                Some((_, later)) => unchecked = later,
                None => return true,
            }
        }
        false
    }

    /// Whether the cell has quotes that the parser took for part of it, or dropped from a part of it.
    pub(super) fn has_stray_quotes(&self, index: usize) -> bool {
        let (field, written) = (self.fields.get(index).unwrap_or_default(), self.line.text);
        let is_as_written = || written.contains_str(self.cell(index)) || written.contains_str(quoted(field));
        written.contains(&b'"') && (field.starts_with(b" \"") || !is_as_written())
    }
}

fn quoted(field: &[u8]) -> Vec<u8> {
    [b"\"", &field.replace("\"", "\"\"")[..], b"\""].concat()
}
