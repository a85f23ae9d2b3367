//! Rebuilds beside the writer: what an update has to copy, and that nothing is lost on the way.

use std::collections::BTreeMap;

use super::Shared;
use crate::Error;
use crate::engine::index::COPIED_UNITS;
use crate::engine::plan::Settings;
use crate::engine::words::{Action, Pending, WordId};

fn word(number: usize) -> String {
    format!("{:012x}", (number as u64).wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 16)
}

fn change(words: &Shared, changes: impl IntoIterator<Item = (Action, usize, u64)>) {
    let mut pending = Pending::default();
    for (action, number, value) in changes {
        pending.push(action, value, None, |key| key.extend(word(number).bytes()));
    }
    let mut guard = words.lock();
    guard.apply(&mut pending, |_| {}).unwrap();
    guard.publish();
}

fn loaded(count: usize) -> Shared {
    let words = Shared::new(Settings::default());
    change(&words, (0..count).map(|number| (Action::Add, number, 0)));
    words
}

#[test]
fn a_writer_that_leaves_the_thread_time_copies_no_large_dictionary() {
    let words = loaded(40_000);
    let copied = COPIED_UNITS.get();
    let (mut generation, mut rebuilds) = (words.snapshot().index.id, 0);
    let adds = (40_000..200_000).map(|number| (Action::Add, number, 0));
    let deletes = (20_000..200_000).map(|number| (Action::Delete, number, 0));
    for (count, update) in adds.chain(deletes).enumerate() {
        change(&words, [update]);
        if count % 1000 == 0 {
            words.0.thread.wait();
            let now = words.snapshot().index.id;
            rebuilds += usize::from(std::mem::replace(&mut generation, now) != now);
        }
    }
    assert!(rebuilds >= 4, "{rebuilds} rebuilds");
    assert_eq!((COPIED_UNITS.get() - copied, words.snapshot().len()), (0, 20_000));
}

#[test]
fn a_delete_of_an_absent_word_leaves_a_due_rebuild_alone() {
    let words = loaded(100);
    let mut pending = Pending::default();
    for number in 0..99 {
        pending.push(Action::Delete, 0, None, |key| key.extend(word(number).bytes()));
    }
    words.0.writing.lock().writer.apply(&mut pending, |_, _| {}).unwrap();
    let copied = COPIED_UNITS.get();
    change(&words, [(Action::Delete, 1000, 0)]);
    assert_eq!(COPIED_UNITS.get(), copied);
    change(&words, [(Action::Add, 1000, 0)]);
    assert!(COPIED_UNITS.get() > copied, "a rebuild was due");
}

#[test]
fn updates_during_rebuilds_keep_their_values_and_their_order() {
    let (words, mut rng) = (loaded(20_000), fastrand::Rng::with_seed(1));
    // For each word, when it was added and its value.
    let mut model = BTreeMap::from_iter((0..20_000).map(|number| (number, (number, 0))));
    let mut generations = vec![words.snapshot().index.id];
    for time in 20_000..420_000 {
        let (number, value) = (rng.usize(..30_000), rng.u64(..3));
        let action = [Action::Add, Action::Set, Action::Delete][rng.usize(..3)];
        change(&words, [(action, number, value)]);
        match (action, model.get(&number)) {
            (Action::Delete, _) => drop(model.remove(&number)),
            (_, None) => drop(model.insert(number, (time, value))),
            (Action::Set, Some(&(_, old))) if old != value => drop(model.insert(number, (time, value))),
            _ => {}
        }
        let snapshot = words.snapshot();
        if generations.last() == Some(&snapshot.index.id) {
            continue;
        }
        generations.push(snapshot.index.id);
        let mut expected = Vec::from_iter(&model);
        expected.sort_by_key(|&(_, &(added, _))| added);
        let view = snapshot.view();
        assert_eq!(snapshot.len(), expected.len());
        for (record, (&number, &(_, value))) in view.words_from(WordId::FIRST).zip(expected) {
            assert_eq!(
                (view.find(word(number).as_bytes()), view.records().value(record)),
                (Some(record), value)
            );
        }
    }
    assert!(generations.len() > 4);
}

#[test]
fn a_refused_batch_is_cleared_and_changes_nothing() {
    let (words, mut pending) = (loaded(10), Pending::default());
    words.limit_to(1000);
    for number in 10..1000 {
        pending.push(Action::Add, 0, None, |key| key.extend(word(number).bytes()));
    }
    let refused = words.lock().apply(&mut pending, |_| {});
    assert!(matches!(refused, Err(Error::DictionaryFull { .. })));
    assert_eq!((pending.len(), words.snapshot().len()), (0, 10));
}
