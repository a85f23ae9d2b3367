//! The table path for one block of text: filter, walk, compare, order.
//!
//! Each stage runs over all of the block's survivors before the next begins, without branches that
//! depend on the data, so that their cache misses overlap.

use std::ops::Range;

use super::keep::{keep, keep_fetched};
use super::sieve::{Block, Sieve};
use crate::engine::index::{Engine, Index};
use crate::engine::table::{InitRow, Rows, State};
use crate::engine::text::{KEY_BYTES, KeyMask, Padded};
use crate::engine::words::{Records, UNIT, WordId};

/// Ordinary dictionaries need under a quarter of this for each position.
const STEPS_PER_POSITION: usize = 32;
const SPARE_STEPS: usize = 1024;
/// Comparing this many bytes counts as a step.
const BYTES_PER_STEP: usize = 16;

/// A word that may start, or after [`Walk::confirm`] does start, at an offset into the block.
#[derive(Clone, Copy, Default)]
pub(crate) struct Hit {
    pub(crate) start: u32,
    pub(crate) word: WordId,
}

#[derive(Clone, Copy, Default)]
struct Walker {
    start: u32,
    state: State,
}

/// The table would take too long over this text.
pub(crate) struct OverBudget;

/// The steps that the table may still take.
pub(crate) struct Budget {
    /// For walking, which is granted block by block because every step takes memory.
    walk: usize,
    /// For comparing long words, which is granted for the whole text, since one true match can span it.
    compare: usize,
    unlimited: bool,
}

impl Budget {
    pub(crate) fn new(engine: Engine, text_len: usize) -> Self {
        Self { walk: 0, compare: text_len + SPARE_STEPS, unlimited: engine == Engine::Table }
    }

    fn grant(&mut self, positions: usize) {
        let steps = if self.unlimited { usize::MAX } else { STEPS_PER_POSITION * positions };
        self.walk = steps.saturating_add(SPARE_STEPS);
        self.compare = self.compare.saturating_add(steps / 8);
    }
}

fn spend(account: &mut usize, steps: usize, total: &mut usize) -> Result<(), OverBudget> {
    *total += steps;
    *account = account.checked_sub(steps).ok_or(OverBudget)?;
    Ok(())
}

/// A survivor, and its column in its band's init state.
#[derive(Clone, Copy)]
struct Entry {
    start: u32,
    column: u32,
}

#[derive(Default)]
pub(crate) struct Walk {
    pub(super) sieve: Sieve,
    entries: Vec<Entry>,
    /// Each band that has entries, and where they end.
    bands: Vec<(usize, usize)>,
    walkers: Vec<Walker>,
    pub(crate) hits: Vec<Hit>,
    unsorted: Vec<Hit>,
    pub(crate) steps: usize,
}

impl Walk {
    /// Leaves in `hits` the records, live or not, that start in the block. Hits of one word are in the
    /// order of their starts, and hits at one start in the order of their lengths. Returns how many
    /// positions passed the filters.
    pub(crate) fn block(
        &mut self,
        index: &Index,
        block: Block<'_>,
        budget: &mut Budget,
    ) -> Result<usize, OverBudget> {
        let (rows, records, text) = (index.table.view(), index.words.view(), block.text);
        budget.grant(block.starts);
        self.filter(index, block);
        spend(&mut budget.walk, self.entries.len(), &mut self.steps)?;
        self.hits.clear();
        let mut first = 0;
        for at in 0..self.bands.len() {
            let (band, end) = self.bands[at];
            self.enter(index.bands[band].init.view(), first..end);
            first = end;
            while !self.walkers.is_empty() {
                spend(&mut budget.walk, self.walkers.len(), &mut self.steps)?;
                self.advance(rows, text);
            }
        }
        if let Some(known) = block.known.filter(|known| !known.seen.is_empty()) {
            keep(&mut self.hits, |hit| !known.seen.contains(hit.word));
        }
        self.confirm(records, text, budget)?;
        Ok(self.entries.len())
    }

    /// Lists every band's survivors. One band's cells arrive in the cache while the next is filtered.
    fn filter(&mut self, index: &Index, block: Block<'_>) {
        self.entries.clear();
        self.bands.clear();
        self.sieve.begin_block();
        for (number, band) in index.bands.iter().enumerate() {
            let (init, survivors) = (band.init.view(), self.sieve.survivors(index, band, block));
            if !survivors.is_empty() {
                self.entries.extend(survivors.iter().map(|&start| {
                    let column = init.column(block.text.key(usize::from(start)));
                    init.prefetch(column);
                    Entry { start: start.into(), column: column as u32 }
                }));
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
            let state = init.cell(column as usize).get();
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
        let (hits, bytes) = (&mut self.hits[..], text.with_padding());
        let fetch = |walker: &Walker| rows.prefetch(walker.state.row());
        keep_fetched(&mut self.walkers, fetch, |walker| {
            let row = rows.get(walker.state.row());
            hits[hit_count] = Hit { start: walker.start, word: row.word() };
            hit_count += usize::from(walker.state.is_final());

            let depth = row.depth();
            let at = walker.start as usize + depth.offset();
            walker.state = row.cell(depth.digit(bytes[at.min(text.len())])).get();
            hits[hit_count] = Hit { start: walker.start, word: walker.state.word() };
            hit_count += usize::from(walker.state.is_tail());
            walker.state.has_row() & (at < text.len())
        });
        self.hits.truncate(hit_count);
    }

    /// Keeps the hits whose word really is in the text.
    fn confirm(
        &mut self,
        records: Records<'_>,
        text: Padded<'_>,
        budget: &mut Budget,
    ) -> Result<(), OverBudget> {
        let (mut compared, allowed) = (0, budget.compare.saturating_mul(BYTES_PER_STEP));
        let fetch = |hit: &Hit| records.prefetch(hit.word);
        keep_fetched(&mut self.hits, fetch, |hit| {
            let (start, (len, head)) = (hit.start as usize, records.head(hit.word));
            let key = text.key(start);
            let [low, high] = KeyMask::first(len).apply([key[0] ^ head[0], key[1] ^ head[1]]);
            let fits = (low | high == 0) & (start + len <= text.len());
            if fits & (len > KEY_BYTES) && compared <= allowed {
                let shared = records.common_prefix(hit.word, text.skip(start), KEY_BYTES / UNIT);
                compared += shared;
                return shared == len;
            }
            fits
        });
        spend(&mut budget.compare, compared.div_ceil(BYTES_PER_STEP), &mut self.steps)
    }

    /// Orders the hits by start. Equal starts keep their order, which is that of their lengths.
    pub(crate) fn sort(&mut self) {
        const DIGIT_BITS: u32 = crate::engine::filter::MAX_BLOCK.ilog2().div_ceil(2);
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
            offsets.iter_mut().fold(0, |sum, count| sum + std::mem::replace(count, sum));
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
