//! The library on real words and prose, beside static matchers, on one thread.
//!
//! usage: [SEED=N] [PEERS=none] cargo bench --bench real -- [PART OF A NAME...]

#[cfg(ablation)]
mod ablation;
mod cases;
mod corpus;
#[path = "../common/hyperscan.rs"]
mod hyperscan;
mod matchers;
mod tally;
mod tries;

use std::hint::black_box;
use std::time::{Duration, Instant};

use cases::Case;
use matchers::Matcher;

/// The matchers take turns, so that a noisy spell hits them alike.
const TURNS: usize = 7;
const TURN: Duration = Duration::from_millis(25);

fn has_peers() -> bool {
    std::env::var_os("PEERS").is_none_or(|peers| peers != "none")
}

fn total(matcher: &mut Matcher<'_>, texts: &[&str]) -> usize {
    let mut matches = 0;
    for text in texts {
        matches += (matcher.count)(black_box(text));
    }
    matches
}

/// The seconds that `pass` takes, on average over one turn.
fn turn(mut pass: impl FnMut() -> usize) -> f64 {
    let started = Instant::now();
    let mut passes = 0.0;
    while started.elapsed() < TURN {
        black_box(pass());
        passes += 1.0;
    }
    started.elapsed().as_secs_f64() / passes
}

/// Prints the case's row, and returns the lead over the best peer.
fn compare(case: &Case) -> f64 {
    let texts = case.texts();
    let database = if has_peers() { matchers::compile(case) } else { None };
    let mut all = vec![matchers::wordsieve(case)];
    if has_peers() {
        all.extend(matchers::peers(case, database.as_ref()));
    }
    let matches = total(&mut all[0], &texts);
    for peer in &mut all[1..] {
        assert_eq!(total(peer, &texts), matches, "{}: {} disagrees", case.name, peer.name);
    }

    let mut rates = vec![0.0; all.len()];
    for _ in 0..TURNS {
        for (matcher, rate) in all.iter_mut().zip(&mut rates) {
            *rate = f64::max(*rate, case.text.len() as f64 / 1e6 / turn(|| total(matcher, &texts)));
        }
    }
    let best = (1..all.len()).max_by(|&a, &b| rates[a].total_cmp(&rates[b])).unwrap_or(0);
    let lead = rates[0] / rates[best];
    let (name, words, peer) = (&case.name, case.words.len(), all[best].name);
    println!("| {name} | {words} | {matches} | {:.0} | {peer} | {:.0} | {lead:.2}x |", rates[0], rates[best]);
    lead
}

/// How many times as many calls two threads make as one.
fn scaling(case: &Case) -> f64 {
    let (dictionary, texts) = (matchers::dictionary(case), case.texts());
    let time = |threads| {
        let started = Instant::now();
        std::thread::scope(|scope| {
            for _ in 0..threads {
                scope.spawn(|| {
                    for text in texts.iter().cycle().take(2_000_000) {
                        black_box(dictionary.is_match(text));
                    }
                });
            }
        });
        started.elapsed()
    };
    let (mut alone, mut together) = (Duration::MAX, Duration::MAX);
    for _ in 0..2 * TURNS {
        alone = alone.min(time(1));
        together = together.min(time(2));
    }
    2.0 * alone.div_duration_f64(together)
}

fn main() {
    let parts = Vec::from_iter(std::env::args().skip(1).filter(|argument| !argument.starts_with('-')));
    let is_chosen = |name: &str| parts.is_empty() || parts.iter().any(|part| name.contains(part));
    let seed = std::env::var("SEED").map_or(1, |seed| seed.parse().expect("SEED is a number"));
    let mut cases = match cases::all(seed) {
        Ok(cases) => cases,
        Err(error) => return println!("real: skipped ({error}); it needs Debian's {}", corpus::PACKAGES),
    };
    cases.retain(|case| is_chosen(&case.name));
    #[cfg(ablation)]
    for case in cases.drain(..) {
        ablation::compare(&case);
    }
    if cases.is_empty() {
        return;
    }

    println!(
        "| case | words | matches | MB/s | best peer | its MB/s | lead |\n|---|--:|--:|--:|---|--:|--:|"
    );
    let mut logarithms = 0.0;
    for case in &cases {
        logarithms += compare(case).ln();
    }
    println!("\ngeometric mean: {:.2}x", (logarithms / cases.len() as f64).exp());
    if let Some(case) = cases.iter().find(|case| case.name == "english-filter").filter(|_| has_peers()) {
        println!("{}, two threads against one: {:.2}x", case.name, scaling(case));
    }
}
