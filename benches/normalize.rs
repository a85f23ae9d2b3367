//! What `normalize` costs on prose: the time with it over the time without it.
//!
//! Needs Debian's dict-gcide, fortunes-ru and fortunes-zh. A number after `--` is the kilobytes of each text.

mod prose;

use std::hint::black_box;
use std::time::{Duration, Instant};

use prose::{SOURCES, output_of, prose, vocabulary};
use wordsieve::{Builder, Dictionary, MatchKind};

const WORDS: [usize; 3] = [50, 5_000, 50_000];
const ROUNDS: usize = 15;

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
    println!("| text | words | options | off, MB/s | on, MB/s | cost |\n|---|--:|---|--:|--:|--:|");
    for (language, command) in SOURCES {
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
