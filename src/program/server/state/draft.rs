//! Works out what updates would change, without changing anything, so that a store can go first.

use std::collections::HashMap;
use std::collections::hash_map::Entry as Slot;
use std::sync::Arc;

use bytes::Bytes;

use super::catalog::Catalog;
use super::change::{Change, Edit, Entry, Presence};
use super::dictionary::{DictionaryId, DictionaryState, Header, LABEL_OVERHEAD};
use super::name::Name;
use super::update::{Done, Rejection, Update};
use crate::dictionary::{Action, List};
use crate::{Builder, Error};

/// About the memory that a word takes beyond its bytes.
const WORD_OVERHEAD: usize = 48;

#[derive(Clone, Copy)]
pub(crate) struct Capacity {
    pub(crate) dictionaries: usize,
    pub(crate) bytes: Option<usize>,
}

/// A word, in whichever spelling.
#[derive(PartialEq, Eq, Hash)]
struct Key {
    id: DictionaryId,
    list: List,
    key: Vec<u8>,
}

pub(crate) struct Draft<'a> {
    base: &'a Builder,
    capacity: Capacity,
    /// The names as the updates so far leave them. The words are those from before the draft.
    catalog: Catalog,
    /// The words that the updates so far have named, as they leave them.
    touched: HashMap<Key, Entry>,
    /// An estimate of the memory that the admitted updates add.
    growth: usize,
    changes: Vec<Change>,
}

impl<'a> Draft<'a> {
    pub(crate) fn new(catalog: Catalog, capacity: Capacity, base: &'a Builder) -> Self {
        Self { base, capacity, catalog, touched: HashMap::new(), growth: 0, changes: Vec::new() }
    }

    /// How many changes there are so far.
    pub(crate) fn len(&self) -> usize {
        self.changes.len()
    }

    pub(crate) fn into_changes(self) -> Vec<Change> {
        self.changes
    }

    /// Checks a command or a whole transaction against the limits, as if all that it adds were new. So no
    /// limit cuts a transaction in half.
    pub(crate) fn admit(&mut self, updates: &[Update]) -> Result<(), Rejection> {
        let (mut created, mut cleared, mut growth) = (0, 0, 0);
        for update in updates {
            match update {
                Update::Create(..) => created += 1,
                Update::Clear(_) => cleared += 1,
                Update::Edit { action, arguments, .. } => growth += growth_of(*action, arguments),
                Update::Rename { .. } | Update::Drop(_) | Update::Sync => {}
            }
        }
        // A clear makes a new dictionary too, and the old one stays until the commit.
        let most = self.capacity.dictionaries;
        if (created > 0 && self.catalog.len() + created > most) || cleared > most {
            return Err(Rejection::TooMany(most));
        }
        let used = self.catalog.bytes() + self.growth;
        if let Some(limit) = self.capacity.bytes
            && growth + created > 0
            && used + growth > limit
        {
            return Err(Rejection::Memory { used, limit });
        }
        self.growth += growth;
        Ok(())
    }

    /// Takes all of `update`, or with an error none.
    pub(crate) fn take(&mut self, update: &Update) -> Result<Done, Rejection> {
        match update {
            Update::Create(name, _) if self.catalog.get(name.bytes()).is_some() => {
                return Err(Rejection::Exists(name.clone()));
            }
            Update::Create(name, options) => self.create(name, Header::new((**options).clone())),
            Update::Rename { from, to } if from == to => drop(self.find(from)?),
            Update::Rename { from: name, .. } | Update::Drop(name) if name.is_default() => {
                return Err(Rejection::DefaultStays);
            }
            Update::Rename { from, to } => {
                let dictionary = self.find(from)?;
                self.remove(to);
                self.changes.push(Change::Rename { id: dictionary.id(), from: from.clone(), to: to.clone() });
                self.catalog.remove(from);
                self.catalog.insert(to.clone(), dictionary);
            }
            Update::Drop(name) => {
                self.find(name)?;
                self.remove(name);
            }
            Update::Clear(name) => {
                let old = self.find(name)?;
                let mut header = Header::new(old.header.options.clone());
                header.follows_flags = old.header.follows_flags;
                self.remove(name);
                self.create(name, header);
            }
            Update::Edit { name, action, arguments } => return self.edit(name, *action, arguments),
            Update::Sync => {}
        }
        Ok(Done::Ok)
    }

    fn find(&self, name: &Name) -> Result<Arc<DictionaryState>, Rejection> {
        self.catalog.get(name.bytes()).cloned().ok_or_else(|| Rejection::Unknown(name.clone()))
    }

    fn create(&mut self, name: &Name, header: Header) {
        let dictionary = Arc::new(DictionaryState::empty(header, self.base));
        self.catalog.insert(name.clone(), Arc::clone(&dictionary));
        self.changes.push(Change::Create { name: name.clone(), dictionary });
    }

    fn remove(&mut self, name: &Name) {
        if let Some(dictionary) = self.catalog.remove(name) {
            self.changes.push(Change::Drop { id: dictionary.id(), name: name.clone() });
        }
    }

    fn edit(&mut self, name: &Name, action: Action, arguments: &[Bytes]) -> Result<Done, Rejection> {
        let dictionary = self.find(name)?;
        let (id, list) = (dictionary.id(), action.list());

        let mut keyed = Vec::new();
        for item in arguments.chunks(if action == Action::Set { 2 } else { 1 }) {
            match dictionary.live.key(&item[0]) {
                Ok(key) => keyed.push((Key { id, list, key }, item)),
                // Such a word is absent, and removing an absent word is no error.
                Err(Error::EmptyWord | Error::WordTooLong { .. }) if action.removes() => {}
                Err(error) => return Err(error.into()),
            }
        }

        let mut entries = Vec::new();
        for (key, item) in keyed {
            let entry = match self.touched.entry(key) {
                Slot::Occupied(slot) => slot.into_mut(),
                Slot::Vacant(slot) => slot.insert(look_up(&dictionary, list, &item[0])),
            };
            let wanted = match (action, &entry.presence) {
                (Action::Delete | Action::Disallow, _) => Presence::Absent,
                (Action::Add | Action::Allow, Presence::Present { .. }) => continue,
                _ => Presence::Present { label: item.get(1).cloned() },
            };
            if entry.presence != wanted {
                if entry.presence == Presence::Absent {
                    entry.word = item[0].clone();
                }
                entry.presence = wanted;
                entries.push(entry.clone());
            }
        }
        let changed = entries.len();
        if changed > 0 {
            self.changes.push(Change::Edit(Edit { id, name: name.clone(), list, entries }));
        }
        Ok(Done::Changed(changed))
    }
}

fn growth_of(action: Action, arguments: &[Bytes]) -> usize {
    let overhead = match action {
        Action::Delete | Action::Disallow => return 0,
        Action::Add | Action::Allow => WORD_OVERHEAD,
        Action::Set => (WORD_OVERHEAD + LABEL_OVERHEAD) / 2,
    };
    arguments.iter().map(|argument| overhead + argument.len()).sum()
}

fn look_up(dictionary: &DictionaryState, list: List, word: &Bytes) -> Entry {
    let Some(present) = dictionary.snapshot.entry(list, word) else {
        return Entry { word: word.clone(), presence: Presence::Absent };
    };
    let label = if list == List::Words { dictionary.label(present.value()) } else { None };
    Entry {
        word: present.word().into(),
        presence: Presence::Present { label: label.map(Bytes::copy_from_slice) },
    }
}
