//! What `normalize` costs on prose: the time with it over the time without it.
//!
//! Needs Debian's dict-gcide, fortunes-ru and fortunes-zh. A number after `--` is the kilobytes of each text.

use std::collections::BTreeSet;
use std::hint::black_box;
use std::process::Command;
use std::time::{Duration, Instant};

use wordsieve::{Builder, Dictionary, MatchKind};

const WORDS: [usize; 3] = [50, 5_000, 50_000];
const ROUNDS: usize = 15;

/// The standard output of a shell command.
fn output_of(command: &str) -> String {
    let output = Command::new("sh").args(["-c", command]).output().expect("a shell");
    assert!(!output.stdout.is_empty(), "`{command}` gave nothing; is its package installed?");
    String::from_utf8_lossy(&output.stdout).replace('\u{FFFD}', "")
}

/// The files are laid out for a terminal. Prose has no colours, no tables and no indentation.
fn prose(laid_out: &str, bytes: usize) -> String {
    let mut text = String::new();
    for line in laid_out.lines().filter(|line| !line.contains(['─', '│'])) {
        let mut parts = line.split('\x1b');
        let mut plain = parts.next().unwrap_or("").to_owned();
        for coloured in parts {
            plain += coloured.split_once('m').map_or("", |(_, after)| after);
        }
        text += plain.trim();
        text.push('\n');
        if text.len() >= bytes {
            break;
        }
    }
    text
}

/// Words of the text. Chinese has no spaces, so there they are runs of three characters.
fn vocabulary(text: &str) -> Vec<String> {
    let mut words = BTreeSet::new();
    for run in text.split(|c: char| !c.is_alphabetic()) {
        let chars = Vec::from_iter(run.chars());
        if chars.iter().all(|&c| c >= '\u{3400}') {
            words.extend(chars.chunks_exact(3).map(String::from_iter));
        } else if chars.len() >= 5 {
            words.insert(run.to_owned());
        }
    }
    let mut words = Vec::from_iter(words);
    fastrand::Rng::with_seed(1).shuffle(&mut words);
    words
}

fn time(dictionary: &Dictionary, text: &str) -> Duration {
    let (started, mut covered) = (Instant::now(), 0);
    dictionary.for_each(MatchKind::All, text, |found| covered += found.range().len());
    black_box(covered);
    started.elapsed()
}

/// The best time of each, without and with normalising, in rounds that take turns.
fn compare(builder: &Builder, words: &[String], text: &str) -> [Duration; 2] {
    let dictionaries = [false, true].map(|normalize| {
        let mut dictionary = builder.clone().normalize(normalize).build();
        dictionary.extend(words);
        assert!(dictionary.is_match(text));
        dictionary
    });
    let mut best = [Duration::MAX; 2];
    for _ in 0..ROUNDS {
        for (best, dictionary) in best.iter_mut().zip(&dictionaries) {
            *best = time(dictionary, text).min(*best);
        }
    }
    best
}

fn main() {
    let mut kilobytes = 4_000;
    for argument in std::env::args().skip(1).filter(|argument| !argument.starts_with('-')) {
        match argument.parse() {
            Ok(number) => kilobytes = number,
            // Cargo passes the user's filter to every benchmark.
            Err(_) if "normalize".contains(&argument) => {}
            Err(_) => return,
        }
    }
    let sources = [
        ("English", "zcat /usr/share/dictd/gcide.dict.dz | tail -c 20000000"),
        ("Russian", "cat /usr/share/games/fortunes/ru/*.u8"),
        ("Chinese", "cat /usr/share/games/fortunes/chinese"),
    ];
    println!("| text | words | options | off, MB/s | on, MB/s | cost |\n|---|--:|---|--:|--:|--:|");
    for (language, command) in sources {
        let text = prose(&output_of(command), kilobytes * 1000);
        let vocabulary = vocabulary(&text);
        for count in WORDS.map(|count| count.min(vocabulary.len())) {
            for (options, ignore_case) in [("", false), ("-i", true)] {
                let [off, on] =
                    compare(&Dictionary::builder().ignore_case(ignore_case), &vocabulary[..count], &text);
                let speed = |time: Duration| text.len() as f64 / time.as_secs_f64() / 1e6;
                let cost = on.div_duration_f64(off);
                println!(
                    "| {language} | {count} | {options} | {:.0} | {:.0} | {cost:.2}x |",
                    speed(off),
                    speed(on)
                );
            }
        }
    }
}
