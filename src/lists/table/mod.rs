//! Tables, as spreadsheets and databases save them.

mod diagnostics;
mod pairs;
mod records;
mod shape;

use diagnostics::Observations;
use pairs::Pairs;
use records::{Record, Separator, Table};
pub(super) use shape::same_name;
use shape::{Shape, find_column};

use super::lines::LineNumber;
use super::options::ListOptions;
use super::remedy::{Message, Remedy};
use super::warning::WarningKind;
use super::word_list::Collector;

/// Where a table's words and labels are. Columns count from 0 here.
struct Layout {
    word: usize,
    label: Option<usize>,
    /// Set if a row may hold nothing but its word and its label.
    pairs: Option<Pairs>,
    /// The user has named the words' column, so no other is suspected.
    is_word_chosen: bool,
    has_header: bool,
    /// The usual number of fields in a row, if there is one.
    width: Option<usize>,
}

impl Layout {
    fn new(table: Table<'_>, first: &Record<'_>, options: &ListOptions<'_>) -> Result<Self, Message> {
        let find = |column| find_column(column, first);
        let chosen_word = options.word_column.map(find).transpose()?;
        let chosen_label = options.label_column.map(find).transpose()?;
        let word = chosen_word.unwrap_or(usize::from(chosen_label == Some(0)));
        let has_header = options.has_header();
        let pairs = (options.labels && chosen_label.is_none()).then_some(Pairs { word, has_header });
        if pairs.is_some() && word > 1 {
            return Err(Message::new("it is not clear which column holds the labels").with(Remedy::Columns));
        }
        let width = match table.separator {
            // Such rows have no empty fields, so their lengths differ.
            Separator(' ') => None,
            _ if has_header => Some(Shape::of(table).width.max(first.fields.len())),
            _ => Some(Shape::of(table).width),
        };
        let label = chosen_label.or(pairs.map(|_| 1 - word));
        Ok(Self { word, label, pairs, is_word_chosen: chosen_word.is_some(), has_header, width })
    }

    fn needs_two_columns(&self) -> bool {
        self.label.is_some() || self.word > 0 || self.width > Some(2)
    }

    fn other_cells<'a>(&self, record: &Record<'a>) -> impl Iterator<Item = &'a [u8]> {
        record.cells().enumerate().filter(|&(index, _)| index != self.word).map(|(_, cell)| cell)
    }
}

pub(super) fn read(text: &[u8], words: &mut Collector<'_>) -> Result<(), Message> {
    let options = words.options;
    // Read as one column, a file of another format would give no error.
    if options.separator.is_none()
        && !options.has_labels()
        && let Some(message) = words.sample.about_other_formats()
    {
        words.warn(WarningKind::Format, message);
    }
    let table = with_separator(text, options)?;
    let mut records = table.records();
    let Some(first) = records.next() else { return Ok(()) };
    let layout = Layout::new(table, &first, options)?;
    if layout.width == Some(1)
        && let Some(row) = words.sample.with_other_separator()
    {
        let message = row.message("seems to have columns, but is read as one word");
        words.warn(WarningKind::Format, message.with(Remedy::Separator));
    }
    let mut observations = Observations::default();
    observations.see_first(&first, &layout);
    if first.has_open_quote() {
        return Err(first.line.message("has a quote that is not closed"));
    }
    if !layout.has_header {
        records = table.records();
    }
    while let Some(record) = records.next() {
        match layout.pairs {
            Some(pairs) => pairs.check(table, &record)?,
            None if record.has_open_quote() => {
                return Err(record.line.message("has a quote that is not closed"));
            }
            None => {}
        }
        observations.see(&record, &layout);
        let (word, label) = (record.cell(layout.word), layout.label.map(|label| record.cell(label)));
        if !word.is_empty() {
            words.push(record.line.number, word, label.unwrap_or_default())?;
        }
    }
    observations.report(&layout, words)
}

fn with_separator<'a>(text: &'a [u8], options: &ListOptions<'_>) -> Result<Table<'a>, Message> {
    let given = options.separator.map(Separator);
    // Excel's way to name the separator.
    if let [b's', b'e', b'p', b'=', named @ (b'\t' | b',' | b';' | b'|'), b'\n', rows @ ..] = text {
        let separator = given.unwrap_or(Separator(char::from(*named)));
        return Ok(Table { text: rows, first_line: LineNumber(2), separator });
    }
    let table = Table { text, first_line: LineNumber(1), separator: Separator::COMMA };
    let separator = match given {
        Some(separator) => separator,
        None if options.labels && !options.has_columns() => {
            Pairs { word: 0, has_header: options.header }.find_separator(table)?
        }
        None => shape::find_separator(table)?,
    };
    Ok(Table { separator, ..table })
}
