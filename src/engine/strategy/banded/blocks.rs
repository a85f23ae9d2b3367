//! Scans a text block by block, and turns each block's hits into matches.

use std::ops::{ControlFlow, Range};

use super::filtering::{Reported, ScanBlock};
use super::walk::Walk;
use crate::engine::memory::capacity_bytes;
use crate::engine::memory::retain;
use crate::engine::plan::tuning::FIRST_BLOCK;
use crate::engine::strategy::progress::{Next, Progress, next_block_len};
use crate::engine::strategy::query::{Found, Outcome, Query, SearchMode, Sink, keep_longest};

#[derive(Default)]
pub(in crate::engine::strategy) struct BandedScan {
    pub(super) walk: Walk,
    pub(super) found: Vec<Found>,
}

impl BandedScan {
    pub(in crate::engine::strategy) fn heap_bytes(&self) -> usize {
        size_of::<Self>() + self.walk.heap_bytes() + capacity_bytes(&self.found)
    }

    /// Starts a query for the first occurrence of each word.
    #[inline]
    pub(in crate::engine::strategy) fn begin(&mut self) {
        self.walk.filtering.begin_query();
    }

    pub(in crate::engine::strategy) fn search(
        &mut self,
        query: &Query<'_>,
        starts: Range<usize>,
        progress: &mut Progress,
        sink: &mut Sink<'_>,
    ) -> ControlFlow<(), Outcome> {
        debug_assert!(!query.index.settings.boundary.is_whole_words());
        let mut at = starts.start;
        let mut block_len = FIRST_BLOCK;
        loop {
            let len = block_len.min(starts.end - at);
            let reported = Reported { seen: &progress.seen, version: query.version };
            let reported = (query.mode == SearchMode::Distinct).then_some(reported);
            let block = ScanBlock { text: query.text.skip(at), starts: len, reported };
            let Ok(candidates) = self.walk.block(query.index, block, &mut progress.budget) else {
                // The block may be tried again, and must then find its keys new.
                self.begin();
                return ControlFlow::Continue(Outcome::OverBudget { at });
            };
            self.found.clear();
            if !self.walk.hits.is_empty() {
                self.select(query, at, progress);
            }
            let found = &self.found[..];
            match progress.finish_block(query, at..at + len, starts.end, (found, found.len()), sink)? {
                Next::Block { at: next, is_after_skip } => {
                    at = next;
                    block_len = if is_after_skip { FIRST_BLOCK } else { next_block_len(len, candidates) };
                }
                Next::Stop(outcome) => return ControlFlow::Continue(outcome),
            }
        }
    }

    /// Turns the hits of the block at `base` into the matches that the query wants.
    fn select(&mut self, query: &Query<'_>, base: usize, progress: &mut Progress) {
        let records = query.index.words.view();
        let hits = &mut self.walk.hits;
        let distinct = query.mode == SearchMode::Distinct;
        if distinct {
            let new = progress.seen.keep_new(hits, |hit| hit.word);
            hits.truncate(new);
        }
        retain(hits, |hit| {
            let Some(live) = progress.budget.live_record(records, hit.word, query.version) else {
                return false;
            };
            // A record that is newer than the query stands for an earlier one, which may be a repeat.
            let is_earlier = std::mem::replace(&mut hit.word, live) != live;
            !(is_earlier && distinct) || progress.seen.insert(live)
        });
        self.walk.sort();
        self.found.extend(self.walk.hits.iter().map(|hit| Found {
            start: base + hit.start as usize,
            len: records.len(hit.word) as u32,
            word: hit.word,
        }));
        if query.mode.is_one_for_each_start() {
            let kept = keep_longest(&mut self.found, query.mode);
            self.found.truncate(kept);
        }
    }
}
