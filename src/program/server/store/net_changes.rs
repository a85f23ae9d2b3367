//! The net effect of a commit's changes on a store's tables, where each row is written once.

use std::collections::{BTreeMap, HashMap};

use crate::dictionary::List;
use crate::program::server::state::{Change, DictionaryId, Entry, Header, Name};

pub(super) struct Created<'a> {
    pub(super) name: &'a Name,
    pub(super) header: &'a Header,
}

#[derive(Default)]
pub(super) struct NetChanges<'a> {
    pub(super) dropped: Vec<DictionaryId>,
    pub(super) created: BTreeMap<DictionaryId, Created<'a>>,
    pub(super) renamed: BTreeMap<DictionaryId, &'a Name>,
    /// Each list is sorted, and names a word once.
    pub(super) entries: HashMap<(DictionaryId, List), Vec<Entry>>,
}

impl<'a> NetChanges<'a> {
    pub(super) fn of(changes: &'a [Change]) -> Self {
        let mut net = Self::default();
        for change in changes {
            net.take(change);
        }
        net.entries.retain(|_, entries| !entries.is_empty());
        for entries in net.entries.values_mut() {
            // The sort is stable, so each word's last entry comes first and stays.
            entries.reverse();
            entries.sort_by(|one, other| one.word.cmp(&other.word));
            entries.dedup_by(|one, other| one.word == other.word);
        }
        net
    }

    fn take(&mut self, change: &'a Change) {
        match change {
            Change::Create { name, dictionary } => {
                self.created.insert(dictionary.id(), Created { name, header: &dictionary.header });
                for list in [List::Words, List::Allowed] {
                    self.entries.insert((dictionary.id(), list), dictionary.entries(list).collect());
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
                self.entries.remove(&(*id, List::Words));
                self.entries.remove(&(*id, List::Allowed));
            }
            Change::Edit(edit) => {
                self.entries.entry((edit.id, edit.list)).or_default().extend_from_slice(&edit.entries);
            }
        }
    }
}
