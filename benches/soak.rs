//! Mixed commands on one dictionary from several threads, against independent answers, with memory watched.
//!
//! `cargo bench --bench soak -- soak [COMMANDS [THREADS]]`. It fails on a wrong answer, and if the memory of the
//! second half of the run is well above that of the first.
//!
//! Each thread updates words of its own, and so knows exactly which of those each of its queries must find. They
//! share their prefixes with the other threads' words, and end in a digit that tells whose they are.

use std::collections::{HashMap, HashSet};
use std::ops::Range;
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;
use std::thread;
use std::time::{Duration, Instant};

use fastrand::Rng;
use wordsieve::{Dictionary, Match, MatchKind, Update};

/// A thread's words swing between these numbers, which brings on rebuilds of every kind.
const FEWEST_WORDS: usize = 200;
const MOST_WORDS: usize = 20_000;
const MOST_PHRASES: usize = 50;
/// Without its last digit.
const LONGEST_WORD: usize = 14;
/// How much the second half's peak may be above the first's.
const GROWTH: f64 = 1.25;
const SLACK_KIB: u64 = 8 << 10;

/// A match's range and value.
type Found = (Range<usize>, u64);

/// One thread, and what it knows to be in the dictionary.
struct Worker<'a> {
    dictionary: &'a Dictionary,
    rng: Rng,
    digit: u8,
    values: HashMap<Vec<u8>, u64>,
    /// The keys of `values`, to draw from.
    words: Vec<Vec<u8>>,
    phrases: Vec<Vec<u8>>,
    is_growing: bool,
    matches: u64,
}

impl Worker<'_> {
    fn new_word(&mut self) -> Vec<u8> {
        let len = self.rng.usize(2..=LONGEST_WORD);
        let mut word = Vec::from_iter((0..len).map(|_| self.rng.u8(b'a'..=b'f')));
        word.push(self.digit);
        word
    }

    fn known_word(&mut self) -> Vec<u8> {
        self.rng.choice(&self.words).cloned().unwrap_or_else(|| self.new_word())
    }

    /// Returns the update, and whether it changes anything.
    fn next_update(&mut self) -> (Update<Vec<u8>>, bool) {
        self.is_growing = self.words.len() < if self.is_growing { MOST_WORDS } else { FEWEST_WORDS };
        if self.rng.u16(..500) == 0 {
            return self.next_phrase_update();
        }
        if (self.rng.u8(..4) == 0) == self.is_growing && !self.words.is_empty() {
            let word = self.words.swap_remove(self.rng.usize(..self.words.len()));
            self.values.remove(&word);
            return (Update::Delete(word), true);
        }
        let (word, value) = (self.new_word(), self.rng.u64(..4));
        let before = self.values.insert(word.clone(), value);
        if before.is_none() {
            self.words.push(word.clone());
        }
        (Update::AddWithValue(word, value), before != Some(value))
    }

    fn next_phrase_update(&mut self) -> (Update<Vec<u8>>, bool) {
        if self.rng.usize(..MOST_PHRASES) < self.phrases.len() {
            return (Update::Disallow(self.phrases.swap_remove(0)), true);
        }
        let phrase = [b"a", &self.known_word()[..]].concat();
        let is_new = !self.phrases.contains(&phrase);
        if is_new {
            self.phrases.push(phrase.clone());
        }
        (Update::Allow(phrase), is_new)
    }

    fn update(&mut self, count: usize) {
        let (updates, changes): (Vec<_>, Vec<_>) = (0..count).map(|_| self.next_update()).unzip();
        assert_eq!(self.dictionary.apply(updates), Ok(changes.iter().filter(|&&changes| changes).count()));
    }

    fn text(&mut self) -> Vec<u8> {
        let mut text = Vec::new();
        let parts = if self.rng.u16(..2000) == 0 { 1000 } else { self.rng.usize(1..6) };
        for _ in 0..parts {
            match self.rng.u8(..8) {
                0 => text.extend(self.rng.choice(&self.phrases).into_iter().flatten()),
                1..4 => text.extend(self.new_word()),
                _ => text.extend(self.known_word()),
            }
        }
        text
    }

    /// Every match. Each ends at a digit and holds no other, so only those at one digit overlap.
    fn expected(&self, text: &[u8]) -> Vec<Found> {
        let (mut all, mut first) = (Vec::new(), 0);
        for part in text.split_inclusive(|&byte| byte == self.digit) {
            let end = first + part.len();
            let phrases = self.phrases.iter().filter(|phrase| part.ends_with(phrase));
            let allowed = phrases.map(Vec::len).max().unwrap_or(0);
            for start in first..end - allowed {
                all.extend(self.values.get(&text[start..end]).map(|&value| (start..end, value)));
            }
            first = end;
        }
        all
    }

    fn query(&mut self) {
        let mut text = self.text();
        let mut expected = self.expected(&text);
        let kind = [MatchKind::All, MatchKind::Distinct, MatchKind::Longest][self.rng.usize(..3)];
        let (mut seen, mut last_end) = (HashSet::new(), 0);
        expected.retain(|(range, _)| match kind {
            MatchKind::Distinct => seen.insert(&text[range.clone()]),
            MatchKind::Longest => std::mem::replace(&mut last_end, range.end) != range.end,
            _ => true,
        });
        if self.rng.bool() {
            text.make_ascii_uppercase();
        }

        let mut found = Vec::new();
        let mut keep = |next: Match<'_>| found.push((next.range(), next.value()));
        match self.rng.u8(..8) {
            0..2 => return assert_eq!(self.dictionary.is_match(&text), !expected.is_empty()),
            2..4 => self.dictionary.find(kind, &text).iter().for_each(keep),
            4..7 => self.dictionary.for_each(kind, &text, keep),
            _ => {
                let mut scanner = self.dictionary.scanner(kind);
                for chunk in text.chunks(self.rng.usize(1..40)) {
                    scanner.push(chunk, &mut keep);
                }
                scanner.finish(keep);
            }
        }
        assert_eq!(found, expected, "{kind:?} in {}", text.escape_ascii());
        self.matches += found.len() as u64;
    }

    /// Runs some commands, and returns how many.
    fn step(&mut self) -> u64 {
        let updates = match self.rng.u16(..1000) {
            0 => self.rng.usize(2..200),
            1..450 => 1,
            _ => 0,
        };
        if updates > 0 {
            self.update(updates);
        } else {
            self.query();
        }
        updates.max(1) as u64
    }
}

