//! The net effect of a commit's changes on a store's tables, where each row is written once.

use std::collections::{BTreeMap, HashMap};

use crate::dictionary::List;
use crate::program::server::state::{Change, DictionaryId, Entries, Header, Name, SortedEntries};

pub(super) struct Created<'a> {
    pub(super) name: &'a Name,
    pub(super) header: &'a Header,
}

#[derive(Default)]
pub(super) struct NetChanges<'a> {
    pub(super) dropped: Vec<DictionaryId>,
    pub(super) created: BTreeMap<DictionaryId, Created<'a>>,
    pub(super) renamed: BTreeMap<DictionaryId, &'a Name>,
    edits: HashMap<(DictionaryId, List), Vec<Entries>>,
}

impl<'a> NetChanges<'a> {
    pub(super) fn of(changes: &'a [Change]) -> Self {
        let mut net = Self::default();
        for change in changes {
            net.take(change);
        }
        net.edits.retain(|_, parts| parts.iter().any(|entries| !entries.bytes().is_empty()));
        net
    }

    /// The rows to write in each list. One list is sorted at a time.
    pub(super) fn lists(&self) -> impl Iterator<Item = (DictionaryId, List, SortedEntries)> {
        self.edits.iter().map(|(&(id, list), parts)| (id, list, SortedEntries::of(parts)))
    }

    fn take(&mut self, change: &'a Change) {
        match change {
            Change::Create { name, dictionary } => {
                self.created.insert(dictionary.id(), Created { name, header: &dictionary.header });
                for list in [List::Words, List::Allowed] {
                    self.edits.insert((dictionary.id(), list), vec![dictionary.entries(list)]);
                }
            }
            Change::Rename { id, to, .. } => match self.created.get_mut(id) {
                Some(created) => created.name = to,
                None => drop(self.renamed.insert(*id, to)),
            },
            Change::Drop { id, .. } => {
                if self.created.remove(id).is_none() {
                    self.dropped.push(*id);
                }
                self.renamed.remove(id);
                self.edits.remove(&(*id, List::Words));
                self.edits.remove(&(*id, List::Allowed));
            }
            Change::Edit(edit) => {
                self.edits.entry((edit.id, edit.list)).or_default().push(edit.entries.clone());
            }
        }
    }
}
