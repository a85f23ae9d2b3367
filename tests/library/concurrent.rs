//! Readers and writers at once.

use std::sync::atomic::Ordering::SeqCst;
use std::sync::atomic::{AtomicBool, AtomicUsize};
use std::thread;

use wordsieve::{Dictionary, Engine, MatchKind, Update};

const WRITERS: usize = 2;
const STEPS: usize = 12_000;
/// A writer's words go round this ring, so each is deleted and added again many times.
const RING: usize = 400;
/// After step `n` a writer's words are those of the steps `n - PRESENT + 1..=n`.
const PRESENT: usize = 150;

/// Many are prefixes of others, so an add changes states that readers are walking through.
fn word(writer: usize, step: usize) -> String {
    format!("{}{:b}{}", ["x", "y"][writer], step % RING + 1, if step.is_multiple_of(2) { "" } else { ";" })
}

fn check(engine: Engine) {
    let dictionary = Dictionary::builder().engine(engine).build();
    let text: String = (0..WRITERS * RING).map(|n| word(n / RING, n) + " ").collect();
    let advance = |writer, step: usize| {
        let add = Update::AddWithValue(word(writer, step), (step * WRITERS + writer) as u64);
        dictionary.apply([Update::Delete(word(writer, step + RING - PRESENT)), add]).unwrap();
    };
    (0..WRITERS * PRESENT).for_each(|n| advance(n / PRESENT, n % PRESENT));
    let (finished, is_over) = ([(); WRITERS].map(|()| AtomicUsize::new(PRESENT - 1)), AtomicBool::new(false));

    thread::scope(|threads| {
        let read = || {
            while !is_over.load(SeqCst) {
                let before = finished.each_ref().map(|step| step.load(SeqCst));
                let matches = dictionary.find(MatchKind::Distinct, &text);
                for (writer, before) in before.into_iter().enumerate() {
                    let own =
                        matches.iter().map(|m| m.value() as usize).filter(|value| value % WRITERS == writer);
                    let mut steps: Vec<_> = own.map(|value| value / WRITERS).collect();
                    steps.sort_unstable();
                    let last = *steps.last().unwrap();
                    assert!(steps.iter().copied().eq(last + 1 - PRESENT..=last), "no such state: {steps:?}");
                    assert!(
                        (before..=finished[writer].load(SeqCst) + 1).contains(&last),
                        "a state from another time"
                    );
                }
            }
        };
        (0..3).for_each(|_| drop(threads.spawn(read)));
        let writers: Vec<_> = (finished.iter().enumerate())
            .map(|(writer, finished)| {
                threads.spawn(move || {
                    for step in PRESENT..STEPS {
                        advance(writer, step);
                        finished.store(step, SeqCst);
                        if step % 16 == 0 {
                            thread::yield_now();
                        }
                    }
                })
            })
            .collect();
        let results: Vec<_> = writers.into_iter().map(|writer| writer.join()).collect();
        is_over.store(true, SeqCst);
        assert!(results.iter().all(Result::is_ok));
    });
    assert_eq!(dictionary.len(), WRITERS * PRESENT);
}

/// At every step the word `x` is either absent or inside an allowed phrase, so no query may find it.
#[test]
fn words_and_allowed_phrases_change_as_one() {
    let (dictionary, is_over) = (Dictionary::new(), AtomicBool::new(false));
    thread::scope(|threads| {
        for _ in 0..2 {
            threads.spawn(|| {
                while !is_over.load(SeqCst) {
                    assert!(!dictionary.is_match("axb") && !dictionary.snapshot().is_match("axb"));
                }
            });
        }
        for _ in 0..3000 {
            dictionary.apply([Update::Add("x"), Update::Allow("ax")]).unwrap();
            dictionary.apply([Update::Disallow("ax"), Update::Allow("xb")]).unwrap();
            dictionary.apply([Update::Disallow("xb"), Update::Delete("x")]).unwrap();
            dictionary.allow("ax").unwrap();
            dictionary.add("x").unwrap();
            dictionary.delete("x");
            dictionary.disallow("ax");
        }
        is_over.store(true, SeqCst);
    });
}

#[test]
fn each_answer_belongs_to_a_state_during_its_query() {
    [Engine::Auto, Engine::Automaton].into_iter().for_each(check);
}
