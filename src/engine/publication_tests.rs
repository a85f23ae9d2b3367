//! A reader beside the writer, in every order and with every stale value that the memory model allows.

use std::ops::ControlFlow;
use std::sync::Arc;
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;

use loom::thread::JoinHandle;

use super::plan::{Settings, Traffic};
use super::shared::Shared;
use super::strategy::{SearchMode, Searcher};
use super::words::{Action, Pending};

/// Words that start with this meet in one cell of the init state, and so need rows.
const STEM: &str = "a stem that is longer than any key which an init state reads in one step: ";

type Batch = Vec<(Action, String)>;

fn batch(action: Action, words: &[&str]) -> Batch {
    words.iter().map(|word| (action, word.replace('~', STEM))).collect()
}

fn apply(words: &Shared, batch: &Batch) {
    let mut pending = Pending::default();
    for (action, word) in batch {
        pending.push(*action, 0, None, |key| key.extend(word.bytes()));
    }
    let mut guard = words.lock();
    guard.apply(&mut pending, |_| {}).unwrap();
    guard.publish();
}

/// The words in `text`, as the records spell them.
fn query(words: &Shared, text: &str) -> String {
    let mut spelled = Vec::new();
    words.read(|view| {
        let mut search = Searcher::default();
        search.begin(view, SearchMode::All);
        let _ = search.run(view, text.as_bytes(), 0..text.len(), &mut |batch| {
            for found in batch {
                view.records().write_key(found.word, &mut spelled);
                spelled.push(b' ');
            }
            ControlFlow::Continue(())
        });
    });
    String::from_utf8_lossy(&spelled).trim_end().replace(STEM, "~")
}

fn spawn<T: Send + 'static>(body: impl FnOnce() -> T + Send + 'static) -> JoinHandle<T> {
    loom::thread::Builder::new().stack_size(1 << 18).spawn(body).unwrap()
}

#[derive(Clone)]
struct Story {
    initial: Batch,
    updates: Vec<Batch>,
    text: &'static str,
    /// The answer before the updates, and after each.
    answers: &'static [&'static str],
    starts_a_generation: bool,
}

impl Story {
    /// Returns the number of the answer that the reader got.
    fn run(self, traffic: Traffic) -> usize {
        let words = Arc::new(Shared::new(Settings { traffic, ..Settings::default() }));
        apply(&words, &self.initial);
        let first_generation = words.snapshot().index;
        let reader = spawn({
            let words = Arc::clone(&words);
            move || query(&words, &self.text.replace('~', STEM))
        });
        // The model checker tries the other order of two accesses only if it has seen both.
        loom::thread::yield_now();
        for update in &self.updates {
            apply(&words, update);
        }
        assert_eq!(!Arc::ptr_eq(&first_generation, &words.snapshot().index), self.starts_a_generation);
        let answer = reader.join().unwrap();
        let number = self.answers.iter().position(|&allowed| allowed == answer);
        number.unwrap_or_else(|| panic!("no version has the answer {answer:?}"))
    }

    fn check(self) {
        for traffic in [Traffic::Calls, Traffic::Batches] {
            let mut model = loom::model::Builder::new();
            model.max_branches = 100_000;
            model.preemption_bound = Some(2);
            let answers_seen = Arc::new(AtomicUsize::new(0));
            let (story, seen) = (self.clone(), Arc::clone(&answers_seen));
            model.check(move || {
                let story = story.clone();
                seen.fetch_or(1 << spawn(move || story.run(traffic)).join().unwrap(), Relaxed);
            });
            assert_eq!(answers_seen.load(Relaxed), (1 << self.answers.len()) - 1, "every version was met");
        }
    }
}

#[test]
fn appending_a_word() {
    let story = Story {
        initial: batch(Action::Add, &["vine", "port"]),
        updates: vec![batch(Action::Add, &["cent"])],
        text: "vine cent",
        answers: &["vine", "vine cent"],
        starts_a_generation: false,
    };
    story.check();
}

#[test]
fn linking_a_row() {
    let story = Story {
        initial: batch(Action::Add, &["~vine", "port"]),
        updates: vec![batch(Action::Add, &["~vi"])],
        text: "~vine",
        answers: &["~vine", "~vi ~vine"],
        starts_a_generation: false,
    };
    story.check();
}

#[test]
fn deleting_and_adding_again() {
    let story = Story {
        initial: batch(Action::Add, &["vine", "cent", "port"]),
        updates: vec![batch(Action::Delete, &["vine", "cent"]), batch(Action::Add, &["cent"])],
        text: "vine cent",
        answers: &["vine cent", "", "cent"],
        starts_a_generation: false,
    };
    story.check();
}

#[test]
fn switching_generations() {
    let story = Story {
        initial: batch(Action::Add, &["vine"]),
        updates: vec![batch(Action::Add, &["port", "cent"]), batch(Action::Delete, &["vine"])],
        text: "vine cent",
        answers: &["vine", "vine cent", "cent"],
        starts_a_generation: true,
    };
    story.check();
}

/// The writer deletes and adds again, and then either stops or outruns the rebuild.
#[test]
fn updating_beside_a_rebuild() {
    for (last, answer) in
        [(&["cent"][..], "vine cent"), (&["cent", "a", "b", "c", "d", "x", "y"], "vine c cent")]
    {
        let mut model = loom::model::Builder::new();
        model.max_branches = 100_000;
        model.preemption_bound = Some(2);
        let story = move || {
            let words = Arc::new(Shared::new(Settings::default()));
            apply(&words, &batch(Action::Add, &["vine", "cent", "port"]));
            let rebuilder = spawn({
                let words = Arc::clone(&words);
                move || words.rebuild_now()
            });
            loom::thread::yield_now();
            apply(&words, &batch(Action::Delete, &["cent", "port"]));
            assert_eq!(query(&words, "vine cent port"), "vine");
            apply(&words, &batch(Action::Add, last));
            rebuilder.join().unwrap();
            assert_eq!(query(&words, "vine cent port"), answer);
        };
        model.check(move || spawn(story).join().unwrap());
    }
}
