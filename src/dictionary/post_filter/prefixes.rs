//! The words at a start, from the longest pattern there, for texts where most of them are dropped.
//!
//! The patterns that match where a longest one does are prefixes of it, and the same wherever it occurs. So
//! the engine lists them once, and later starts visit only those that can match there.

use std::collections::HashMap;
use std::ops::{ControlFlow, Range};

use super::PieceSearch;
use super::answer::{Answer, WordHashing, wants_longest};
use super::conditions::Conditions;
use crate::dictionary::edges::Edges;
use crate::dictionary::variant::{Group, Variant, Variants};
use crate::engine::{Boundary, Found, SearchMode, Searcher, WordId};

/// A word whose pattern is a prefix of another, or that one itself.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Prefix {
    len: u32,
    variant: Variant,
    word: WordId,
}

/// The prefixes of one pattern, in order, for each group of variants.
type Groups = [Vec<Prefix>; Group::ALL.len()];

#[derive(Default)]
pub(super) struct Prefixes {
    search: Searcher,
    /// By the pattern, and by whether the words that end at no boundary inside it are left out.
    known: HashMap<(WordId, bool), Groups, WordHashing>,
    known_bytes: usize,
    matching: Vec<Prefix>,
}

impl Prefixes {
    /// Offers the matches at the start of `longest` that have more than `excused` bytes. Returns how many
    /// words it visited in vain.
    pub(super) fn offer(
        &mut self,
        task: &PieceSearch<'_>,
        conditions: &mut Conditions,
        longest: Found,
        excused: usize,
        answer: &mut Answer,
    ) -> usize {
        let Self { search, known, known_bytes, matching } = self;
        let (start, haystack) = (longest.start, &task.haystack);
        let edges = task.rules.edges.as_ref().filter(|_| task.rules.checks_edges);
        let is_at_boundary = edges.is_none_or(|edges| {
            edges.allows_start(haystack.piece, haystack.in_piece(start..start + 1).start)
        });
        if !is_at_boundary && !task.rules.variants.has_wildcards() {
            return 1;
        }
        let pruning = edges.filter(|_| haystack.shows_boundaries());
        let groups = known.entry((longest.word, pruning.is_some())).or_insert_with(|| {
            let groups = list_prefixes(search, task, conditions, longest, pruning);
            *known_bytes += groups.iter().map(|group| group.capacity() * size_of::<Prefix>()).sum::<usize>();
            groups
        });

        let mut visited = 0;
        matching.clear();
        for (group, prefixes) in Group::ALL.into_iter().zip(groups) {
            if prefixes.is_empty() || (group.has_bounded_start() && !is_at_boundary) {
                continue;
            }
            let first = prefixes.partition_point(|prefix| prefix.len as usize <= excused);
            let mut end = prefixes.len();
            if group.is_of_acronyms() {
                end =
                    prefixes.partition_point(|prefix| !conditions.case.has_small(haystack, prefix.at(start)));
            }
            let range = first..end.max(first);
            let mut matches = |prefix: &Prefix| {
                visited += 1;
                conditions.met(task, prefix.at(start), Variants::of(prefix.variant)) != Variants::NONE
            };
            if wants_longest(task.mode) {
                matching.extend(prefixes[range].iter().copied().rfind(matches));
            } else if task.mode == SearchMode::Distinct {
                // A word that has matched is never visited again.
                matching.extend(prefixes.extract_if(range, |prefix| matches(prefix)));
            } else {
                matching.extend(prefixes[range].iter().copied().filter(matches));
            }
        }

        matching.sort_unstable();
        for prefix in matching {
            visited -=
                usize::from(answer.offer(task.mode, Found { start, len: prefix.len, word: prefix.word }));
        }
        visited
    }

    pub(super) fn heap_bytes(&self) -> usize {
        self.search.heap_bytes()
            + self.known.capacity() * size_of::<Groups>()
            + self.known_bytes
            + self.matching.capacity() * size_of::<Prefix>()
    }
}

impl Prefix {
    fn at(&self, start: usize) -> Range<usize> {
        start..start + self.len as usize
    }
}

/// With `pruning`, it leaves out the words that need a boundary at their end, and have none inside `longest`.
fn list_prefixes(
    search: &mut Searcher,
    task: &PieceSearch<'_>,
    conditions: &mut Conditions,
    longest: Found,
    pruning: Option<&Edges>,
) -> Groups {
    let (view, text) = (task.list.searched(), task.haystack.text.bytes());
    let first = longest.start.saturating_sub(Boundary::CONTEXT);
    let around = &text[first..text.len().min(longest.end() + Boundary::CONTEXT)];
    let start = longest.start - first;
    // The text around `longest` has no say on an end in this range.
    let inner_lengths = Boundary::CONTEXT..(longest.len as usize).saturating_sub(Edges::CONTEXT);

    let mut groups = Groups::default();
    search.begin(view, SearchMode::All);
    let _never_stopped = search.run(view, around, start..start + 1, &mut |batch| {
        // The end of the slice can make a longer word look whole.
        for &found in batch.iter().filter(|found| found.len <= longest.len) {
            let found = Found { start: longest.start, ..found };
            let mut variants = task.list.variants_of(found.word);
            if inner_lengths.contains(&(found.len as usize))
                && pruning.is_some_and(|edges| !edges.allows_end(task.haystack.piece, found.end()))
            {
                variants = variants.without(Variants::BOUNDED_END);
            }
            for variant in variants.iter() {
                if let Some(word) = conditions.entry(task, found, variant) {
                    groups[variant.group().index()].push(Prefix { len: found.len, variant, word });
                }
            }
        }
        ControlFlow::Continue(())
    });
    groups
}
