//! The table path for one block of text: filter, walk, compare, order.
//!
//! Each stage runs over all of the block's survivors before the next begins, without branches that
//! depend on the data, so that their cache misses overlap.

use super::short::{SHORT_BYTES, ShortKeys};
use super::{Seen, keep};
use crate::filter::{BUCKETS, Buckets, SHUFFLED_BYTES, Survivors, Test, filter_candidates};
use crate::index::{Band, Engine, Index};
use crate::table::{Rows, State};
use crate::text::{Boundary, KEY_BYTES, KeyMask, Padded};
use crate::words::{Records, UNIT, Version, WordId};

/// Ordinary dictionaries need under a quarter of this for each position.
const STEPS_PER_POSITION: usize = 32;
/// Probing one position by itself costs about this many probes of a whole vector.
const CANDIDATE_COST: usize = 2;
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

/// What a query no longer needs to hear about.
#[derive(Clone, Copy)]
pub(crate) struct Known<'a> {
    pub(crate) seen: &'a Seen,
    pub(crate) version: Version,
}

#[derive(Default)]
pub(crate) struct Walk {
    pub(super) short_keys: ShortKeys,
    /// What passed the gate, and the first occurrences of short keys.
    gated: Survivors,
    firsts: Survivors,
    survivors: Survivors,
    walkers: Vec<Walker>,
    pub(crate) hits: Vec<Hit>,
    unsorted: Vec<Hit>,
    columns: Vec<u32>,
    pub(crate) steps: usize,
}

impl Walk {
    /// Leaves in `hits` the records, live or not, that occur at the first `starts` positions of `text`.
    /// Hits of one word are in the order of their starts, and hits at one start in the order of their
    /// lengths. Returns how many positions passed the filters.
    pub(crate) fn block(
        &mut self,
        index: &Index,
        text: Padded<'_>,
        starts: usize,
        known: Option<Known<'_>>,
        budget: &mut Budget,
    ) -> Result<usize, OverBudget> {
        let (rows, records) = (index.table.view(), index.words.view());
        budget.grant(starts);
        self.hits.clear();
        let wants_firsts = known.is_some() && index.settings.boundary == Boundary::Anywhere;
        let known = known.filter(|known| !known.seen.is_empty());
        let (mut survivors, mut gated) = (0, None);
        for band in &index.bands {
            let Some(test) = test_for(band, records, known) else { continue };
            let plan = &band.plan;
            let mut gate_pays = || {
                let gated = gated.get_or_insert_with(|| {
                    index.gate().map_or(starts, |gate| {
                        gate.open(text, starts, &mut self.gated);
                        self.gated.positions().len()
                    })
                });
                *gated * CANDIDATE_COST * (plan.probe.stride as usize) < starts
            };
            if wants_firsts
                && plan.shortest <= SHORT_BYTES
                && plan.has_one_length
                && band.few.count() > BUCKETS
            {
                self.short_keys.firsts(plan.shortest, text, starts, &mut self.firsts);
                filter_candidates(band.hashed.view(), text, &self.firsts, &mut self.survivors);
            } else if matches!(test, Test::Hashed(_)) && gate_pays() {
                filter_candidates(band.hashed.view(), text, &self.gated, &mut self.survivors);
            } else {
                index.settings.cpu.filter(test, text, starts, &mut self.survivors);
            }
            if self.survivors.positions().is_empty() {
                continue;
            }
            survivors += self.survivors.positions().len();
            spend(&mut budget.walk, self.survivors.positions().len(), &mut self.steps)?;
            self.enter(band, text);
            while !self.walkers.is_empty() {
                spend(&mut budget.walk, self.walkers.len(), &mut self.steps)?;
                self.advance(rows, text);
            }
        }
        if let Some(known) = known {
            keep(&mut self.hits, |hit| !known.seen.contains(hit.word));
        }
        self.confirm(records, text, budget)?;
        Ok(survivors)
    }

    /// Takes every survivor through the band's init state.
    fn enter(&mut self, band: &Band, text: Padded<'_>) {
        let (init, positions) = (band.init.view(), self.survivors.positions());
        self.columns.clear();
        self.columns.extend(positions.iter().map(|&start| {
            let column = init.column(text.key(usize::from(start)));
            init.prefetch(column);
            column as u32
        }));

        let (mut hit_count, mut walker_count) = (self.hits.len(), 0);
        self.hits.resize(hit_count + positions.len(), Hit::default());
        self.walkers.resize(positions.len(), Walker::default());
        let (hits, walkers) = (&mut self.hits[..], &mut self.walkers[..]);
        for (&start, &column) in positions.iter().zip(&self.columns) {
            let (start, state) = (u32::from(start), init.cell(column as usize).get());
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
        for walker in &self.walkers {
            rows.prefetch(walker.state.row());
        }
        let mut hit_count = self.hits.len();
        self.hits.resize(hit_count + 2 * self.walkers.len(), Hit::default());
        let (hits, bytes) = (&mut self.hits[..], text.with_padding());
        keep(&mut self.walkers, |walker| {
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
        for hit in &self.hits {
            records.prefetch(hit.word);
        }
        let (mut compared, allowed) = (0, budget.compare.saturating_mul(BYTES_PER_STEP));
        keep(&mut self.hits, |hit| {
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
        const DIGIT_BITS: u32 = crate::filter::MAX_BLOCK.ilog2().div_ceil(2);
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

/// How to filter for `band`, or `None` if it has nothing left to tell this query.
#[inline]
fn test_for<'a>(band: &'a Band, records: Records<'_>, known: Option<Known<'_>>) -> Option<Test<'a>> {
    let count = band.few.count();
    if count == 0 {
        return None;
    }
    let buckets = known.map_or(Buckets::ALL, |Known { seen, version }| {
        band.few.buckets(|word| !seen.contains(word) && records.is_live(word, version))
    });
    (buckets != Buckets::NONE).then(|| match count <= band.plan.shuffle_limit {
        true => Test::Shuffled { few: &band.few, bytes: band.plan.shortest.min(SHUFFLED_BYTES), buckets },
        false => Test::Hashed(band.hashed.view()),
    })
}
