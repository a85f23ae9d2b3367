//! What a client asks to change, and what it is told.

use bytes::Bytes;
use smallvec::SmallVec;

use super::name::Name;
use super::options::MatchOptions;
use crate::dictionary::Action;

pub(crate) enum Update {
    Create(Name, Box<MatchOptions>),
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
        arguments: SmallVec<[Bytes; 2]>,
    },
    /// Changes nothing, but is answered only when the server has caught up with its store.
    Sync,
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
}
