//! Works out what updates would change, without changing anything, so that a store can go first.

use std::ops::Range;
use std::sync::Arc;

use super::budget::{Budget, Capacity};
use super::catalog::Catalog;
use super::change::{Change, Edit};
use super::dictionary::{DictionaryState, Header};
use super::entries::Entries;
use super::journal::{Goal, Journal};
use super::name::Name;
use super::strings::Strings;
use super::update::{Done, Rejection, Update, words_and_labels};
use crate::dictionary::Action;
use crate::{Builder, Error};

/// Where an edit's entries are in the journal.
struct EditSpan {
    /// Its position among the changes.
    change: usize,
    action: Action,
    entries: Range<usize>,
}

pub(crate) struct Draft<'a> {
    base: &'a Builder,
    budget: Budget,
    /// The names as the updates so far leave them. The words are those from before the draft.
    catalog: Catalog,
    journal: Journal,
    /// The edits among them get their entries when the journal is complete.
    changes: Vec<Change>,
    spans: Vec<EditSpan>,
    /// A read sees so many changes, so none of them may grow.
    marked: usize,
    /// Memory ran out inside a command, so the draft is of no use.
    failure: Option<Error>,
}

impl<'a> Draft<'a> {
    pub(crate) fn new(catalog: Catalog, capacity: Capacity, base: &'a Builder) -> Self {
        Self {
            base,
            budget: Budget::new(capacity, &catalog),
            catalog,
            journal: Journal::default(),
            changes: Vec::new(),
            spans: Vec::new(),
            marked: 0,
            failure: None,
        }
    }

    /// The number of changes that a read at this point must see.
    pub(crate) fn mark(&mut self) -> usize {
        self.marked = self.changes.len();
        self.marked
    }

    pub(crate) fn into_changes(mut self) -> Result<Vec<Change>, Error> {
        if let Some(error) = self.failure {
            return Err(error);
        }
        let journal = self.journal.into_bytes();
        for span in self.spans {
            if let Change::Edit(edit) = &mut self.changes[span.change] {
                edit.entries = Entries(journal.slice(span.entries));
            }
        }
        Ok(self.changes)
    }

    /// Checks a command, or a transaction with so many reads in it, against the limits.
    pub(crate) fn admit(&mut self, updates: &[Update], reads: usize) -> Result<(), Rejection> {
        self.budget.admit(updates, reads, &self.catalog, self.base)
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

    fn edit(&mut self, name: &Name, action: Action, arguments: &Strings) -> Result<Done, Rejection> {
        let dictionary = self.find(name)?;
        if !action.removes() {
            for (word, _) in words_and_labels(action, arguments) {
                dictionary.live.check(word)?;
            }
        }
        self.journal.reserve(dictionary.id(), action.list(), most_changed(&dictionary, action, arguments));

        let (start, mut changed) = (self.journal.end(), 0);
        for (word, label) in words_and_labels(action, arguments) {
            let goal =
                if action.removes() { Goal::Absent } else { label.map_or(Goal::Present, Goal::Labelled) };
            match self.journal.update(&dictionary, action.list(), word, goal) {
                Ok(is_changed) => changed += usize::from(is_changed),
                // Such a word is absent, and removing an absent word is no error.
                Err(Error::EmptyWord | Error::WordTooLong { .. }) if action.removes() => {}
                Err(error) => self.failure = Some(error),
            }
        }
        if changed > 0 {
            let edit = Edit {
                id: dictionary.id(),
                name: name.clone(),
                list: action.list(),
                entries: Entries::default(),
            };
            self.push_edit(edit, action, start..self.journal.end());
        }
        Ok(Done::Changed(changed))
    }

    /// Joins it to the change before if it can, since each edit has a fixed cost.
    fn push_edit(&mut self, edit: Edit, action: Action, entries: Range<usize>) {
        if let Some(Change::Edit(last)) = self.changes[self.marked..].last()
            && let Some(span) = self.spans.last_mut()
            && (last.id, span.action) == (edit.id, action)
        {
            span.entries.end = entries.end;
            return;
        }
        self.spans.push(EditSpan { change: self.changes.len(), action, entries });
        self.changes.push(Change::Edit(edit));
    }
}

/// About the most words that an edit can change.
fn most_changed(dictionary: &DictionaryState, action: Action, arguments: &Strings) -> usize {
    match action {
        Action::Set => arguments.len() / 2,
        Action::Add | Action::Allow => arguments.len(),
        Action::Delete => arguments.len().min(dictionary.snapshot.len()),
        Action::Disallow => arguments.len().min(dictionary.snapshot.allowed().len()),
    }
}
