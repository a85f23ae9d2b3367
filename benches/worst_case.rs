//! Words that overlap themselves, at two scales. Ten times the text and the words should take ten times
//! as long, where a walk from every position would take a hundred times.

use std::time::Duration;

use criterion::{BenchmarkId, Criterion, criterion_group, criterion_main};
use wordsieve::{Dictionary, MatchKind, Update};

/// The words, and what the text repeats.
fn case(name: &str, scale: usize) -> (Vec<String>, &'static str) {
    let many = |word: fn(usize) -> String| (1..=2000).map(|n| word(n * scale)).collect();
    match name {
        "almost matching" => (vec![format!("{0}b{0}", "a".repeat(500 * scale))], "a"),
        "periodic" => (vec!["ab".repeat(500 * scale), "ab".repeat(500 * scale) + "b"], "ab"),
        "prefixes" => (many(|len| "a".repeat(len)), "a"),
        _ => (many(|len| "ab".repeat(len) + "a"), "ab"),
    }
}

fn worst_cases(criterion: &mut Criterion) {
    for name in ["almost matching", "periodic", "prefixes", "suffixes"] {
        let mut group = criterion.benchmark_group(name);
        group
            .sample_size(10)
            .warm_up_time(Duration::from_millis(500))
            .measurement_time(Duration::from_secs(2));
        for scale in [1, 10] {
            let (words, unit) = case(name, scale);
            let (dictionary, text) =
                (Dictionary::from_iter(&words), unit.repeat(200_000 * scale / unit.len()));
            let present = |dictionary: &Dictionary| dictionary.find(MatchKind::Distinct, &text).len();
            let expected = dictionary.words().filter(|(word, _)| text.as_bytes().starts_with(word)).count();
            group.bench_function(BenchmarkId::new("still", scale), |b| {
                b.iter(|| assert_eq!(present(&dictionary), expected))
            });

            let (stem, mut round) = (&words[words.len() / 2], 0);
            group.bench_function(BenchmarkId::new("changing", scale), |b| {
                b.iter(|| {
                    round += 1;
                    let updates = [
                        Update::Add(format!("{stem}{round}")),
                        Update::Delete(format!("{stem}{}", round - 1)),
                    ];
                    dictionary.apply(updates).unwrap();
                    assert_eq!(present(&dictionary), expected);
                });
            });
        }
    }
}

criterion_group!(benches, worst_cases);
criterion_main!(benches);
