//! What to do about a warning or an error. Each front end words it with its own names for the options.

use std::fmt;

use super::options::Format;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Remedy {
    Format(Format),
    /// For a table that is read as one word a line.
    ReadAsTable,
    Separator,
    SeparatorAndColumn,
    Columns,
    Header,
    Comments,
    Refang,
    Encoding,
    AllLabels,
}

/// How a front end writes the fields of [`ListOptions`](super::ListOptions).
#[derive(Clone, Copy)]
pub(crate) enum Naming {
    /// `word_column`, as Rust and Python do.
    Fields,
    /// `--word-column`.
    Flags,
}

impl Remedy {
    pub(crate) fn advice(self, naming: Naming) -> String {
        let name = |field: &str| match naming {
            Naming::Fields => format!("`{field}`"),
            Naming::Flags => format!("--{}", field.replace('_', "-")),
        };
        let [labels, separator, word_column, label_column] =
            ["labels", "separator", "word_column", "label_column"].map(name);
        let format = |format: Format| match naming {
            Naming::Fields => format!("`format=\"{format}\"`"),
            Naming::Flags => format!("--format {format}"),
        };
        match self {
            Self::Format(kind) => format!("{} reads such a list", format(kind)),
            Self::ReadAsTable => format!(
                "{labels} reads a word and its label, {word_column} picks a column, and {} reads the first",
                format(Format::Csv)
            ),
            Self::Separator => format!("{separator} names the separator"),
            Self::SeparatorAndColumn => {
                format!("{separator} names what is between the columns, and {word_column} picks one")
            }
            Self::Columns => format!("{word_column} and {label_column} pick the columns"),
            Self::Header => format!("{} skips it", name("header")),
            Self::Comments => format!("{} skips lines that start with #", name("comments")),
            Self::Refang => format!("{} restores it", name("refang")),
            Self::Encoding => format!("{} names another encoding", name("encoding")),
            Self::AllLabels => format!("{} keeps them all", name("all_labels")),
        }
    }
}

/// What an error or a warning says.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Message {
    pub(crate) cause: String,
    pub(crate) remedy: Option<Remedy>,
}

impl Message {
    pub(super) fn new(cause: impl fmt::Display) -> Self {
        Self { cause: cause.to_string(), remedy: None }
    }

    pub(super) fn with(self, remedy: Remedy) -> Self {
        Self { remedy: Some(remedy), ..self }
    }

    /// Puts a place before the cause.
    pub(super) fn at(self, place: impl fmt::Display) -> Self {
        Self { cause: format!("{place}: {}", self.cause), ..self }
    }

    pub(crate) fn worded(&self, naming: Naming) -> String {
        match self.remedy {
            Some(remedy) => format!("{}; {}", self.cause, remedy.advice(naming)),
            None => self.cause.clone(),
        }
    }
}
