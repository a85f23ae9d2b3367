use super::*;
use crate::Error;
use crate::engine::words::{Action, Pending, UNIT};

fn apply(writer: &mut Writer, changes: &[(Action, &str)]) -> Result<Snapshot, Error> {
    let mut pending = Pending::default();
    for (action, word) in changes {
        pending.push(*action, 0, None, |key| key.extend(word.bytes()));
    }
    let snapshot = writer.apply(&mut pending, |_, _| {});
    writer.tidy();
    snapshot
}

fn has(snapshot: &Snapshot, word: &str) -> bool {
    snapshot.view().find(word.as_bytes()).is_some()
}

#[test]
fn memory_follows_the_live_words_and_rebuilds_are_rare() {
    let (mut writer, word) = (Writer::new(Settings::default()), |n: usize| format!("word{n:08}"));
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
    let mut writer = Writer::new(Settings::default());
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
    let mut writer = Writer::new(Settings::default());
    let actions = [Action::Add, Action::Delete].into_iter().cycle().take(2000);
    let snapshots: Vec<_> = actions.map(|action| apply(&mut writer, &[(action, "vine")]).unwrap()).collect();
    assert!(snapshots.iter().enumerate().all(|(n, snapshot)| has(snapshot, "vine") == (n % 2 == 0)));
    assert!(!Arc::ptr_eq(&snapshots[0].index, &snapshots[1999].index));
}
