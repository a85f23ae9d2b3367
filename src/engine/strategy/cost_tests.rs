//! The promises on what a query costs, on counted steps and bytes.

use std::collections::BTreeSet;
use std::ops::ControlFlow;
use std::sync::Arc;

use super::long_form::sampled;
use super::*;
use crate::engine::plan::Settings;
use crate::engine::shared::Shared;
use crate::engine::words::{Action, Pending};

pub(super) const LETTERS: &[u8] = b"eeeeeetttttaaaaooooiiiinnnnssshhhrrrddllcumwfgypbvk";

pub(super) fn random(rng: &mut fastrand::Rng, letters: &[u8], len: usize) -> Vec<u8> {
    (0..len).map(|_| *rng.choice(letters).unwrap()).collect()
}

pub(super) fn change<W: AsRef<[u8]>>(words: &Shared, action: Action, batch: impl IntoIterator<Item = W>) {
    let mut pending = Pending::default();
    for word in batch {
        pending.push(action, 0, None, |key| key.extend(word.as_ref()));
    }
    let mut guard = words.lock();
    guard.apply(&mut pending, |_| {}).unwrap();
    guard.publish();
}

pub(super) fn loaded<W: AsRef<[u8]>>(batch: impl IntoIterator<Item = W>) -> Shared {
    let words = Shared::new(Settings::default());
    change(&words, Action::Add, batch);
    words
}

pub(super) struct Cost {
    pub(super) steps: usize,
    pub(super) matches: usize,
}

pub(super) fn query(words: &Shared, mode: SearchMode, text: &[u8]) -> Cost {
    let mut search = Searcher::default();
    let mut matches = 0;
    words.read(|view| {
        search.begin(view, mode);
        let _ = search.run(view, text, 0..text.len(), &mut |found| {
            matches += found.len();
            ControlFlow::Continue(())
        });
    });
    Cost { steps: search.steps(), matches }
}

fn addresses(rng: &mut fastrand::Rng, count: usize) -> Vec<Vec<u8>> {
    (0..count)
        .map(|_| [&random(rng, LETTERS, 12), &b"@mail."[..], &random(rng, LETTERS, 9)].concat())
        .collect()
}

#[test]
fn a_query_pays_only_for_the_words_that_make_it_hard() {
    let mut rng = fastrand::Rng::with_seed(1);
    let innocent = addresses(&mut rng, 50_000);
    let rulers = vec![vec![b'='; 3000]];
    let laughs: Vec<_> = (30..200).map(|count| b"ha".repeat(count)).collect();
    for (hard, unit) in [(rulers, &b"="[..]), (laughs, b"ha")] {
        let words = loaded(innocent.iter().chain(&hard));
        let before = words.heap_bytes();
        let hard_bytes: usize = hard.iter().map(Vec::len).sum();
        for len in [1000, 300_000] {
            let text = [&innocent[0][..], &unit.repeat(len), &innocent[1]].concat();
            for mode in [SearchMode::Distinct, SearchMode::LongestAtEachStart] {
                let cost = query(&words, mode, &text);
                assert!(cost.matches >= 2);
                assert!(cost.steps < 20 * text.len() + 60 * hard_bytes + 1_000_000, "{} steps", cost.steps);
            }
        }
        let built = words.heap_bytes() - before;
        assert!((1..40 * hard_bytes + 50_000).contains(&built), "{built} bytes of automata");
    }
}

#[test]
fn a_genome_in_its_own_windows_is_finished_on_the_table() {
    let genome = random(&mut fastrand::Rng::with_seed(2), b"ACGT", 12_000);
    for window in [100, 1000] {
        let words = loaded(genome.windows(window));
        let before = words.heap_bytes();
        for _ in 0..20 {
            let cost = query(&words, SearchMode::All, &genome[..5000]);
            assert_eq!(cost.matches, 5001 - window);
            assert!(cost.steps < 5000 * (10 + window / 4), "{} steps", cost.steps);
        }
        assert_eq!(words.heap_bytes(), before);
    }
}

#[test]
fn small_hard_queries_that_keep_coming_get_their_automaton() {
    let words = loaded((1..1500).map(|len| [vec![b'a'; len], vec![b'b']].concat()));
    let steps: Vec<_> = (0..100).map(|_| query(&words, SearchMode::Distinct, &[b'a'; 600]).steps).collect();
    assert!(steps[99] * 3 < steps[0], "{steps:?}");
}

/// The steps of a query, once the dictionary has had a few like it.
pub(super) fn settled_steps(words: &Shared, text: &[u8]) -> usize {
    for _ in 0..3 {
        query(words, SearchMode::All, text);
        // This waits for a rebuild.
        words.heap_bytes();
    }
    query(words, SearchMode::All, text).steps
}

fn prose(rng: &mut fastrand::Rng, len: usize) -> Vec<u8> {
    random(rng, &[LETTERS, b"          "].concat(), len)
}

