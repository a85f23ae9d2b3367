use std::sync::Arc;

use super::*;
use crate::Error;
use crate::engine::plan::Settings;
use crate::engine::words::{Action, Pending, UNIT};

fn apply(writer: &mut Writer, changes: &[(Action, &str)]) -> Result<Snapshot, Error> {
    let mut pending = Pending::default();
    for (action, word) in changes {
        pending.push(*action, 0, None, |key| key.extend(word.bytes()));
    }
    let snapshot = writer.apply(&mut pending, |_, _| {}).map(|()| writer.snapshot());
    writer.tidy();
    snapshot
}

fn has(snapshot: &Snapshot, word: &str) -> bool {
    snapshot.view().find(word.as_bytes()).is_some()
}

#[test]
fn memory_follows_the_live_words_and_rebuilds_are_rare() {
    let (mut writer, word) = (Writer::new(Settings::default(), None), |n: usize| format!("word{n:08}"));
    let (mut peaks, mut rebuilds, mut last) = ([0; 10], 0, writer.snapshot());
    for n in 0..200_000 {
        let old = word((n + 1_000_000 - 1000) % 1_000_000);
        let snapshot = apply(&mut writer, &[(Action::Add, &word(n)), (Action::Delete, &old)]).unwrap();
        peaks[n / 20_000] = peaks[n / 20_000].max(snapshot.heap_bytes());
        rebuilds += usize::from(!Arc::ptr_eq(&snapshot.index, &last.index));
        last = snapshot;
    }
    assert_eq!(last.len, 1000);
    assert!(peaks[9] <= peaks[0] * 5 / 4, "{peaks:?}");
    assert!((20..400).contains(&rebuilds), "{rebuilds} rebuilds");
}

#[test]
fn a_full_dictionary_refuses_the_whole_batch_and_stays_usable() {
    let mut writer = Writer::new(Settings::default(), None);
    writer.max_units = 1000;
    let words = ["a", "b", "c"].map(|letter| letter.repeat(3000));
    apply(&mut writer, &[(Action::Add, &words[0]), (Action::Add, &words[1])]).unwrap();

    let refused = apply(&mut writer, &[(Action::Add, "small"), (Action::Add, &words[2])]).err();
    assert!(matches!(refused, Some(Error::DictionaryFull { limit, .. }) if limit == 1000 * UNIT as u64));
    assert!(!has(&writer.snapshot(), "small") && has(&writer.snapshot(), &words[1]));

    // Far more than the limit passes through, since every counter starts over with a generation.
    for round in 0..100 {
        apply(&mut writer, &[(Action::Delete, &words[round % 3])]).unwrap();
        assert_eq!(apply(&mut writer, &[(Action::Add, &words[(round + 2) % 3])]).unwrap().len, 2);
    }
}

#[test]
fn a_snapshot_keeps_its_words_through_updates_and_rebuilds() {
    let mut writer = Writer::new(Settings::default(), None);
    let actions = [Action::Add, Action::Delete].into_iter().cycle().take(2000);
    let snapshots: Vec<_> = actions.map(|action| apply(&mut writer, &[(action, "vine")]).unwrap()).collect();
    assert!(snapshots.iter().enumerate().all(|(n, snapshot)| has(snapshot, "vine") == (n % 2 == 0)));
    assert!(!Arc::ptr_eq(&snapshots[0].index, &snapshots[1999].index));
}

/// The units of storage that rebuilds copy for each add, while short words come and go beside `others`.
fn copied_per_add(others: &[String]) -> usize {
    const ADDS: usize = 60_000;
    let mut writer = Writer::new(Settings::default(), None);
    let adds: Vec<_> = others.iter().map(|word| (Action::Add, word.as_str())).collect();
    let mut last = apply(&mut writer, &adds).unwrap();
    let mut copied = 0;
    for n in 0..ADDS {
        let word = format!("{n:0width$}", width = 5 + n % 9);
        apply(&mut writer, &[(Action::Add, &word)]).unwrap();
        let snapshot = apply(&mut writer, &[(Action::Delete, &word)]).unwrap();
        if !Arc::ptr_eq(&snapshot.index, &last.index) {
            copied += snapshot.version.end.index();
        }
        last = snapshot;
    }
    copied / ADDS
}

#[test]
fn an_update_copies_a_bounded_amount_whatever_else_is_there() {
    let long_words =
        |count: usize, len: usize| Vec::from_iter((0..count).map(|n| format!("{n}{}", "x".repeat(len))));
    for others in [long_words(0, 0), long_words(1, 4 << 20), long_words(200, 10_000), long_words(20_000, 30)]
    {
        let copied = copied_per_add(&others);
        assert!(copied <= 48, "{copied} units for each add beside {} words", others.len());
    }
}
