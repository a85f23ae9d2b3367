//! What updates amount to. Each change is a real one, so a store applies it without knowing how words match.

use std::sync::Arc;

use super::dictionary::{DictionaryId, DictionaryState};
use super::entries::Entries;
use super::name::Name;
use crate::dictionary::List;

/// The effect of like commands on one list. There are entries, and all are present or all absent.
#[derive(Clone)]
pub(crate) struct Edit {
    pub(crate) id: DictionaryId,
    pub(crate) name: Name,
    pub(crate) list: List,
    pub(crate) entries: Entries,
}

#[derive(Clone)]
pub(crate) enum Change {
    /// The name is free. The dictionary comes with whatever it holds.
    Create {
        name: Name,
        dictionary: Arc<DictionaryState>,
    },
    /// `to` is free.
    Rename {
        id: DictionaryId,
        from: Name,
        to: Name,
    },
    Drop {
        id: DictionaryId,
        name: Name,
    },
    Edit(Edit),
}
