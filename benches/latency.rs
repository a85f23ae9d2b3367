//! A reader's latency on 100-byte texts and a million words, with and without a busy writer.
//! Criterion reports means, and this is about the tail.

mod common;

use std::hint::black_box;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;
use std::time::{Duration, Instant};

use wordsieve::{Dictionary, MatchKind};

const WORDS: usize = 1_000_000;
/// Long enough for the writer to cause several rebuilds.
const QUERIES: usize = 5_000_000;

fn read(dictionary: &Dictionary, texts: &[Vec<u8>]) -> String {
    let time = |text| {
        let started = Instant::now();
        black_box(dictionary.find(MatchKind::Distinct, text));
        started.elapsed()
    };
    let mut times: Vec<Duration> = texts.iter().cycle().take(QUERIES).map(time).collect();
    times.sort_unstable();
    let [p50, p99, p999, max] =
        [500, 990, 999, 1000].map(|per_mille| times[(QUERIES - 1) * per_mille / 1000]);
    format!("p50 {p50:.1?}, p99 {p99:.1?}, p99.9 {p999:.1?}, max {max:.1?}")
}

fn main() {
    // Cargo passes the user's filter to every benchmark.
    if !std::env::args()
        .skip(1)
        .filter(|argument| !argument.starts_with('-'))
        .all(|name| "latency".contains(&name))
    {
        return;
    }
    let words = common::words(2 * WORDS, 1);
    let (dictionary, texts) =
        (Dictionary::from_iter(&words[..WORDS]), common::texts(&words[..WORDS], 100_000, 100));
    println!("latency, alone:         {}", read(&dictionary, &texts));

    let is_over = AtomicBool::new(false);
    std::thread::scope(|threads| {
        let writer = threads.spawn(|| {
            let (started, pairs) =
                (Instant::now(), words.iter().cycle().zip(words.iter().cycle().skip(WORDS)));
            let swap = |(old, new)| assert!(dictionary.delete(old) && dictionary.add(new) == Ok(true));
            let updates = 2 * pairs.take_while(|_| !is_over.load(Relaxed)).map(swap).count();
            updates as f64 / started.elapsed().as_secs_f64()
        });
        let busy = read(&dictionary, &texts);
        is_over.store(true, Relaxed);
        println!("latency, with a writer: {busy} (at {:.0} updates/s)", writer.join().unwrap());
    });
}
