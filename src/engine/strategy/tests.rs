//! The promise of linear time, on counted steps.

use std::ops::ControlFlow;

use super::long_form::is_long_form;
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

const CASES: [&str; 8] = [
    "almost matching",
    "wrong in the middle",
    "periodic",
    "prefixes",
    "shared prefixes",
    "suffixes",
    "shared suffixes",
    "n-grams",
];

/// Both the words' lengths and the text's are proportional to `scale`. `count` sizes the cases of many words.
fn case(name: &str, scale: usize, count: usize) -> Case {
    let length = 400 * scale;
    let around = |before: &[u8], unit, len, after: &[u8]| [before, &repeated(unit, len), after].concat();
    let many = |word: &dyn Fn(usize) -> Vec<u8>| (1..=count).map(|n| word(n * scale)).collect();
    let (words, unit) = match name {
        "almost matching" => (vec![around(b"", "a", length, b"b")], "a"),
        "wrong in the middle" => (vec![around(b"", "a", length, &around(b"b", "a", length, b""))], "a"),
        "periodic" => (vec![repeated("ab", length), around(b"", "ab", length, b"b")], "ab"),
        "prefixes" => (many(&|len| repeated("a", len)), "a"),
        "shared prefixes" => (many(&|len| around(b"", "a", len, b"b")), "a"),
        "suffixes" => (many(&|len| around(b"", "ab", 2 * len, b"a")), "ab"),
        "shared suffixes" => (many(&|len| around(b"b", "a", len, b"")), "a"),
        "n-grams" => (many(&|len| around(b"", " a", 2 * len, b" ")), " a"),
        _ => panic!("no case is called {name}"),
    };
    Case { words, text: repeated(unit, 20_000 * scale) }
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
    let count = if is_long_form() { 2000 } else { 300 };
    let [small, large] =
        [1, 10].map(|scale| steps(&case(name, scale, count), settings, mode, with_updates) as f64);
    large / small.max(1.0)
}

#[test]
fn ten_times_the_text_and_the_words_take_at_most_fifteen_times_the_steps() {
    for name in CASES {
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
    let mut case = case("shared prefixes", 4, 2000);
    case.text.truncate(2000);
    let settings = Settings { engine: Engine::Automaton, ..Settings::default() };
    let [still, changing] =
        [false, true].map(|updates| steps(&case, &settings, SearchMode::Distinct, updates));
    assert!(changing < still * 3 / 2, "{changing} steps with updates, {still} without");
}
