//! Looks for cliffs: it draws a list, options and a kind of query, makes one small change, and times both.
//!
//! usage: [SEED=N] [PAIRS=N] cargo bench --bench cliffs

#[allow(dead_code, reason = "the other benchmark uses the rest")]
#[path = "real/corpus.rs"]
mod corpus;

use std::hint::black_box;
use std::io;
use std::time::{Duration, Instant};

use corpus::{Language, Log};
use fastrand::Rng;
use wordsieve::{Dictionary, Fold, MatchKind, Options};

const TEXT_BYTES: usize = 300_000;
/// The worst few of each change are shown, if they pass this ratio.
const SHOWN: usize = 3;
const NOISE: f64 = 1.3;

struct List {
    name: String,
    words: Vec<String>,
    text: String,
}

/// None of the added words is in a text, so the answer stays about the same.
#[derive(Clone, Copy, Debug)]
enum Change {
    AddTwoLetters,
    AddHash,
    AddThirtyHashes,
    AddUrl,
    AddLongWord,
    AddGreekWord,
    DeleteWord,
    AddAndDeleteLetters,
    AllowPhrase,
    Wildcards,
    Acronyms,
    FoldPunctuation,
    IgnoreCase,
}

const CHANGES: [Change; 13] = [
    Change::AddTwoLetters,
    Change::AddHash,
    Change::AddThirtyHashes,
    Change::AddUrl,
    Change::AddLongWord,
    Change::AddGreekWord,
    Change::DeleteWord,
    Change::AddAndDeleteLetters,
    Change::AllowPhrase,
    Change::Wildcards,
    Change::Acronyms,
    Change::FoldPunctuation,
    Change::IgnoreCase,
];

impl Change {
    /// `None` where the change has no meaning.
    fn options(self, before: &Options) -> Option<Options> {
        let mut after = before.clone();
        match self {
            Self::Wildcards if before.whole_words => after.wildcards = true,
            Self::Acronyms if before.ignore_case => after.acronyms = true,
            Self::IgnoreCase if !before.ignore_case => after.ignore_case = true,
            Self::FoldPunctuation => after.set("fold", Fold::Punctuation.name()).ok()?,
            Self::Wildcards | Self::Acronyms | Self::IgnoreCase => return None,
            _ => return Some(after),
        }
        Some(after)
    }

    fn apply(self, dictionary: &mut Dictionary, list: &List, rng: &mut Rng) {
        let mut hash = || format!("{:032x}", rng.u128(..));
        match self {
            Self::AddTwoLetters => dictionary.extend(["qz"]),
            Self::AddHash => dictionary.extend([hash()]),
            Self::AddThirtyHashes => dictionary.extend((0..30).map(|_| hash())),
            Self::AddUrl => dictionary.extend(["http://cdn.unheard.test/assets/none.js"]),
            Self::AddLongWord => dictionary.extend(["the long and the short of it ".repeat(40)]),
            Self::AddGreekWord => dictionary.extend(["κόσκινο"]),
            Self::DeleteWord => assert!(dictionary.delete(&list.words[0])),
            Self::AddAndDeleteLetters => {
                for letter in ["e", "1", "о"] {
                    if dictionary.add(letter) == Ok(true) {
                        dictionary.delete(letter);
                    }
                }
            }
            Self::AllowPhrase => assert_eq!(dictionary.allow("qz and qz"), Ok(true)),
            Self::Wildcards | Self::Acronyms | Self::FoldPunctuation | Self::IgnoreCase => {}
        }
    }
}

fn lists(rng: &mut Rng) -> io::Result<Vec<List>> {
    let mut lists = Vec::new();
    let mut add = |name: String, words: &[String], text: &str| {
        let end = (0..=TEXT_BYTES).rfind(|&at| text.is_char_boundary(at)).unwrap_or(0);
        lists.push(List { name, words: words.to_vec(), text: text[..end].to_owned() });
    };
    let english = Language::english(rng)?;
    let log = Log::new(&english.terms(5000, 5, rng), rng);
    for (name, words) in [("addresses", &log.addresses), ("URLs", &log.urls), ("hashes", &log.hashes)] {
        add(format!("{} {name}", words.len()), words, &log.text);
        add(format!("300 {name}"), &rng.choose_multiple(words.iter().cloned(), 300), &log.text);
    }
    for (name, language, chars) in
        [("English", english, 5), ("Russian", Language::russian()?, 5), ("Chinese", Language::chinese()?, 2)]
    {
        for count in [8, 64, 500, 2000] {
            add(format!("{count} {name} terms"), &language.terms(count, chars, rng), &language.prose);
        }
        add(format!("the {name} lexicon"), &language.lexicon, &language.prose);
    }
    Ok(lists)
}

