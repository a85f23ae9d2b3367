//! Each optional path, forced on and off, against a naive search. No threshold can leave one untested.

use std::ops::ControlFlow;

use fastrand::Rng;

use super::*;
use crate::engine::index::{Snapshot, Writer};
use crate::engine::plan::trace::paths_taken;
use crate::engine::plan::{Path, Settings, Traffic};
use crate::engine::words::{Action, Pending};

const LETTERS: &[u8] = b"eeeeeetttttaaaaooooiiiinnnnssshhhrrrddllcumwfgypbvk";

/// A match's start and length.
type Place = (usize, usize);

fn random(rng: &mut Rng, len: usize) -> Vec<u8> {
    (0..len).map(|_| *rng.choice(LETTERS).unwrap()).collect()
}

/// The paths without which `path` is never asked for.
fn way_to(path: Path) -> Vec<(Path, bool)> {
    let mut way = vec![(Path::DenseDfa, false)];
    match path {
        Path::HashProbe => {}
        Path::DenseDfa => way.clear(),
        Path::RareBytes | Path::Teddy | Path::Strides | Path::Packing => way.push((Path::HashProbe, false)),
        Path::Delimiter | Path::RecentKeys => {
            way.extend([(Path::HashProbe, false), (Path::Teddy, false)]);
        }
        _ => way.extend([(Path::HashProbe, true), (Path::ShiftOr, false)]),
    }
    way
}

/// Words that `path` is valid for.
fn words_for(path: Path, rng: &mut Rng) -> Vec<Vec<u8>> {
    let (count, lengths) = match path {
        Path::RareBytes => (1, 5..=5),
        Path::RequiredBytes => (3, 4..=70),
        Path::Teddy | Path::ShiftOr => (20, 4..=9),
        Path::RecentKeys | Path::RepeatMasks | Path::DenseDfa => (400, 1..=5),
        Path::ProbePasses => (600, 4..=12),
        Path::Strides => (200, 8..=70),
        _ => (200, 5..=12),
    };
    let mut words = Vec::new();
    for _ in 0..count {
        let len = rng.usize(lengths.clone());
        let word = random(rng, len);
        words.push(if path == Path::Delimiter { [b" ", &word[..], b" "].concat() } else { word });
    }
    words.sort();
    words.dedup();
    words
}

fn text_of(words: &[Vec<u8>], len: usize, rng: &mut Rng) -> Vec<u8> {
    let mut text = Vec::new();
    while text.len() < len {
        text.extend(rng.choice(words).unwrap());
        let gap = rng.usize(..4);
        text.extend(random(rng, gap));
    }
    text.truncate(len);
    text
}

fn naive(words: &[Vec<u8>], text: &[u8], mode: SearchMode) -> Vec<Place> {
    let mut places: Vec<Place> = Vec::new();
    let mut start = 0;
    while start < text.len() {
        let mut here = Vec::from_iter(words.iter().filter(|word| text[start..].starts_with(word)));
        here.sort_by_key(|word| word.len());
        if mode == SearchMode::Longest {
            here.drain(..here.len().saturating_sub(1));
        }
        if mode == SearchMode::Distinct {
            here.retain(|word| !places.iter().any(|&(at, len)| text[at..at + len] == word[..]));
        }
        places.extend(here.iter().map(|word| (start, word.len())));
        start += here.last().filter(|_| mode == SearchMode::Longest).map_or(1, |word| word.len());
    }
    places
}

fn load(words: &[Vec<u8>]) -> Snapshot {
    let mut pending = Pending::default();
    for word in words {
        pending.push(Action::Add, 0, None, |key| key.extend(word));
    }
    let mut writer = Writer::new(Settings { traffic: Traffic::Calls, ..Settings::default() }, None);
    writer.apply(&mut pending, |_, _| {}).unwrap();
    writer.snapshot()
}

fn check_answers(words: &[Vec<u8>], texts: &[Vec<u8>]) {
    let (snapshot, mut searcher, mut pack) = (load(words), Searcher::default(), Pack::default());
    let view = snapshot.view();
    for text in texts {
        assert!(!view.rules_out(text) || naive(words, text, SearchMode::All).is_empty());
        for mode in [SearchMode::All, SearchMode::Longest, SearchMode::Distinct] {
            let mut places = Vec::new();
            searcher.begin(view, mode);
            let _ = searcher.run(view, text, 0..text.len(), &mut |found| {
                places.extend(found.iter().map(|found| (found.start, found.len as usize)));
                ControlFlow::Continue(())
            });
            assert!(places == naive(words, text, mode), "{mode:?} in {} bytes", text.len());
        }
        pack.clear();
        if pack.push(text, snapshot.version) {
            searcher.run_pack(view, &mut pack, |_, found| {
                let places = Vec::from_iter(found.iter().map(|found| (found.start, found.len as usize)));
                assert_eq!(places, naive(words, text, SearchMode::Distinct));
            });
        }
    }
}

#[test]
fn every_path_runs_when_forced_and_gives_the_naive_answer() {
    for (seed, path) in Path::ALL.into_iter().enumerate() {
        let rng = &mut Rng::with_seed(seed as u64);
        let words = words_for(path, rng);
        let texts = [0, 3, 7, 12, 17, 40, 63, 64, 300, 6000].map(|len| text_of(&words, len, rng));
        for is_on in [true, false] {
            let forced = [vec![(path, is_on)], way_to(path)].concat();
            let taken = paths_taken(&forced, || check_answers(&words, &texts));
            assert_eq!(taken.contains(&path), is_on, "{path:?}, among {taken:?}");
        }
    }
}
