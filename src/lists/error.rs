//! Why a list cannot be read.

use std::{fmt, io};

use super::remedy::{Message, Naming};

/// Why a list cannot be read. Its text names the list, the line and the cause.
#[derive(Debug)]
pub struct Error {
    kind: ErrorKind,
    pub(crate) message: Message,
    io: Option<io::Error>,
}

/// The kinds of [`Error`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The file cannot be opened, read or unpacked.
    Read,
    /// The options are unknown, or do not go together.
    Options,
    /// The list is not written as the options say, or is over a limit.
    Malformed,
}

impl Error {
    /// What kind of failure this is.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// The cause of an [`ErrorKind::Read`].
    pub fn io_error(&self) -> Option<&io::Error> {
        self.io.as_ref()
    }

    pub(super) fn in_options(cause: String) -> Self {
        Self { kind: ErrorKind::Options, message: Message::new(cause), io: None }
    }

    pub(super) fn malformed(message: Message) -> Self {
        Self { kind: ErrorKind::Malformed, message, io: None }
    }

    pub(crate) fn reading(error: io::Error) -> Self {
        Self { kind: ErrorKind::Read, message: Message::new(&error), io: Some(error) }
    }

    pub(crate) fn in_list(self, name: &str) -> Self {
        Self { message: self.message.at(format_args!("cannot read the word list {name}")), ..self }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message.worded(Naming::Fields))
    }
}

impl std::error::Error for Error {}