/// Without a kind it asks `is_match`.
fn time(dictionary: &Dictionary, kind: Option<MatchKind>, texts: &[&str]) -> Duration {
    let started = Instant::now();
    for text in texts {
        match kind {
            Some(kind) => dictionary.for_each(kind, text, |found| _ = black_box(found.range())),
            None => _ = black_box(dictionary.is_match(text)),
        }
    }
    started.elapsed()
}

/// Returns the time after the change over the time before, and what was timed.
fn measure_pair(lists: &[List], rng: &mut Rng) -> Option<(f64, String)> {
    let (list, change) = (rng.choice(lists)?, rng.choice(CHANGES)?);
    let mut options = Options::default();
    (options.ignore_case, options.whole_words) = (rng.bool(), rng.bool());
    let changed_options = change.options(&options)?;
    let kind =
        rng.choice([Some(MatchKind::All), Some(MatchKind::Distinct), Some(MatchKind::Longest), None])?;
    let by_line = kind.is_none() || rng.bool();
    let texts = if by_line { list.text.lines().collect() } else { vec![&list.text[..]] };

    let [before, mut after] = [options.clone(), changed_options].map(|options| {
        let mut dictionary = Dictionary::builder().options(options).build();
        dictionary.extend(&list.words);
        dictionary
    });
    change.apply(&mut after, list, rng);
    let mut best = [Duration::MAX; 2];
    for _ in 0..9 {
        for (best, dictionary) in best.iter_mut().zip([&before, &after]) {
            *best = time(dictionary, kind, &texts).min(*best);
            // This waits for any rebuild that the queries have asked for.
            dictionary.heap_bytes();
        }
    }
    let flags = [(options.ignore_case, " -i"), (options.whole_words, " -w"), (by_line, ", by line")];
    let flags = String::from_iter(flags.iter().filter(|(is_set, _)| *is_set).map(|(_, flag)| *flag));
    let query = kind.map_or("is_match".to_owned(), |kind| format!("{kind:?}"));
    let rate = list.text.len() as f64 / 1e6 / best[1].as_secs_f64();
    Some((
        best[1].div_duration_f64(best[0]),
        format!("{change:?} | {}{flags} | {query} | {rate:.0}", list.name),
    ))
}

fn main() {
    let setting =
        |name, default| std::env::var(name).map_or(default, |value| value.parse().expect("a number"));
    let rng = &mut Rng::with_seed(setting("SEED", 1));
    let lists = match lists(rng) {
        Ok(lists) => lists,
        Err(error) => return println!("cliffs: skipped ({error}); it needs Debian's {}", corpus::PACKAGES),
    };
    let mut pairs = Vec::new();
    while (pairs.len() as u64) < setting("PAIRS", 400).max(1) {
        pairs.extend(measure_pair(&lists, rng));
    }
    pairs.sort_by(|a, b| b.0.total_cmp(&a.0));
    println!("| ratio | change | list | query | MB/s after |\n|--:|---|---|---|--:|");
    let mut changes_shown = Vec::new();
    for (ratio, what) in &pairs {
        let change = what.split(' ').next();
        if changes_shown.iter().filter(|&&shown| shown == change).count() < SHOWN && *ratio > NOISE {
            changes_shown.push(change);
            println!("| {ratio:.1} | {what} |");
        }
    }
    let over_two = pairs.iter().filter(|(ratio, _)| *ratio > 2.0).count();
    println!(
        "\n{} pairs: median {:.2}, worst {:.1}, {over_two} over 2",
        pairs.len(),
        pairs[pairs.len() / 2].0,
        pairs[0].0
    );
}
