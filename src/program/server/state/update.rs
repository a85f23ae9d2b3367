//! What a client asks to change, and what it is told.

use super::name::Name;
use super::strings::Strings;
use crate::Options;
use crate::dictionary::Action;

pub(crate) enum Update {
    Create(Name, Box<Options>),
    Rename {
        from: Name,
        to: Name,
    },
    Drop(Name),
    Clear(Name),
    /// For [`Action::Set`], the arguments are words and labels in turn.
    Edit {
        name: Name,
        action: Action,
        arguments: Strings,
    },
    /// Changes nothing, but is answered only when the server has caught up with its store.
    Sync,
}

impl Update {
    /// The size of its words and labels, as they were sent.
    pub(crate) fn argument_bytes(&self) -> usize {
        match self {
            Self::Edit { arguments, .. } => arguments.encoded_bytes(),
            _ => 0,
        }
    }
}

/// The arguments of an [`Update::Edit`].
pub(crate) fn words_and_labels(
    action: Action,
    arguments: &Strings,
) -> impl Iterator<Item = (&[u8], Option<&[u8]>)> {
    let mut strings = arguments.iter();
    std::iter::from_fn(move || {
        let word = strings.next()?;
        Some((word, if action == Action::Set { strings.next() } else { None }))
    })
}

pub(crate) enum Done {
    Ok,
    Changed(usize),
}

/// Why an update changed nothing.
#[derive(Clone, Debug, thiserror::Error)]
pub(crate) enum Rejection {
    #[error("no dictionary is called {0}")]
    Unknown(Name),
    #[error("the dictionary {0} exists already")]
    Exists(Name),
    #[error("the dictionary \"default\" always exists: clear it, or rename another onto it")]
    DefaultStays,
    #[error(transparent)]
    Word(#[from] crate::Error),
    #[error("there would be more dictionaries than the limit of {0}")]
    TooMany(usize),
    #[error("the dictionaries take {used} bytes, and this would pass the limit of {limit}")]
    Memory { used: usize, limit: usize },
    #[error("this needs {working} bytes while it runs, too many for the limit of {limit}; send it in parts")]
    WorkingMemory { working: usize, limit: usize },
}
