//! Memory that a commit must find free.
//!
//! The library reports a refused allocation, but drafts, labels, stores and replies would abort on one. So
//! updates that add are refused a little before memory runs out.

use std::hint::black_box;

use super::change::Change;
use super::entries::Presence;
use super::update::Update;
use crate::Error;

/// Left for connections, queries and deletes.
const SPARE_BYTES: usize = 8 << 20;
const BYTES_PER_DICTIONARY: usize = 16 << 10;
const BYTES_PER_STRING: usize = 256;
/// A word is copied into its key, the library's batches, and the store's pages or statements.
const COPIES: usize = 6;

/// Address space that is set aside, untouched, until this is dropped.
pub(crate) struct Headroom {
    _held: Vec<u8>,
}

fn working_bytes(string: &[u8]) -> usize {
    BYTES_PER_STRING + COPIES * string.len()
}

impl Headroom {
    /// What only removes needs none, and so goes on working.
    fn hold(working: usize) -> Result<Self, Error> {
        let bytes = if working == 0 { 0 } else { SPARE_BYTES + working };
        let mut held = Vec::new();
        held.try_reserve_exact(bytes).map_err(|_| Error::OutOfMemory { bytes })?;
        // The compiler may leave out an allocation that nothing uses.
        Ok(Self { _held: black_box(held) })
    }

    pub(crate) fn for_updates<'a>(updates: impl Iterator<Item = &'a Update>) -> Result<Self, Error> {
        let mut working = 0;
        for update in updates {
            match update {
                Update::Create(..) => working += BYTES_PER_DICTIONARY,
                Update::Edit { action, arguments, .. } if !action.removes() => {
                    working += arguments.iter().map(working_bytes).sum::<usize>();
                }
                _ => {}
            }
        }
        Self::hold(working)
    }

    pub(super) fn for_changes(changes: &[Change]) -> Result<Self, Error> {
        let mut working = 0;
        for change in changes {
            let Change::Edit(edit) = change else { continue };
            for entry in edit.entries.iter() {
                if let Presence::Present { label } = entry.presence {
                    working += working_bytes(entry.word) + label.map_or(0, working_bytes);
                }
            }
        }
        Self::hold(working)
    }
}
