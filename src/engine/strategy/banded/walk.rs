//! The table path for one block of text: filter, walk, compare, order.
//!
//! Each stage runs over all of the block's candidates before the next begins, without branches that
//! depend on the data, so that their cache misses overlap.

use std::ops::Range;

use super::filtering::{Filtering, ScanBlock};
use crate::engine::index::Index;
use crate::engine::memory::capacity_bytes;
use crate::engine::memory::{retain, retain_prefetched};
use crate::engine::strategy::budget::{Budget, OverBudget};
use crate::engine::table::{Column, InitRow, Rows, State};
use crate::engine::text::{KEY_BYTES, Padded};
use crate::engine::words::{Records, UNIT, WordId};

/// A word that may start, or after [`Walk::confirm`] does start, at an offset into the block.
#[derive(Clone, Copy, Default)]
pub(super) struct Hit {
    pub(super) start: u32,
    pub(super) word: WordId,
}

#[derive(Clone, Copy, Default)]
struct Walker {
    start: u32,
    state: State,
}

/// A candidate, and its column in its band's init state.
#[derive(Clone, Copy)]
struct Entry {
    start: u32,
    column: Column,
}

#[derive(Default)]
pub(super) struct Walk {
    pub(super) filtering: Filtering,
    entries: Vec<Entry>,
    /// Each band that has entries, and where they end.
    bands: Vec<(usize, usize)>,
    walkers: Vec<Walker>,
    pub(super) hits: Vec<Hit>,
    unsorted: Vec<Hit>,
}

impl Walk {
    pub(super) fn heap_bytes(&self) -> usize {
        let hits = capacity_bytes(&self.hits) + capacity_bytes(&self.unsorted);
        self.filtering.heap_bytes() + capacity_bytes(&self.entries) + capacity_bytes(&self.walkers) + hits
    }

    /// Leaves in `hits` the records, live or not, that start in the block. Hits of one word are in the
    /// order of their starts, and hits at one start in the order of their lengths. Returns how many
    /// positions passed the filters.
    pub(super) fn block(
        &mut self,
        index: &Index,
        block: ScanBlock<'_>,
        budget: &mut Budget,
    ) -> Result<usize, OverBudget> {
        let (rows, records, text) = (index.table.view(), index.words.view(), block.text);
        budget.grant(block.starts);
        self.filter(index, block);
        budget.walked(self.entries.len());
        self.hits.clear();
        let mut first = 0;
        for at in 0..self.bands.len() {
            let (band, end) = self.bands[at];
            self.enter(index.bands[band].init.view(), first..end);
            first = end;
            while !self.walkers.is_empty() {
                budget.walked(self.walkers.len());
                budget.check()?;
                self.advance(rows, text);
            }
        }
        if let Some(reported) = block.reported.filter(|reported| !reported.seen.is_empty()) {
            retain(&mut self.hits, |hit| !reported.seen.contains(hit.word));
        }
        self.confirm(records, text, budget);
        budget.check()?;
        Ok(self.entries.len())
    }

    /// Lists every band's candidates. One band's cells arrive in the cache while the next is filtered.
    fn filter(&mut self, index: &Index, block: ScanBlock<'_>) {
        self.entries.clear();
        self.bands.clear();
        self.filtering.begin_block();
        for (number, (band, pass)) in index.bands.iter().zip(&index.passes).enumerate() {
            // The bound lets the compiler drop the hash of longer keys.
            let (init, key_bytes) = (band.init.view(), band.key_bytes.min(KEY_BYTES));
            let candidates = self.filtering.candidates(index, pass, block);
            if !candidates.is_empty() {
                self.entries.extend(candidates.iter().map(
                    #[inline(always)]
                    |&start| {
                        let column = init.column(block.text, usize::from(start), key_bytes);
                        init.prefetch(column);
                        Entry { start: start.into(), column }
                    },
                ));
                self.bands.push((number, self.entries.len()));
            }
        }
    }

