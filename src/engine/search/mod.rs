//! Answers one query: on the table while it keeps to its budget, then on the automaton.

mod keep;
mod linked;
#[cfg(feature = "cli")]
mod pack;
mod recent;
mod seen;
mod short;
mod sieve;
#[cfg(test)]
mod tests;
mod walk;

use std::ops::{ControlFlow, Range};

#[cfg(feature = "cli")]
pub(crate) use pack::Pack;
pub(crate) use seen::Seen;
pub(crate) use walk::{Budget, Walk};

use crate::engine::filter::MAX_BLOCK;
use crate::engine::index::{Engine, Index, Snapshot, View};
use crate::engine::text::Padded;
use crate::engine::words::{Version, WordId};
use keep::keep;
use sieve::{Block, Known};

/// The first block is short, so that common words are known early and dropped from later blocks.
const FIRST_BLOCK: usize = 512;
/// Blocks grow until about this many positions pass the filter: enough to overlap cache misses, and
/// few enough for the lists and prefetched lines to stay in the cache.
const SURVIVORS_PER_BLOCK: usize = 768;

/// Which matches a query needs.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Want {
    /// Each word's first occurrence since [`Searcher::begin`].
    #[default]
    FirstOfEach,
    Every,
    /// The longest word at the first start that has one, then the same from its end on.
    Longest,
    /// The longest word at every start, although they overlap.
    LongestAtEachStart,
    /// Some match, if there is one. The sink should stop there.
    Any,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Found {
    pub(crate) start: usize,
    pub(crate) len: u32,
    /// The record that is live at the query's version.
    pub(crate) word: WordId,
}

impl Found {
    #[inline]
    pub(crate) fn end(self) -> usize {
        self.start + self.len as usize
    }
}

/// A text, and the state of the dictionary to look for in it.
#[derive(Clone, Copy)]
pub(crate) struct Query<'a> {
    pub(crate) index: &'a Index,
    pub(crate) version: Version,
    pub(crate) longest: usize,
    pub(crate) text: Padded<'a>,
    pub(crate) want: Want,
}

impl<'a> Query<'a> {
    pub(crate) fn new(snapshot: &'a Snapshot, text: Padded<'a>, want: Want) -> Self {
        Self { index: &snapshot.index, version: snapshot.version, longest: snapshot.longest, text, want }
    }
}

/// One query's working memory, which is best kept for the next.
#[derive(Default)]
pub(crate) struct Search {
    inner: Searcher,
    want: Want,
    copy: Vec<u8>,
    kept: Vec<Found>,
}

impl Search {
    /// Starts a query. Its text may then be searched in consecutive ranges.
    pub(crate) fn begin(&mut self, view: View<'_>, want: Want) {
        self.inner.begin(view.index);
        self.want = want;
    }

    /// Hands `sink` the matches that start in `starts`, in lots that are not empty, ordered by start and
    /// then by length. The ends of `text` count as the ends of the whole text. For [`Want::Longest`], a
    /// later range must not start inside the last match.
    pub(crate) fn run(
        &mut self,
        view: View<'_>,
        text: &[u8],
        starts: Range<usize>,
        sink: &mut dyn FnMut(&[Found]) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        let Self { inner, want, copy, kept } = self;
        copy.clear();
        copy.extend_from_slice(text);
        let mut resume = starts.start;
        Padded::scope(copy, |text| {
            let want = if *want == Want::Any { Want::FirstOfEach } else { *want };
            let query =
                Query { index: view.index, version: view.version, longest: view.longest(), text, want };
            inner.search(query, starts, |found| {
                kept.clear();
                for group in found.chunk_by(|a, b| a.start == b.start) {
                    let longest = group[group.len() - 1];
                    match want {
                        Want::Longest if longest.start < resume => {}
                        Want::Longest | Want::LongestAtEachStart => {
                            kept.push(longest);
                            resume = longest.end();
                        }
                        _ => kept.extend_from_slice(group),
                    }
                }
                if kept.is_empty() { ControlFlow::Continue(()) } else { sink(kept) }
            })
        })
    }
}

/// One thread's working memory.
#[derive(Default)]
pub(crate) struct Searcher {
    pub(crate) walk: Walk,
    pub(crate) seen: Seen,
    linked: linked::Linked,
    found: Vec<Found>,
}

impl Searcher {
    /// Starts a query. Its text may then be searched in consecutive ranges.
    #[inline]
    pub(crate) fn begin(&mut self, index: &Index) {
        self.seen.reset(&index.words);
        self.walk.sieve.begin_query();
        self.linked.begin();
    }

    /// Hands `sink` the matches that start in `starts`, ordered by start and then by length.
    pub(crate) fn search(
        &mut self,
        query: Query<'_>,
        starts: Range<usize>,
        mut sink: impl FnMut(&[Found]) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        let engine = query.index.settings.engine;
        let mut budget =
            Budget::new(engine, (query.text.len() - starts.start).min(starts.len() + query.longest));
        let (mut at, mut block_len) = (starts.start, FIRST_BLOCK);
        while at < starts.end && engine != Engine::Automaton {
            let len = block_len.min(starts.end - at);
            let known = (query.want == Want::FirstOfEach)
                .then_some(Known { seen: &self.seen, version: query.version });
            let block = Block { text: query.text.skip(at), starts: len, known };
            let Ok(survivors) = self.walk.block(query.index, block, &mut budget) else {
                break;
            };
            if !self.walk.hits.is_empty() {
                self.select(query, at);
                sink(&self.found)?;
            }
            at += len;
            block_len = (len * SURVIVORS_PER_BLOCK / survivors.max(1))
                .clamp(FIRST_BLOCK, MAX_BLOCK)
                .next_multiple_of(64);
        }
        if at < starts.end {
            self.linked.search(query, at..starts.end, &mut self.seen, &mut self.found, &mut sink)?;
        }
        ControlFlow::Continue(())
    }

    /// Turns the hits of the block at `base` into the matches that the query wants.
    fn select(&mut self, query: Query<'_>, base: usize) {
        let (records, boundary) = (query.index.words.view(), &query.index.settings.boundary);
        let (hits, text) = (&mut self.walk.hits, query.text.bytes());
        if boundary.is_whole_words() {
            hits.retain(|hit| {
                let start = base + hit.start as usize;
                boundary.allows_start(text, start) && boundary.allows_end(text, start + records.len(hit.word))
            });
        }
        let distinct = query.want == Want::FirstOfEach;
        if distinct {
            self.seen.keep_new(hits, |hit| hit.word);
        }
        keep(hits, |hit| {
            if hit.word < query.version.end {
                return records.is_live(hit.word, query.version);
            }
            // The record is newer than the query, which may still see an earlier one of the same word.
            let Some(earlier) = records.live_at(hit.word, query.version) else { return false };
            hit.word = earlier;
            !distinct || self.seen.insert(earlier)
        });
        self.walk.sort();
        self.found.clear();
        self.found.extend(self.walk.hits.iter().map(|hit| Found {
            start: base + hit.start as usize,
            len: records.len(hit.word) as u32,
            word: hit.word,
        }));
    }

    /// The work done so far, in units that do not depend on the machine.
    #[cfg(test)]
    pub(crate) fn steps(&self) -> usize {
        self.walk.steps + self.linked.steps
    }
}
