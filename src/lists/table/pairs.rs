//! Tables in which every row is a word and its label, and nothing else.

use memchr::memchr_iter;

use super::records::{Record, Separator, Table};
use crate::lists::lines::LineNumber;
use crate::lists::remedy::{Message, Remedy};

/// How the rows of such a table are written.
#[derive(Clone, Copy)]
pub(super) struct Pairs {
    /// 0 or 1. The label is in the other column.
    pub(super) word: usize,
    pub(super) has_header: bool,
}

/// How well a separator suits a list.
struct Trial {
    separator: Separator,
    first_row: Option<LineNumber>,
    /// The rows that have the separator, good or not.
    split_rows: usize,
    /// Quotes that stay in the fields, as they do when a row is split at the wrong place.
    quotes: usize,
    fault: Option<Message>,
}

impl Pairs {
    /// Finds the separator under which every row is a word and a label.
    pub(super) fn find_separator(self, table: Table<'_>) -> Result<Separator, Message> {
        let [tab, comma, semicolon] = [Separator::TAB, Separator::COMMA, Separator::SEMICOLON]
            .map(|separator| self.trial(Table { separator, ..table }));
        // A word may well hold a comma, but hardly a tab, unless it is in quotes.
        let suits_better = |other: &Trial| other.fault.is_none() && other.quotes < tab.quotes;
        if tab.fault.is_none() && !suits_better(&comma) && !suits_better(&semicolon) {
            return Ok(tab.separator);
        }
        match (&comma.fault, &semicolon.fault) {
            (None, None) if comma.quotes < semicolon.quotes => Ok(comma.separator),
            (None, None) if comma.quotes > semicolon.quotes => Ok(semicolon.separator),
            (None, None) => Err(ambiguous(comma.first_row.unwrap_or(LineNumber(1)))),
            (None, _) => Ok(comma.separator),
            (_, None) => Ok(semicolon.separator),
            _ => {
                let likeliest = [semicolon, comma, tab].into_iter().max_by_key(|trial| trial.split_rows);
                Err(likeliest.and_then(|trial| trial.fault).expect("each trial has a fault"))
            }
        }
    }

    fn trial(self, table: Table<'_>) -> Trial {
        /// Enough to tell which separator was meant.
        const ROWS_AFTER_FAULT: usize = 100;
        let mut records = table.records();
        if self.has_header {
            records.next();
        }
        let mut trial =
            Trial { separator: table.separator, first_row: None, split_rows: 0, quotes: 0, fault: None };
        let mut rows_left = usize::MAX;
        while rows_left > 0
            && let Some(record) = records.next()
        {
            rows_left -= 1;
            trial.first_row.get_or_insert(record.line.number);
            trial.split_rows += usize::from(record.fields.len() > 1);
            trial.quotes += memchr_iter(b'"', record.fields.as_slice()).count();
            if trial.fault.is_none()
                && let Err(fault) = self.check(table, &record)
            {
                trial.fault = Some(fault);
                rows_left = ROWS_AFTER_FAULT;
            }
        }
        trial
    }

    pub(super) fn check(self, table: Table<'_>, record: &Record<'_>) -> Result<(), Message> {
        let (line, separator) = (record.line, table.separator);
        let (word, label) = (record.cell(self.word), record.cell(1 - self.word));
        Err(if record.has_open_quote() {
            line.message("has a quote that is not closed")
        } else if record.filled_width() > 2 {
            let cause = format!("has more than a word and a label, or a {separator} outside quotes");
            line.message(cause).with(Remedy::Columns)
        } else if word.is_empty() {
            line.message("has a label but no word")
        } else if !label.is_empty() {
            return Ok(());
        } else if word.starts_with(b"#") {
            line.message("has no label").with(Remedy::Comments)
        } else if memchr::memmem::find(table.text, separator.0.to_string().as_bytes()).is_some() {
            line.message(format_args!("has no label after a {separator}"))
        } else {
            line.message("has no label after a tab, a comma or a semicolon").with(Remedy::Separator)
        })
    }
}

pub(super) fn ambiguous(line: LineNumber) -> Message {
    let cause = "the separator is ambiguous, since the rows split as well at commas as at semicolons";
    Message::new(cause).at(line).with(Remedy::Separator)
}