    /// Takes one band's entries through its init state.
    fn enter(&mut self, init: InitRow<'_>, entries: Range<usize>) {
        let (mut hit_count, mut walker_count) = (self.hits.len(), 0);
        self.hits.resize(hit_count + entries.len(), Hit::default());
        self.walkers.resize(entries.len(), Walker::default());
        let (hits, walkers) = (&mut self.hits[..], &mut self.walkers[..]);
        for &Entry { start, column } in &self.entries[entries] {
            let state = init.cell(column).get();
            hits[hit_count] = Hit { start, word: state.word() };
            hit_count += usize::from(state.is_tail());
            walkers[walker_count] = Walker { start, state };
            walker_count += usize::from(state.has_row());
        }
        self.hits.truncate(hit_count);
        self.walkers.truncate(walker_count);
    }

    /// Moves every walker on by one state.
    fn advance(&mut self, rows: Rows<'_>, text: Padded<'_>) {
        let mut hit_count = self.hits.len();
        self.hits.resize(hit_count + 2 * self.walkers.len(), Hit::default());
        let hits = &mut self.hits[..];
        let fetch = |walker: &Walker| rows.prefetch(walker.state.row());
        retain_prefetched(&mut self.walkers, fetch, |walker| {
            let row = rows.get(walker.state.row());
            hits[hit_count] = Hit { start: walker.start, word: row.word() };
            hit_count += usize::from(walker.state.is_final());

            let depth = row.depth();
            let at = walker.start as usize + depth.offset();
            walker.state = row.cell(depth.digit(text.byte(at.min(text.len())))).get();
            hits[hit_count] = Hit { start: walker.start, word: walker.state.word() };
            hit_count += usize::from(walker.state.is_tail());
            walker.state.has_row() & (at < text.len())
        });
        self.hits.truncate(hit_count);
    }

    /// Keeps the hits whose word really is in the text.
    fn confirm(&mut self, records: Records<'_>, text: Padded<'_>, budget: &mut Budget) {
        let fetch = |hit: &Hit| records.prefetch(hit.word);
        retain_prefetched(&mut self.hits, fetch, |hit| {
            let start = hit.start as usize;
            let head = records.head(hit.word);
            let fits = head.agrees(text.key(start), head.len()) & (start + head.len() <= text.len());
            if fits & (head.len() > KEY_BYTES) && budget.check().is_ok() {
                let shared = records.common_prefix(hit.word, text.skip(start), KEY_BYTES / UNIT);
                budget.compared(shared);
                return shared == head.len();
            }
            fits
        });
    }

    /// Orders the hits by start. Equal starts keep their order, which is that of their lengths.
    pub(super) fn sort(&mut self) {
        const DIGIT_BITS: u32 = crate::engine::prefilter::MAX_BLOCK.ilog2().div_ceil(2);
        const RADIX: usize = 1 << DIGIT_BITS;
        if self.hits.len() <= 20 {
            return self.hits.sort_by_key(|hit| hit.start);
        }
        let digit = |hit: &Hit, pass: usize| (hit.start >> (DIGIT_BITS * pass as u32)) as usize % RADIX;
        let mut offsets = [[0u32; RADIX]; 2];
        for hit in &self.hits {
            offsets[0][digit(hit, 0)] += 1;
            offsets[1][digit(hit, 1)] += 1;
        }
        self.unsorted.resize(self.hits.len(), Hit::default());
        for (pass, offsets) in offsets.iter_mut().enumerate() {
            let mut before = 0;
            for count in offsets.iter_mut() {
                before += std::mem::replace(count, before);
            }
            std::mem::swap(&mut self.hits, &mut self.unsorted);
            let sorted = &mut self.hits[..];
            for hit in &self.unsorted {
                let offset = &mut offsets[digit(hit, pass)];
                sorted[*offset as usize] = *hit;
                *offset += 1;
            }
        }
    }
}
