//! A sign that a list is not read as it was meant.

use std::fmt;

use super::remedy::{Message, Naming};

/// A sign that a list is not read as it was meant. Its text names the list, the line and any option that
/// helps.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Warning {
    kind: WarningKind,
    pub(crate) message: Message,
}

/// The kinds of [`Warning`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum WarningKind {
    /// The list seems to have another encoding.
    Encoding,
    /// It seems to have another format.
    Format,
    /// The words seem to be in another column, or a header or a title is out of place.
    Columns,
    /// Some words are defanged addresses, which no real text holds.
    Defanged,
    /// Some rows could not be used, or have no label.
    Incomplete,
    /// A word has several labels.
    SeveralLabels,
}

impl Warning {
    pub(super) fn new(kind: WarningKind, message: Message) -> Self {
        Self { kind, message }
    }

    pub(super) fn at(self, place: impl fmt::Display) -> Self {
        Self { message: self.message.at(place), ..self }
    }

    /// What the warning is about.
    pub fn kind(&self) -> WarningKind {
        self.kind
    }
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message.worded(Naming::Fields))
    }
}
