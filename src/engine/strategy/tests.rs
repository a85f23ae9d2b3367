//! The promise of linear time, on counted steps.

use std::ops::ControlFlow;

use super::*;
use crate::engine::index::Writer;
use crate::engine::plan::{Engine, Settings};
use crate::engine::words::{Action, Pending};

struct Case {
    words: Vec<Vec<u8>>,
    text: Vec<u8>,
}

fn repeated(unit: &str, len: usize) -> Vec<u8> {
    unit.bytes().cycle().take(len).collect()
}

/// Both the words' lengths and the text's are proportional to `scale`.
fn cases(scale: usize) -> Vec<(&'static str, Case)> {
    let (length, text) = (400 * scale, |unit| repeated(unit, 20_000 * scale));
    let around = |before: &[u8], unit, len, after: &[u8]| [before, &repeated(unit, len), after].concat();
    let many = |word: &dyn Fn(usize) -> Vec<u8>| (1..=2000).map(|n| word(n * scale)).collect();
    let case = |words, text| Case { words, text };
    vec![
        ("almost matching", case(vec![around(b"", "a", length, b"b")], text("a"))),
        (
            "wrong in the middle",
            case(vec![around(b"", "a", length, &around(b"b", "a", length, b""))], text("a")),
        ),
        ("periodic", case(vec![repeated("ab", length), around(b"", "ab", length, b"b")], text("ab"))),
        ("prefixes", case(many(&|len| repeated("a", len)), text("a"))),
        ("shared prefixes", case(many(&|len| around(b"", "a", len, b"b")), text("a"))),
        ("suffixes", case(many(&|len| around(b"", "ab", 2 * len, b"a")), text("ab"))),
        ("shared suffixes", case(many(&|len| around(b"b", "a", len, b"")), text("a"))),
        ("n-grams", case(many(&|len| around(b"", " a", 2 * len, b" ")), text(" a"))),
    ]
}

/// The steps for ten queries, the automaton's build included.
fn steps(case: &Case, settings: &Settings, mode: SearchMode, with_updates: bool) -> usize {
    let (mut writer, mut pending, mut searcher) =
        (Writer::new(settings.clone(), None), Pending::default(), Searcher::default());
    let push =
        |pending: &mut Pending, action, word: &[u8]| pending.push(action, 0, None, |key| key.extend(word));
    case.words.iter().for_each(|word| push(&mut pending, Action::Add, word));
    for round in 0..10 {
        if with_updates {
            let word = &case.words[round * 199 % case.words.len()];
            push(&mut pending, Action::Add, &[word, &b"cdefghijkl"[round..=round]].concat());
            push(&mut pending, Action::Delete, word);
        }
        writer.apply(&mut pending, |_, _| {}).unwrap();
        let snapshot = writer.snapshot();
        searcher.begin(snapshot.view(), mode);
        let _ =
            searcher.run(snapshot.view(), &case.text, 0..case.text.len(), &mut |_| ControlFlow::Continue(()));
        writer.tidy();
    }
    searcher.steps()
}

fn growth(name: &str, settings: &Settings, mode: SearchMode, with_updates: bool) -> f64 {
    let [small, large] = [1, 10].map(|scale| {
        let (_, case) = cases(scale).into_iter().find(|(other, _)| *other == name).unwrap();
        steps(&case, settings, mode, with_updates) as f64
    });
    large / small.max(1.0)
}

#[test]
fn ten_times_the_text_and_the_words_take_at_most_fifteen_times_the_steps() {
    for (name, _) in cases(1) {
        for with_updates in [false, true] {
            for mode in [SearchMode::Distinct, SearchMode::Longest] {
                let growth = growth(name, &Settings::default(), mode, with_updates);
                assert!(growth <= 15.0, "{name}, {mode:?}, updates {with_updates}: {growth:.1} times");
            }
        }
    }
}

#[test]
fn whole_words_stay_linear() {
    let settings = Settings { boundary: crate::engine::Boundary::whole_words([]), ..Settings::default() };
    for name in ["prefixes", "n-grams"] {
        let growth = growth(name, &settings, SearchMode::All, true);
        assert!(growth <= 15.0, "{name}: {growth:.1} times");
    }
}

#[test]
fn the_count_shows_that_the_table_alone_is_quadratic() {
    let settings = Settings { engine: Engine::Table, ..Settings::default() };
    assert!(growth("almost matching", &settings, SearchMode::Distinct, false) > 50.0);
}

#[test]
fn an_update_does_not_rebuild_the_whole_automaton() {
    let (_, mut case) = cases(4).into_iter().find(|(name, _)| *name == "shared prefixes").unwrap();
    case.text.truncate(2000);
    let settings = Settings { engine: Engine::Automaton, ..Settings::default() };
    let [still, changing] =
        [false, true].map(|updates| steps(&case, &settings, SearchMode::Distinct, updates));
    assert!(changing < still * 3 / 2, "{changing} steps with updates, {still} without");
}
