//! Finds the separator and the columns of a table of any width.

use std::collections::BTreeMap;

use bstr::ByteSlice;

use super::pairs::ambiguous;
use super::records::{Record, Separator, Table};
use crate::lists::options::Column;
use crate::lists::quoting::Excerpt;
use crate::lists::remedy::Message;

/// The first rows, which show a table's shape.
const SAMPLE_ROWS: usize = 1000;

/// What the first rows look like under one separator.
pub(super) struct Shape {
    /// The most frequent number of fields.
    pub(super) width: usize,
    /// The rows that have this many, if that is more than one and they are at least half of the rows.
    regular_rows: usize,
    /// Quotes that stay in the fields, as they do when a row is split at the wrong place.
    quotes: usize,
}

impl Shape {
    pub(super) fn of(table: Table<'_>) -> Self {
        let mut records = table.records();
        let mut rows_by_width = BTreeMap::<usize, usize>::new();
        let (mut rows, mut quotes) = (0, 0);
        while rows < SAMPLE_ROWS
            && let Some(record) = records.next()
        {
            rows += 1;
            *rows_by_width.entry(record.fields.len()).or_default() += 1;
            quotes += memchr::memchr_iter(b'"', record.fields.as_slice()).count();
        }
        let split_rows = rows - rows_by_width.get(&1).unwrap_or(&0);
        let (width, count) = rows_by_width.into_iter().max_by_key(|&(_, count)| count).unwrap_or((1, 0));
        Self { width, regular_rows: if width > 1 && 2 * split_rows >= rows { count } else { 0 }, quotes }
    }

    fn suits_better_than(&self, other: &Self) -> bool {
        self.regular_rows > other.regular_rows
            || (self.regular_rows == other.regular_rows && self.quotes < other.quotes)
    }
}

/// The separator that splits most rows evenly. A table of one column counts as comma-separated.
pub(super) fn find_separator(table: Table<'_>) -> Result<Separator, Message> {
    let [tab, comma, semicolon] = [Separator::TAB, Separator::COMMA, Separator::SEMICOLON]
        .map(|separator| Shape::of(Table { separator, ..table }));
    // A word may well hold a comma, but hardly a tab, unless it is in quotes.
    if tab.regular_rows > 0 && !comma.suits_better_than(&tab) && !semicolon.suits_better_than(&tab) {
        Ok(Separator::TAB)
    } else if semicolon.regular_rows == 0 || comma.suits_better_than(&semicolon) {
        Ok(Separator::COMMA)
    } else if semicolon.suits_better_than(&comma) {
        Ok(Separator::SEMICOLON)
    } else {
        Err(ambiguous(table.records().next().map_or(table.first_line, |first| first.line.number)))
    }
}

/// The column's index, from 0. `first` is the table's first row.
pub(super) fn find_column(column: Column<'_>, first: &Record<'_>) -> Result<usize, Message> {
    let name = match column {
        Column::Number(number) => return Ok(number - 1),
        Column::Name(name) => name,
    };
    let mut found = first.cells().enumerate().filter(|(_, cell)| same_name(cell, name));
    let name = Excerpt(name.as_bytes());
    match (found.next(), found.next()) {
        (Some((index, _)), None) => Ok(index),
        (Some(_), Some(_)) => Err(first.line.message(format_args!("has two columns {name}; give a number"))),
        (None, _) if first.filled_width() > 1 => {
            Err(first.line.message(format_args!("is read as the header, and has no column {name}")))
        }
        (None, _) => Err(first.line.message(format_args!(
            "is read as the header, and has no column {name}; if it is a title, remove it"
        ))),
    }
}

pub(in crate::lists) fn same_name(written: &[u8], name: &str) -> bool {
    written.to_str_lossy().to_lowercase() == name.trim().to_lowercase()
}
