//! The library beside aho-corasick and daachorse, which are built once or rebuilt after each change, and beside
//! cedarwood, a trie that takes updates.

mod common;

use std::cell::{LazyCell, RefCell};
use std::hint::black_box;
use std::num::NonZeroUsize;
use std::sync::LazyLock;
use std::time::{Duration, Instant};

use aho_corasick::AhoCorasick;
use criterion::{BenchmarkId, Criterion, SamplingMode, Throughput, criterion_group, criterion_main};
use daachorse::DoubleArrayAhoCorasick;
use wordsieve::{Builder, Dictionary, Kernel, MatchKind};

const SIZES: [usize; 3] = [100, 100_000, 1_000_000];
const PEERS: [&str; 2] = ["aho-corasick", "daachorse"];
/// Words that are in no dictionary at first. Each timed stretch adds or deletes at most this many.
const FRESH: usize = 100_000;

static WORDS: LazyLock<Vec<Vec<u8>>> = LazyLock::new(|| common::words(FRESH + SIZES[2], 1));

fn words(size: usize) -> &'static [Vec<u8>] {
    &WORDS[FRESH..FRESH + size]
}

fn load(builder: &Builder, size: usize) -> Dictionary {
    let mut dictionary = builder.build();
    dictionary.extend(words(size));
    dictionary
}

enum Peer {
    AhoCorasick(AhoCorasick),
    Daachorse(Box<DoubleArrayAhoCorasick<u32>>),
}

impl Peer {
    fn build<'a>(name: &str, words: impl Iterator<Item = &'a Vec<u8>>) -> Self {
        match name {
            "daachorse" => Self::Daachorse(Box::new(DoubleArrayAhoCorasick::new(words).unwrap())),
            _ => Self::AhoCorasick(AhoCorasick::new(words).unwrap()),
        }
    }

    fn find(&self, text: &[u8]) -> Vec<(usize, usize)> {
        match self {
            Self::AhoCorasick(peer) => {
                peer.find_overlapping_iter(text).map(|m| (m.start(), m.end())).collect()
            }
            Self::Daachorse(peer) => peer.find_overlapping_iter(text).map(|m| (m.start(), m.end())).collect(),
        }
    }

    fn assert_agrees(&self, dictionary: &Dictionary, texts: &[Vec<u8>]) {
        for text in texts {
            let mut expected = self.find(text);
            expected.sort_unstable();
            assert!(dictionary.find(MatchKind::All, text).iter().map(|m| (m.start(), m.end())).eq(expected));
        }
    }
}

fn loading(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("load");
    group.sampling_mode(SamplingMode::Flat);
    for size in SIZES {
        group.bench_function(BenchmarkId::new("wordsieve", size), |b| {
            LazyLock::force(&WORDS);
            b.iter(|| load(&Dictionary::builder(), size))
        });
        for name in PEERS {
            group.bench_function(BenchmarkId::new(name, size), |b| {
                LazyLock::force(&WORDS);
                b.iter(|| Peer::build(name, words(size).iter()))
            });
        }
    }
}

/// Runs `change` on fresh words and `undo` after them, so the dictionary keeps its size. Returns the time of
/// each, with the rebuilds that fall into it.
fn there_and_back(
    iterations: u64,
    size: usize,
    mut change: impl FnMut(&[u8]),
    mut undo: impl FnMut(&[u8]),
) -> [Duration; 2] {
    let (mut times, mut left) = ([Duration::ZERO; 2], iterations as usize);
    let mut stretches = WORDS[..FRESH].chunks(FRESH.min(size / 10)).cycle();
    while let Some(stretch) = stretches.next().filter(|_| left > 0) {
        let stretch = &stretch[..left.min(stretch.len())];
        left -= stretch.len();
        let started = Instant::now();
        stretch.iter().for_each(|word| change(word));
        let turned = Instant::now();
        stretch.iter().for_each(|word| undo(word));
        times = [times[0] + (turned - started), times[1] + turned.elapsed()];
    }
    times
}

