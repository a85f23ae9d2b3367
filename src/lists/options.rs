//! How a list is written.

use std::fmt;
use std::str::FromStr;

use super::error::Error;
use super::quoting::Excerpt;

/// How a list is written. The default is one word a line.
///
/// ```
/// let mut options = wordsieve::lists::ListOptions::default();
/// options.format = "hosts".parse()?;
/// # Ok::<(), wordsieve::lists::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct ListOptions<'a> {
    /// The kind of file.
    pub format: Format,
    /// Each row is a word and its label, separated by a tab, a comma or a semicolon.
    pub labels: bool,
    /// Skips the first row that is neither blank nor a comment.
    pub header: bool,
    /// Skips the lines that start with `#`.
    pub comments: bool,
    /// Reads `\xNN`, `\n`, `\r`, `\t` and `\\` in a word as that byte.
    pub escapes: bool,
    /// Restores addresses that were made harmless, such as `hxxp://bad[.]example`.
    pub refang: bool,
    /// The column of a table that holds the words. A name implies `header`.
    pub word_column: Option<Column<'a>>,
    /// The column of a table that holds the labels. It implies `labels`, and a name implies `header`.
    pub label_column: Option<Column<'a>>,
    /// What separates a table's columns. A space stands for any run of spaces and tabs.
    pub separator: Option<char>,
    /// Applies unless a byte-order mark says otherwise. Without either, the bytes are taken as they are.
    pub encoding: Option<Encoding>,
}

impl ListOptions<'_> {
    pub(super) fn has_columns(&self) -> bool {
        self.word_column.is_some() || self.label_column.is_some()
    }

    pub(crate) fn has_labels(&self) -> bool {
        self.labels || self.label_column.is_some()
    }

    pub(super) fn has_header(&self) -> bool {
        let is_named = |column| matches!(column, Some(Column::Name(_)));
        self.header || is_named(self.word_column) || is_named(self.label_column)
    }

    pub(super) fn is_table(&self) -> bool {
        match self.format {
            Format::Csv => true,
            Format::Plain => self.labels || self.has_columns() || self.separator.is_some(),
            Format::Hosts | Format::Adblock | Format::Json => false,
        }
    }

    /// Refuses what would otherwise be ignored.
    pub(super) fn check(&self) -> Result<(), Error> {
        let format = self.format;
        let columns = [self.word_column, self.label_column];
        let is_numbered = columns.iter().any(|column| matches!(column, Some(Column::Number(_))));
        let cause = match format {
            _ if columns.contains(&Some(Column::Number(0))) => "columns are counted from 1".to_owned(),
            _ if matches!(self.separator, Some('"' | '\n' | '\r')) => {
                "a quote or a line end cannot be the separator".to_owned()
            }
            Format::Hosts | Format::Adblock
                if self.labels || self.has_columns() || self.separator.is_some() =>
            {
                format!("a list in the {format} format has no labels, columns or separator")
            }
            Format::Json if self.header || self.separator.is_some() || is_numbered => {
                "a JSON list has no header and no separator, and its fields go by name".to_owned()
            }
            _ => return Ok(()),
        };
        Err(Error::in_options(cause))
    }
}

/// The kinds of file that lists are published as.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// One word a line. With labels, columns or a separator it is read as a table.
    #[default]
    Plain,
    /// A table as spreadsheets save it, with one column or more.
    Csv,
    /// A hosts file: an address and names on each line. `localhost` and its kin are left out.
    Hosts,
    /// The `||ads.example^` rules of an Adblock filter list.
    Adblock,
    /// An array of words, an object of words and labels, or an array of objects with named columns.
    Json,
}

impl Format {
    pub(crate) const ALL: [Self; 5] = [Self::Plain, Self::Csv, Self::Hosts, Self::Adblock, Self::Json];

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Plain => "plain",
            Self::Csv => "csv",
            Self::Hosts => "hosts",
            Self::Adblock => "adblock",
            Self::Json => "json",
        }
    }
}

impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}

impl FromStr for Format {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        Self::ALL.into_iter().find(|format| format.name().eq_ignore_ascii_case(name)).ok_or_else(|| {
            let (name, known) = (Excerpt(name.as_bytes()), Self::ALL.map(Self::name).join(", "));
            Error::in_options(format!("no format is called {name}: the formats are {known}"))
        })
    }
}

/// A column of a table.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Column<'a> {
    /// Counts from 1.
    Number(usize),
    /// Its name in the header, in any letter case.
    Name(&'a str),
}

/// A character encoding, parsed from its label in the WHATWG Encoding Standard, such as `latin1`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Encoding(pub(crate) &'static encoding_rs::Encoding);

impl FromStr for Encoding {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        // People also write `latin-1` and `utf_16le`.
        for label in [name.to_owned(), name.replace('_', "-"), name.replace(['-', '_'], "")] {
            if let Some(known) = encoding_rs::Encoding::for_label_no_replacement(label.as_bytes()) {
                return Ok(Self(known));
            }
        }
        let expected = "expected a WHATWG encoding label, such as utf-16le, windows-1252, shift_jis or gbk";
        Err(Error::in_options(expected.to_owned()))
    }
}
