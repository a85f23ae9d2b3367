//! Signs that a list is not written as it is read, so that its words would never match.
//!
//! A word may hold anything, so one odd row proves little. Most checks go by the majority of the rows.

use std::collections::HashSet;
use std::path::Path;

use bstr::ByteSlice;
use serde::de::IgnoredAny;

use super::block_lists::{Rule, adblock_rule, is_address, names_after_address, without_comment};
use super::lines::{Line, filled_lines, numbered_lines};
use super::options::Format;
use super::remedy::{Message, Remedy};

const SEPARATORS: &[u8] = b"\t,;";
/// A longer list is judged by so many rows, taken evenly from all of it.
const SAMPLE_ROWS: usize = 2000;

pub(super) fn about_encoding(text: &[u8]) -> Option<Message> {
    let fault_in = |text: &[u8]| match memchr::memchr(0, text) {
        Some(_) => Some("holds a NUL, as UTF-16 without a byte-order mark does"),
        None => str::from_utf8(text).is_err().then_some("is not valid UTF-8"),
    };
    fault_in(text)?;
    let (line, fault) = numbered_lines(text).find_map(|(line, written)| Some((line, fault_in(written)?)))?;
    Some(Message::new(format_args!("{line} {fault}, and is matched as bytes")).with(Remedy::Encoding))
}

/// The rows by which a list is judged.
pub(super) struct Sample<'a> {
    text: &'a [u8],
    /// Without the lines that start with `#`, unless all do, as hashtags would.
    rows: Vec<Line<'a>>,
}

impl<'a> Sample<'a> {
    pub(super) fn of(text: &'a [u8]) -> Self {
        let step = 1 + memchr::memchr_iter(b'\n', text).count() / SAMPLE_ROWS;
        let uncommented = filled_lines(text).filter(|line| !line.text.starts_with(b"#"));
        let mut rows = Vec::from_iter(uncommented.step_by(step));
        if rows.is_empty() {
            rows.extend(filled_lines(text).step_by(step));
        }
        Self { text, rows }
    }

    /// For a list that is read as one word a line.
    pub(super) fn about_format(&self, name: &str) -> Option<Message> {
        if let Some(message) = self.about_other_formats() {
            return Some(message);
        }
        let as_csv = Remedy::Format(Format::Csv);
        let table = "looks like a row of a table";
        let (row, sign, remedy) = if let Some(row) = self.most_of_several(has_columns) {
            (row, table, Remedy::ReadAsTable)
        } else if let Some(row) = self.most(|row| matches!(row, [_, .., b',' | b';']) && !is_entity(row)) {
            (row, "ends with a separator", as_csv)
        } else if let Some(row) = self.most(is_quoted).or_else(|| self.any(is_quoted_for_separator)) {
            (row, "looks like a quoted field", as_csv)
        } else if let Some(row) = self.with_other_separator() {
            (row, table, Remedy::SeparatorAndColumn)
        } else if let Some(row) = self.whole_list_on_one_line() {
            return Some(row.message("looks like several words, but is read as one; write one word a line"));
        } else if is_named_as_table(name) {
            let is_split = |row: &[u8]| row.starts_with(b"\"") || row.find_byteset(SEPARATORS).is_some();
            (self.any(is_split)?, table, Remedy::ReadAsTable)
        } else {
            return None;
        };
        Some(row.message(format_args!("{sign}, but is read as one word")).with(remedy))
    }

    /// For a list that is read as lines or as a table.
    pub(super) fn about_other_formats(&self) -> Option<Message> {
        let formats =
            [(Format::Json, "JSON"), (Format::Adblock, "an Adblock rule"), (Format::Hosts, "a hosts entry")];
        formats.into_iter().find_map(|(format, kind)| {
            let row = self.row_in(format)?;
            Some(
                row.message(format_args!("looks like {kind}, but is not read as such"))
                    .with(Remedy::Format(format)),
            )
        })
    }