fn updating(criterion: &mut Criterion) {
    for size in SIZES {
        let dictionary = LazyLock::new(|| load(&Dictionary::builder(), size));
        let texts = LazyLock::new(|| common::texts(words(size), 100_000, 100));
        let add = |word: &[u8]| assert_eq!(dictionary.add(word), Ok(true));
        let delete = |word: &[u8]| assert!(dictionary.delete(word));
        for (name, phase) in [("add", 0), ("delete", 1)] {
            criterion.bench_function(&format!("{name}/wordsieve/{size}"), |b| {
                LazyLock::force(&dictionary);
                b.iter_custom(|iterations| there_and_back(iterations, size, add, delete)[phase]);
            });
        }

        let mut group = criterion.benchmark_group("add_then_query");
        group.bench_function(BenchmarkId::new("wordsieve", size), |b| {
            let (dictionary, mut texts) = (&*dictionary, texts.iter().cycle());
            let mut add_then_query = |word: &[u8]| {
                add(word);
                black_box(dictionary.find(MatchKind::All, texts.next().unwrap()));
            };
            b.iter_custom(|iterations| there_and_back(iterations, size, &mut add_then_query, delete)[0]);
        });
        group.sampling_mode(SamplingMode::Flat);
        for name in PEERS {
            let rebuild = || Peer::build(name, words(size).iter().chain(&WORDS[..1]));
            let checked = LazyLock::new(|| {
                add(&WORDS[0]);
                rebuild().assert_agrees(&dictionary, &[texts[0].clone(), WORDS[0].clone()]);
                delete(&WORDS[0]);
            });
            group.bench_function(BenchmarkId::new(format!("{name} rebuilt"), size), |b| {
                LazyLock::force(&checked);
                b.iter(|| rebuild().find(&texts[0]));
            });
        }
    }
}

fn updating_cedarwood(criterion: &mut Criterion) {
    for size in SIZES {
        let cedar = LazyCell::new(|| {
            let mut cedar = cedarwood::Cedar::new();
            for word in words(size) {
                cedar.update_bytes(word, 0).unwrap();
            }
            RefCell::new(cedar)
        });
        let add = |word: &[u8]| cedar.borrow_mut().update_bytes(word, 0).unwrap();
        let delete = |word: &[u8]| assert!(cedar.borrow_mut().erase_bytes(word));
        for (name, phase) in [("add", 0), ("delete", 1)] {
            criterion.bench_function(&format!("{name}/cedarwood/{size}"), |b| {
                LazyCell::force(&cedar);
                b.iter_custom(|iterations| there_and_back(iterations, size, add, delete)[phase]);
            });
        }
    }
}

fn querying(criterion: &mut Criterion) {
    const TEXTS: usize = 400;
    const TEXT_BYTES: usize = 10_000;
    let cores = std::thread::available_parallelism().map_or(1, NonZeroUsize::get);
    let thread_counts =
        std::iter::successors(Some(1), |&threads| (threads < cores).then(|| cores.min(2 * threads)));
    let one_thread = Dictionary::builder().threads(NonZeroUsize::MIN);
    let mut setups = vec![("ignoring case/1 thread".to_owned(), one_thread.clone().ignore_case(true))];
    for kernel in [Kernel::Avx512, Kernel::Avx2, Kernel::Portable] {
        let Ok(builder) = Dictionary::builder().kernel(kernel) else { continue };
        setups.extend(thread_counts.clone().filter_map(NonZeroUsize::new).map(|threads| {
            (
                format!("{kernel}/{threads} thread{}", if threads.get() > 1 { "s" } else { "" }),
                builder.clone().threads(threads),
            )
        }));
    }

    let mut group = criterion.benchmark_group("query");
    group.throughput(Throughput::BytesDecimal((TEXTS * TEXT_BYTES) as u64)).sampling_mode(SamplingMode::Flat);
    for size in SIZES {
        let texts = LazyLock::new(|| common::texts(words(size), TEXTS, TEXT_BYTES));
        let peers = PEERS.map(|name| LazyLock::new(move || Peer::build(name, words(size).iter())));
        for (name, builder) in &setups {
            let checked = LazyLock::new(|| {
                let dictionary = load(builder, size);
                peers.iter().for_each(|peer| peer.assert_agrees(&dictionary, &texts[..20]));
                dictionary
            });
            group.bench_function(BenchmarkId::new(name, size), |b| {
                let dictionary = &*checked;
                b.iter(|| dictionary.find_many(MatchKind::All, &texts));
            });
        }
        for (name, peer) in PEERS.iter().zip(&peers) {
            group.bench_function(BenchmarkId::new(format!("{name}/1 thread"), size), |b| {
                let (peer, texts) = (&**peer, &*texts);
                b.iter(|| texts.iter().map(|text| peer.find(text)).collect::<Vec<_>>());
            });
        }
    }
}

fn brief() -> Criterion {
    Criterion::default()
        .sample_size(10)
        .warm_up_time(Duration::from_millis(500))
        .measurement_time(Duration::from_secs(2))
}

criterion_group! { name = benches; config = brief(); targets = loading, updating, updating_cedarwood, querying }
criterion_main!(benches);
