//! Signs that a table's words are not in the column that is read.

use super::Layout;
use super::records::Record;
use crate::lists::lines::{Line, LineCount};
use crate::lists::quoting::Excerpt;
use crate::lists::remedy::{Message, Remedy};
use crate::lists::warning::WarningKind;
use crate::lists::word_list::Collector;

/// Headers that mean the words, whatever stands beside them.
const WORD_HEADERS: [&str; 7] = ["word", "term", "keyword", "phrase", "pattern", "indicator", "ioc"];
/// Headers that mean the words if they stand beside one of [`LABEL_HEADERS`].
const NAME_HEADERS: [&str; 7] = ["name", "value", "text", "entity", "domain", "host", "url"];
const LABEL_HEADERS: [&str; 9] = ["label", "kind", "type", "category", "class", "tag", "group", "id", "rank"];

/// What the rows of a table show, as they are read.
#[derive(Default)]
pub(super) struct Observations {
    first_row: Option<Message>,
    rows: usize,
    numeric_words: LineCount,
    /// Rows in which some other cell holds text.
    rows_with_other_text: usize,
    with_more_cells: LineCount,
    irregular: LineCount,
    with_stray_quotes: LineCount,
    without_word: LineCount,
    without_label: LineCount,
}

impl Observations {
    /// The first row, which is the header if the table has one.
    pub(super) fn see_first(&mut self, first: &Record<'_>, layout: &Layout) {
        let line = first.line;
        let header = |what: &str| {
            Message::new(format_args!("{}: the header {} {what}", line.number, Excerpt(line.text)))
        };
        let other_is = |names: &[&str]| layout.other_cells(first).any(|cell| is_one_of(cell, names));
        let word_is = |names: &[&str]| is_one_of(first.cell(layout.word), names);
        let names_words = word_is(&WORD_HEADERS) || word_is(&NAME_HEADERS);
        let is_swapped = match word_is(&LABEL_HEADERS) {
            true => layout.has_header || other_is(&WORD_HEADERS) || other_is(&NAME_HEADERS),
            false => layout.has_header && !names_words && other_is(&WORD_HEADERS),
        };
        let names_two = first.cells().filter(|cell| !cell.is_empty()).count() > 1;
        self.first_row = if layout.has_header && !names_two && layout.needs_two_columns() {
            Some(header(
                "does not name two columns; if it is a title, remove it, since only one row is skipped",
            ))
        } else if is_swapped && !layout.is_word_chosen && first.filled_width() > 1 {
            Some(
                header("puts the label first, but the first column is read as the words")
                    .with(Remedy::Columns),
            )
        } else if !layout.has_header && looks_like_header(first, layout) {
            Some(line.message("looks like a header, but is read as a row").with(Remedy::Header))
        } else {
            None
        };
    }

    pub(super) fn see(&mut self, record: &Record<'_>, layout: &Layout) {
        let line = record.line;
        let word = record.cell(layout.word);
        if word.is_empty() {
            return self.without_word.add(line);
        }
        self.rows += 1;
        if is_number(word) {
            self.numeric_words.add(line);
            let is_text = |cell: &[u8]| !cell.is_empty() && !is_number(cell);
            self.rows_with_other_text += usize::from(layout.other_cells(record).any(is_text));
        }
        let note = |count: &mut LineCount, line: Line<'_>, holds: bool| {
            if holds {
                count.add(line);
            }
        };
        let filled = record.filled_width();
        let is_bare = layout.label.is_none() && !layout.is_word_chosen;
        note(&mut self.with_more_cells, line, is_bare && filled > 1);
        if self.rows == 1
            && layout.has_header
            && self.first_row.is_none()
            && looks_like_header(record, layout)
        {
            self.first_row =
                Some(line.message("looks like the header, but only the row before it is skipped"));
        }
        // Trailing empty cells are often left out, but a first row with a single one is more likely a title.
        let is_unsplit = layout.is_word_chosen && record.fields.len() == 1 && layout.width == Some(2);
        let is_lone = self.rows == 1 && (is_unsplit || (filled == 1 && layout.width > Some(2)));
        note(&mut self.irregular, line, layout.width.is_some_and(|width| filled > width) || is_lone);
        note(&mut self.with_stray_quotes, line, record.has_stray_quotes(layout.word));
        note(&mut self.without_label, line, layout.label.is_some_and(|label| record.cell(label).is_empty()));
    }

    pub(super) fn report(self, layout: &Layout, words: &mut Collector<'_>) -> Result<(), Message> {
        if self.rows == 0
            && let Some(message) = self.without_word.message("has nothing in the words' column")
        {
            return Err(message.with(Remedy::SeparatorAndColumn));
        }
        if self.without_label.count == self.rows
            && let Some(message) = self.without_label.message("has nothing in the labels' column")
        {
            return Err(message.with(Remedy::SeparatorAndColumn));
        }
        // The first row may be a header that was not skipped.
        let numbers = self.numeric_words.count;
        let are_numbers = numbers + usize::from(!layout.has_header && self.rows > 2) >= self.rows
            && 2 * self.rows_with_other_text > numbers
            && !layout.is_word_chosen;
        let numeric = "starts with a number, so numbers are read as the words and the text is not";
        let irregular =
            "does not have the columns of the other rows, as with a title or an unquoted separator";
        let of_layout = [
            self.first_row,
            self.numeric_words
                .message(numeric)
                .filter(|_| are_numbers)
                .map(|found| found.with(Remedy::Columns)),
            self.with_more_cells
                .message("has several columns, and only the first is read")
                .map(|found| found.with(Remedy::Columns)),
            self.irregular.message(irregular),
            self.with_stray_quotes.message("has quotes that do not enclose a whole field"),
        ];
        for message in of_layout.into_iter().flatten() {
            words.warn(WarningKind::Columns, message);
        }
        let of_gaps = [
            self.without_word.message("has no word, and is left out"),
            self.without_label.message("has no label"),
        ];
        for message in of_gaps.into_iter().flatten() {
            words.warn(WarningKind::Incomplete, message);
        }
        Ok(())
    }
}

fn looks_like_header(record: &Record<'_>, layout: &Layout) -> bool {
    let word = record.cell(layout.word);
    (is_one_of(word, &WORD_HEADERS) || is_one_of(word, &NAME_HEADERS))
        && layout.other_cells(record).any(|cell| is_one_of(cell, &LABEL_HEADERS))
}

fn is_one_of(cell: &[u8], names: &[&str]) -> bool {
    names.iter().any(|name| cell.eq_ignore_ascii_case(name.as_bytes()))
}

fn is_number(cell: &[u8]) -> bool {
    !cell.is_empty() && cell.iter().all(u8::is_ascii_digit)
}
