//! Applies changes in memory, in two steps: all that can fail comes before the store's commit.

use std::collections::{HashMap, VecDeque};
use std::sync::Arc;

use super::catalog::Catalog;
use super::change::{Change, Edit};
use super::dictionary::{DictionaryId, DictionaryState};
use super::entries::Presence;
use super::headroom::Headroom;
use crate::dictionary::{Action, List};
use crate::{Error, Snapshot};

/// The catalogs that changes lead through.
pub(crate) struct Catalogs {
    /// One for each of the marks that were asked for.
    pub(crate) marked: Vec<Catalog>,
    pub(crate) last: Catalog,
}

/// The edits of one dictionary.
struct Target<'a> {
    dictionary: Arc<DictionaryState>,
    edits: Vec<&'a Edit>,
}

/// Makes room for `changes`, runs `commit`, and applies them if it succeeds. With an error nothing has
/// changed. `catalog` is the newest, and `marks` are rising numbers of changes after which to keep one.
pub(crate) fn apply<E: From<Error>>(
    catalog: &Catalog,
    changes: &[Change],
    marks: &[usize],
    commit: impl FnOnce() -> Result<(), E>,
) -> Result<Catalogs, E> {
    // The library must not take the memory that the store and the labels need.
    let headroom = Headroom::for_changes(changes)?;
    let targets = targets(catalog, changes);
    let mut reserved = Vec::new();
    for target in targets.values() {
        let mut staged = target.dictionary.live.stage();
        let mut number = target.dictionary.numbers.end;
        for edit in &target.edits {
            // Groups cost a second copy of the words, and serve only for the snapshots between edits.
            if target.edits.len() > 1 {
                staged.start_group();
            }
            for entry in edit.entries.iter() {
                let action = match (edit.list, entry.presence) {
                    (List::Words, Presence::Present { .. }) => Action::Add,
                    (List::Words, Presence::Absent) => Action::Delete,
                    (List::Allowed, Presence::Present { .. }) => Action::Allow,
                    (List::Allowed, Presence::Absent) => Action::Disallow,
                };
                staged.push(action, entry.word, number)?;
                number += 1;
            }
        }
        reserved.push((&target.dictionary, staged.reserve()?));
    }
    drop(headroom);
    commit()?;

    let mut snapshots = HashMap::new();
    for (dictionary, reserved) in reserved {
        let (groups, _) = reserved.apply().expect("there is room for reserved updates");
        let mut after_each: VecDeque<_> = groups.into_iter().skip(1).map(|group| group.before).collect();
        after_each.push_back(dictionary.live.snapshot());
        snapshots.insert(dictionary.id(), after_each);
    }
    Ok(replay(catalog.clone(), changes, marks, snapshots))
}

fn targets<'a>(catalog: &Catalog, changes: &'a [Change]) -> HashMap<DictionaryId, Target<'a>> {
    let (mut names, mut targets) = (catalog.clone(), HashMap::new());
    for change in changes {
        change_names(&mut names, change);
        if let Change::Edit(edit) = change
            && let Some(dictionary) = names.get(edit.name.bytes())
        {
            let target = targets.entry(dictionary.id());
            target
                .or_insert_with(|| Target { dictionary: Arc::clone(dictionary), edits: Vec::new() })
                .edits
                .push(edit);
        }
    }
    targets
}

fn change_names(catalog: &mut Catalog, change: &Change) {
    match change {
        Change::Create { name, dictionary } => catalog.insert(name.clone(), Arc::clone(dictionary)),
        Change::Rename { from, to, .. } => {
            if let Some(dictionary) = catalog.remove(from) {
                catalog.insert(to.clone(), dictionary);
            }
        }
        Change::Drop { name, .. } => drop(catalog.remove(name)),
        Change::Edit(_) => {}
    }
}

/// `snapshots` has each dictionary as each of its edits leaves it.
fn replay(
    mut catalog: Catalog,
    changes: &[Change],
    marks: &[usize],
    mut snapshots: HashMap<DictionaryId, VecDeque<Snapshot>>,
) -> Catalogs {
    let mut marked = Vec::with_capacity(marks.len());
    for (applied, change) in changes.iter().enumerate() {
        while marks.get(marked.len()) == Some(&applied) {
            marked.push(catalog.clone());
        }
        change_names(&mut catalog, change);
        if let Change::Edit(edit) = change
            && let Some(before) = catalog.get(edit.name.bytes())
            && let Some(snapshot) = snapshots.get_mut(&before.id()).and_then(VecDeque::pop_front)
        {
            catalog.insert(edit.name.clone(), Arc::new(edited(before, edit, snapshot)));
        }
    }
    marked.resize(marks.len(), catalog.clone());
    Catalogs { marked, last: catalog }
}

fn edited(before: &DictionaryState, edit: &Edit, snapshot: Snapshot) -> DictionaryState {
    let mut after = before.clone();
    after.set_snapshot(snapshot);
    for entry in edit.entries.iter() {
        after.numbers.end += 1;
        if entry.presence != Presence::Absent {
            after.lengths.note(entry.word);
        }
    }
    if edit.list == List::Allowed {
        return after;
    }
    for entry in edit.entries.iter() {
        let (number, label) = match entry.presence {
            Presence::Present { label: Some(label) } => (after.snapshot.value(entry.word), Some(label)),
            Presence::Absent if before.label_count() > 0 => (before.snapshot.value(entry.word), None),
            _ => continue,
        };
        if let Some(number) = number {
            after.set_label(number, label);
        }
    }
    after
}