#[test]
fn deleted_words_stop_costing_time_and_no_query_does_the_rebuild() {
    let mut rng = fastrand::Rng::with_seed(3);
    let terms: Vec<_> = (0..3000).map(|n| random(&mut rng, LETTERS, 7 + n % 5)).collect();
    let text = prose(&mut rng, 200_000);
    let used = loaded(&terms);
    change(&used, Action::Add, LETTERS.chunks(1));
    change(&used, Action::Delete, LETTERS.chunks(1));

    // While a writer holds the lock nothing can be rebuilt, and queries must not wait for that.
    let guard = used.lock();
    let before = used.snapshot();
    let slow = query(&used, SearchMode::All, &text).steps;
    assert!(Arc::ptr_eq(&before.index, &used.snapshot().index));
    drop(guard);

    let fresh = settled_steps(&loaded(&terms), &text);
    assert!(slow > 10 * fresh);
    assert_eq!(settled_steps(&used, &text), fresh);
}

/// Words of one kind: short ones, terms, hashes or runs.
fn family(rng: &mut fastrand::Rng) -> Vec<Vec<u8>> {
    let count = 1 << rng.usize(..12);
    match rng.usize(..5) {
        0 => (0..count.min(40)).map(|n| random(rng, LETTERS, 1 + n % 2)).collect(),
        1 => (0..count).map(|n| random(rng, LETTERS, 3 + n % 3)).collect(),
        2 => (0..count).map(|n| random(rng, LETTERS, 6 + n % 9)).collect(),
        3 => (0..count).map(|_| random(rng, b"0123456789abcdef", 32)).collect(),
        _ => (0..count.min(100)).map(|n| vec![b'='; 20 + 3 * n]).collect(),
    }
}

#[test]
fn after_any_history_a_query_costs_about_what_it_does_in_a_fresh_dictionary() {
    for seed in sampled(0..6, 6) {
        let mut rng = fastrand::Rng::with_seed(seed);
        let text = [prose(&mut rng, 120_000), vec![b'='; 500]].concat();
        let used = Shared::new(Settings::default());
        let mut present = BTreeSet::new();
        let mut families: Vec<Vec<Vec<u8>>> = Vec::new();
        for round in 0..25 {
            if families.is_empty() || rng.bool() {
                families.push(family(&mut rng));
                for word in families.last().unwrap() {
                    change(&used, Action::Add, [word]);
                    present.insert(word.clone());
                }
            } else {
                for word in families.swap_remove(rng.usize(..families.len())) {
                    change(&used, Action::Delete, [&word]);
                    present.remove(&word);
                }
            }
            let fresh = loaded(&present);
            assert_eq!(
                query(&used, SearchMode::All, &text).matches,
                query(&fresh, SearchMode::All, &text).matches
            );
            // A rebuild is paid for by waste first, so a large dictionary needs more queries to settle.
            for _ in 0..present.len() / 500 {
                query(&used, SearchMode::All, &text);
            }
            let (steps, fresh_steps) = (settled_steps(&used, &text), settled_steps(&fresh, &text));
            assert!(
                steps <= 2 * fresh_steps + text.len() / 4,
                "seed {seed}, round {round}: {steps} steps by\n{}and {fresh_steps} when fresh, by\n{}",
                used.snapshot().plan(),
                fresh.snapshot().plan()
            );
        }
    }
}

#[test]
fn only_dense_texts_build_a_dfa_and_only_once_they_have_paid_for_it() {
    let mut rng = fastrand::Rng::with_seed(9);
    let words = loaded((0..300).map(|number| random(&mut rng, LETTERS, 1 + number % 3)));
    let mut search = Searcher::default();
    let mut has_dfa_after = |text: &[u8]| {
        words.read(|view| {
            search.begin(view, SearchMode::All);
            let _ = search.run(view, text, 0..text.len(), &mut |_| ControlFlow::Continue(()));
        });
        search.has_dfa()
    };
    let dense = random(&mut rng, LETTERS, 1000);
    let sparse = b"e                   ".repeat(10_000);
    assert!(!has_dfa_after(&sparse));
    assert!(!has_dfa_after(&dense));
    assert!(!has_dfa_after(&dense[..30]));
    assert!(!has_dfa_after(&sparse), "a long text is judged by itself");
    assert!((0..100).any(|_| has_dfa_after(&dense)));
    change(&words, Action::Add, ["jazz"]);
    assert!(!has_dfa_after(&dense), "the words have changed");
    assert!(has_dfa_after(&dense.repeat(100)));
    change(&words, Action::Delete, ["jazz"]);
    assert!(!has_dfa_after(&dense));
    assert!((0..5000).any(|_| has_dfa_after(&dense[..30])), "short texts pay too");
}

#[test]
fn a_dense_start_does_not_pay_for_a_dfa_with_the_prose_behind_it() {
    let mut rng = fastrand::Rng::with_seed(10);
    let words =
        loaded((0..600).map(|number| random(&mut rng, LETTERS, 6 + number % 3)).chain([b"=".to_vec()]));
    let text = [vec![b'='; 100], prose(&mut rng, 700_000)].concat();
    let mut searcher = Searcher::default();
    words.read(|view| {
        searcher.begin(view, SearchMode::All);
        let _ = searcher.run(view, &text, 0..text.len(), &mut |_| ControlFlow::Continue(()));
    });
    assert!(!searcher.has_dfa());
}