/// A figure of this process in KiB, as Linux gives it.
fn memory(field: &str) -> u64 {
    let status = std::fs::read_to_string("/proc/self/status").expect("the soak needs Linux's /proc");
    let line = status.lines().find_map(|line| line.strip_prefix(field)).expect("a known field");
    line.trim().trim_end_matches(" kB").parse().expect("a number")
}

/// Returns the matches that it checked.
fn work(dictionary: &Dictionary, number: u8, done: &AtomicU64, commands: u64) -> u64 {
    let mut worker = Worker {
        dictionary,
        rng: Rng::with_seed(number.into()),
        digit: b'0' + number,
        values: HashMap::new(),
        words: Vec::new(),
        phrases: Vec::new(),
        is_growing: true,
        matches: 0,
    };
    while done.load(Relaxed) < commands {
        done.fetch_add((0..1000).map(|_| worker.step()).sum(), Relaxed);
    }
    worker.matches
}

fn main() {
    // It takes minutes, so a plain `cargo bench` leaves it out.
    let mut arguments = std::env::args().skip(1).filter(|argument| !argument.starts_with('-'));
    if arguments.next().as_deref() != Some("soak") {
        return;
    }
    let commands = arguments.next().map_or(100_000_000, |text| text.parse().expect("a number of commands"));
    let threads: u8 = arguments.next().map_or(4, |text| text.parse().expect("a number of threads"));
    assert!((1..=10).contains(&threads), "from 1 to 10 threads");

    let (dictionary, done) = (&Dictionary::builder().ignore_case(true).build(), &AtomicU64::new(0));
    let (started, mut peaks) = (Instant::now(), [0; 10]);
    let matches: u64 = thread::scope(|scope| {
        let start = |number| scope.spawn(move || work(dictionary, number, done, commands));
        let workers = Vec::from_iter((0..threads).map(start));
        while !workers.iter().any(|worker| worker.is_finished()) {
            let tenth = (10 * done.load(Relaxed) / commands.max(1)).min(9) as usize;
            peaks[tenth] = memory("VmRSS:").max(peaks[tenth]);
            thread::sleep(Duration::from_millis(10));
        }
        // A thread that ends early has failed, and the others need not go on.
        done.fetch_max(commands, Relaxed);
        workers.into_iter().map(|worker| worker.join().expect("a wrong answer")).sum()
    });

    println!(
        "{} commands on {threads} threads in {:.0?}: {matches} matches, all right",
        done.load(Relaxed),
        started.elapsed()
    );
    println!("resident MiB at the peak of each tenth: {:?}", peaks.map(|kib| kib >> 10));
    println!("peak: {} MiB", memory("VmHWM:") >> 10);
    let [first, second] = [&peaks[..5], &peaks[5..]].map(|half| half.iter().copied().max().unwrap_or(0));
    assert!(second as f64 <= GROWTH * first as f64 + SLACK_KIB as f64, "memory is not flat");
}