    /// A typical row, if the list seems to have this format.
    pub(super) fn row_in(&self, format: Format) -> Option<Line<'a>> {
        match format {
            Format::Json => filled_lines(self.text).next().filter(|_| is_json(self.text)),
            Format::Adblock => self.adblock_row(),
            Format::Hosts => self.most(is_hosts_entry),
            Format::Plain | Format::Csv => None,
        }
    }

    fn adblock_row(&self) -> Option<Line<'a>> {
        let first = *self.rows.first()?;
        if first.text.get(..8).is_some_and(|start| start.eq_ignore_ascii_case(b"[adblock")) {
            return Some(first);
        }
        let is_anchored = |row: &[u8]| row.starts_with(b"||") && row.contains(&b'^');
        self.most(|row| {
            is_anchored(row)
                || row.starts_with(b"@@")
                || row.contains_str("##")
                || matches!(adblock_rule(row), Rule::Comment)
        })?;
        self.rows.iter().copied().find(|row| is_anchored(row.text))
    }

    /// For columns that are separated by bars or by spaces.
    pub(super) fn with_other_separator(&self) -> Option<Line<'a>> {
        self.most_of_several(|row| matches!(row, [_, inner @ .., _] if inner.contains(&b'|')))
            .or_else(|| self.lexicon_row())
    }

    /// A lexicon has a word, its frequency and perhaps its part of speech. Product names such as
    /// `iphone 12 pro` look the same, but their first words repeat.
    fn lexicon_row(&self) -> Option<Line<'a>> {
        const FEWEST_ASCII_ROWS: usize = 5;
        let row = self.most(|row| lexicon_word(row).is_some())?;
        let words = Vec::from_iter(self.rows.iter().filter_map(|row| lexicon_word(row.text)));
        let different: HashSet<&[u8]> = words.iter().copied().collect();
        let is_telling = words.len() >= FEWEST_ASCII_ROWS || !row.text.is_ascii();
        (is_telling && 10 * different.len() >= 9 * words.len()).then_some(row)
    }

    fn whole_list_on_one_line(&self) -> Option<Line<'a>> {
        const FEWEST_SEPARATORS: usize = 4;
        let [only] = self.rows[..] else { return None };
        let separators = only.text.iter().filter(|byte| SEPARATORS.contains(byte)).count();
        (separators >= FEWEST_SEPARATORS).then_some(only)
    }

    /// The first row that passes `test`, if most do.
    fn most(&self, test: impl Fn(&[u8]) -> bool) -> Option<Line<'a>> {
        let mut passing = self.rows.iter().filter(|row| test(row.text));
        let first = *passing.next()?;
        (2 * (1 + passing.count()) > self.rows.len()).then_some(first)
    }

    fn most_of_several(&self, test: impl Fn(&[u8]) -> bool) -> Option<Line<'a>> {
        self.most(test).filter(|_| self.rows.len() > 1)
    }

    /// Looks at every row, and not only at the sample.
    fn any(&self, test: impl Fn(&[u8]) -> bool) -> Option<Line<'a>> {
        self.text.find_byteset(b"\t,;\"")?;
        filled_lines(self.text).find(|row| test(row.text))
    }
}

fn is_named_as_table(name: &str) -> bool {
    let extension = Path::new(name).extension().unwrap_or_default();
    extension.eq_ignore_ascii_case("csv") || extension.eq_ignore_ascii_case("tsv")
}

fn is_json(text: &[u8]) -> bool {
    let [b'[' | b'{', rest @ ..] = text.trim_ascii_start() else { return false };
    // Damaged JSON, and JSON Lines, start in the same way.
    rest.trim_ascii_start().starts_with(b"\"")
        || (text.contains(&b'"') && serde_json::from_slice::<IgnoredAny>(text).is_ok())
}

fn is_hosts_entry(row: &[u8]) -> bool {
    let is_name = |name: &[u8]| name == b"localhost" || (name.contains(&b'.') && !is_address(name));
    names_after_address(without_comment(row))
        .is_some_and(|names| names.fields_with(char::is_whitespace).any(is_name))
}

/// Writers put a space after a comma, unless it is inside a number. Spreadsheets do not.
fn has_columns(row: &[u8]) -> bool {
    let row = row.trim_end_with(|c| matches!(c, ',' | ';'));
    row.windows(3).any(|bytes| match *bytes {
        [_, b',' | b';', b' '] | [b'0'..=b'9', b',', b'0'..=b'9'] => false,
        [_, middle, _] => SEPARATORS.contains(&middle),
        _ => false,
    })
}

/// As `&amp;` is.
fn is_entity(row: &[u8]) -> bool {
    matches!(row, [b'&', .., b';'])
}

fn is_quoted(row: &[u8]) -> bool {
    matches!(row, [b'"', _, .., b'"'])
}

/// A spreadsheet quotes only the fields that need it.
fn is_quoted_for_separator(row: &[u8]) -> bool {
    is_quoted(row) && row.find_byteset(SEPARATORS).is_some()
}

fn lexicon_word(row: &[u8]) -> Option<&[u8]> {
    const LONGEST_TAG: usize = 4;
    let mut fields = row.split_str(" ");
    let (word, frequency, tag) = (fields.next()?, fields.next()?, fields.next().unwrap_or_default());
    let is_entry = fields.next().is_none()
        && !frequency.is_empty()
        && frequency.iter().all(u8::is_ascii_digit)
        && tag.len() <= LONGEST_TAG
        && tag.iter().all(u8::is_ascii_lowercase)
        && word.chars().any(char::is_alphabetic)
        && !word.chars().any(char::is_uppercase);
    is_entry.then_some(word)
}
