//! Sweeps a text block by block, and turns each block's hits into matches.

use std::ops::{ControlFlow, Range};

use super::filtering::{Reported, ScanBlock};
use super::walk::Walk;
use crate::engine::strategy::compact::retain;
use crate::engine::strategy::progress::{FIRST_BLOCK, Progress, next_block_len};
use crate::engine::strategy::query::{Found, Query, SearchMode, Sink, keep_longest};

#[derive(Default)]
pub(in crate::engine::strategy) struct BandedScan {
    pub(super) walk: Walk,
    pub(super) found: Vec<Found>,
}

impl BandedScan {
    /// Starts a query for the first occurrence of each word.
    #[inline]
    pub(in crate::engine::strategy) fn begin(&mut self) {
        self.walk.filtering.begin_query();
    }

    /// Returns the next start to search, which is within `starts` only if the budget ran out there or
    /// the text is crowded.
    pub(in crate::engine::strategy) fn search(
        &mut self,
        query: &Query<'_>,
        starts: Range<usize>,
        progress: &mut Progress,
        sink: &mut Sink<'_>,
    ) -> ControlFlow<(), usize> {
        debug_assert!(!query.index.settings.boundary.is_whole_words());
        let mut at = starts.start;
        let mut block_len = FIRST_BLOCK;
        while at < starts.end {
            let len = block_len.min(starts.end - at);
            let reported = Reported { seen: &progress.seen, version: query.version };
            let reported = (query.mode == SearchMode::Distinct).then_some(reported);
            let block = ScanBlock { text: query.text.skip(at), starts: len, reported };
            let Ok(candidates) = self.walk.block(query.index, block, &mut progress.budget) else {
                // The block may be tried again, and must then find its keys new.
                self.begin();
                break;
            };
            self.found.clear();
            if !self.walk.hits.is_empty() {
                self.select(query, at, progress);
            }
            at = query.deliver(&self.found, at + len, sink)?;
            progress.note_block(query, len, self.found.len());
            if progress.is_dense() {
                break;
            }
            block_len = next_block_len(len, candidates);
        }
        ControlFlow::Continue(at)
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
        let mut deleted = 0;
        retain(hits, |hit| {
            if hit.word < query.version.end {
                let is_live = records.is_live(hit.word, query.version);
                deleted += usize::from(!is_live);
                return is_live;
            }
            // The record is newer than the query, which may still see an earlier one of the same word.
            let Some(earlier) = records.live_at(hit.word, query.version) else { return false };
            hit.word = earlier;
            !distinct || progress.seen.insert(earlier)
        });
        progress.budget.deleted += deleted;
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
