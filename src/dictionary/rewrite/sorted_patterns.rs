//! A list's patterns in sorted order, to ask whether any starts with some bytes. The engine's table cannot
//! say that, since it hashes whole words.
//!
//! It is built for the first stream that is rewritten. Later ones add only what is new: as in a
//! log-structured merge tree, that becomes a sorted run, and runs of similar size are merged. Deleted
//! patterns stay until the engine's next generation, and are passed over.

use std::cmp::Ordering;
use std::sync::Arc;

use arc_swap::ArcSwapOption;

use crate::dictionary::list::ListView;
use crate::dictionary::variant::Group;
use crate::engine::{Bookmark, Records, View, WordId};

/// Only so many bytes of a pattern are compared, which bounds the cost of one question.
pub(super) const COMPARED_BYTES: usize = 256;
/// After so many patterns that start with the bytes but do not count, the answer is yes.
const MOST_PASSED_OVER: usize = 256;
const HEAD_BYTES: usize = size_of::<u64>();

#[derive(Clone, Copy)]
struct Entry {
    group: Group,
    /// The pattern's first bytes, which settle most comparisons.
    head: u64,
    pattern: WordId,
}

pub(super) struct SortedPatterns {
    /// Each is sorted by group and then by bytes, and is over twice as long as the next.
    runs: Vec<Arc<[Entry]>>,
    has_group: [bool; Group::ALL.len()],
    /// The first record that the runs do not know.
    next: Bookmark,
}

/// The sorted patterns that were used last.
#[derive(Default)]
pub(in crate::dictionary) struct PatternCache(ArcSwapOption<SortedPatterns>);

impl PatternCache {
    /// Sorted patterns that hold all of `list`. No caller waits for another; two may do the same work.
    pub(super) fn get(&self, list: ListView<'_>) -> Arc<SortedPatterns> {
        let view = list.searched();
        let known = self.0.load_full().filter(|known| view.place_of(&known.next) != WordId::FIRST);
        let first = known.as_ref().map_or(WordId::FIRST, |known| view.place_of(&known.next));
        if let Some(known) = known.as_ref().filter(|_| view.records_from(first).next().is_none()) {
            return Arc::clone(known);
        }
        let extended = Arc::new(SortedPatterns::extended(known.as_deref(), list, first));
        self.0.store(Some(Arc::clone(&extended)));
        extended
    }

    pub(in crate::dictionary) fn heap_bytes(&self) -> usize {
        self.0.load().as_ref().map_or(0, |sorted| sorted.runs.iter().map(|run| size_of_val(&**run)).sum())
    }
}

impl SortedPatterns {
    /// `known`, with the records from `first` on.
    fn extended(known: Option<&Self>, list: ListView<'_>, first: WordId) -> Self {
        let (view, records) = (list.searched(), list.searched().records());
        let (mut runs, mut has_group) =
            known.map(|known| (known.runs.clone(), known.has_group)).unwrap_or_default();
        let (mut run, mut next) = (Vec::new(), first);
        for pattern in view.records_from(first) {
            let (head, variants) = (head_of(bytes_of(records, pattern, 0)), list.variants_of(pattern));
            for group in Group::ALL.into_iter().filter(|group| variants.intersects(group.variants())) {
                run.push(Entry { group, head, pattern });
                has_group[group.index()] = true;
            }
            next = records.next(pattern);
        }
        while let Some(last) = runs.pop_if(|last| last.len() <= 2 * run.len()) {
            run.extend_from_slice(&last);
        }
        run.sort_by(|a, b| {
            let by_bytes = || compare_tails(records, a.pattern, b.pattern);
            (a.group, a.head).cmp(&(b.group, b.head)).then_with(by_bytes)
        });
        runs.push(run.into());
        Self { runs, has_group, next: view.bookmark(next) }
    }

    pub(super) fn has_group(&self, group: Group) -> bool {
        self.has_group[group.index()]
    }

    /// Whether a present pattern of `group` starts with `prefix` and `counts`. It may err toward yes.
    pub(super) fn any_starts_with(
        &self,
        view: View<'_>,
        group: Group,
        prefix: &[u8],
        counts: impl Fn(WordId) -> bool,
    ) -> bool {
        for run in &self.runs {
            for (passed_over, pattern) in starting_with(run, view.records(), group, prefix).enumerate() {
                if passed_over == MOST_PASSED_OVER || (view.is_live(pattern) && counts(pattern)) {
                    return true;
                }
            }
        }
        false
    }
}

/// The patterns of `group` whose compared bytes start with those of `prefix`.
fn starting_with(
    run: &[Entry],
    records: Records<'_>,
    group: Group,
    prefix: &[u8],
) -> impl Iterator<Item = WordId> {
    let prefix = &prefix[..prefix.len().min(COMPARED_BYTES)];
    let head = head_of(prefix.iter().copied());
    let compare = move |entry: &Entry| {
        bytes_of(records, entry.pattern, 0).take(prefix.len()).cmp(prefix.iter().copied())
    };
    let first = run.partition_point(|entry| {
        (entry.group, entry.head).cmp(&(group, head)).then_with(|| compare(entry)).is_lt()
    });
    run[first..]
        .iter()
        .take_while(move |entry| entry.group == group && compare(entry).is_eq())
        .map(|entry| entry.pattern)
}

/// The compared bytes of `pattern`, from `first` on.
fn bytes_of(records: Records<'_>, pattern: WordId, first: usize) -> impl Iterator<Item = u8> {
    (first..records.len(pattern).min(COMPARED_BYTES)).map(move |at| records.byte(pattern, at))
}

/// Orders two patterns that have the same head.
fn compare_tails(records: Records<'_>, a: WordId, b: WordId) -> Ordering {
    let by_tails = bytes_of(records, a, HEAD_BYTES).cmp(bytes_of(records, b, HEAD_BYTES));
    by_tails.then_with(|| records.len(a).cmp(&records.len(b)))
}

/// The first bytes as a number that sorts as they do.
fn head_of(bytes: impl Iterator<Item = u8>) -> u64 {
    let mut head = [0; HEAD_BYTES];
    for (place, byte) in head.iter_mut().zip(bytes) {
        *place = byte;
    }
    u64::from_be_bytes(head)
}
