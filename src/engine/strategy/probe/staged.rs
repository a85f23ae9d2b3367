//! Probes every length of many starts. Each stage runs over all of them before the next begins, without
//! branches that depend on the text, so that their cache misses overlap.

use super::prober::Prober;
use crate::engine::prefilter::{LONG_LENGTH, Start};
use crate::engine::strategy::budget::Budget;
use crate::engine::strategy::query::Found;
use crate::engine::strategy::scratch_vec::ScratchVec;
use crate::engine::table::{Column, State};

#[derive(Clone, Copy, Default)]
struct StagedProbe {
    /// From the block's base.
    offset: u16,
    len: u16,
    state: State,
}

#[derive(Default)]
pub(super) struct Stages {
    probes: ScratchVec<StagedProbe>,
    columns: ScratchVec<Column>,
}

impl Stages {
    pub(super) fn heap_bytes(&self) -> usize {
        self.probes.heap_bytes() + self.columns.heap_bytes()
    }

    /// Leaves in `found` all the matches at `starts`, unless the budget runs out.
    #[inline(always)]
    pub(super) fn probe_all(
        &mut self,
        prober: &Prober<'_>,
        starts: &[Start],
        found: &mut ScratchVec<Found>,
        budget: &mut Budget,
    ) {
        let total: usize = starts.iter().map(|start| start.lengths.count()).sum();
        budget.walked(total);
        if budget.check().is_err() {
            return;
        }
        // A boundary on each side mostly leaves one length.
        if prober.is_whole_words {
            self.expand::<1>(starts, total);
        } else {
            self.expand::<3>(starts, total);
        }
        self.locate(prober);
        self.enter(prober);
        self.confirm(prober, found, budget);
    }

    /// Writes `UNROLLED` probes for every start, which is cheaper than a mispredicted loop exit.
    #[inline(always)]
    fn expand<const UNROLLED: usize>(&mut self, starts: &[Start], total: usize) {
        let slots = self.probes.room(total + UNROLLED);
        let mut count = 0;
        for &Start { offset, mut lengths, .. } in starts {
            let mut next = count;
            count += lengths.count();
            loop {
                for slot in &mut slots[next..next + UNROLLED] {
                    slot.offset = offset as u16;
                    slot.len = lengths.take_shortest() as u16;
                }
                if lengths.is_empty() {
                    break;
                }
                next += UNROLLED;
            }
        }
        self.probes.set_len(count);
    }

    /// Asks for each probe's bucket.
    #[inline(always)]
    fn locate(&mut self, prober: &Prober<'_>) {
        let probes = self.probes.items();
        for (column, probe) in self.columns.room(probes.len()).iter_mut().zip(&*probes) {
            *column = prober.column(usize::from(probe.offset), usize::from(probe.len));
            prober.prefetch(*column);
        }
        self.columns.set_len(probes.len());
    }

    /// Takes the probes through the init state, and keeps those that lead somewhere.
    #[inline(always)]
    fn enter(&mut self, prober: &Prober<'_>) {
        let probes = self.probes.items();
        let columns = &self.columns.items()[..probes.len()];
        let mut kept = 0;
        for at in 0..probes.len() {
            let StagedProbe { offset, len, .. } = probes[at];
            let state = prober.enter(columns[at]);
            prober.records.prefetch_header(state.word());
            probes[kept] = StagedProbe { offset, len, state };
            kept += usize::from((state != State::DEAD) | (usize::from(len) == LONG_LENGTH));
        }
        self.probes.set_len(kept);
    }

    /// Compares the proposed words with the text.
    #[inline(always)]
    fn confirm(&mut self, prober: &Prober<'_>, found: &mut ScratchVec<Found>, budget: &mut Budget) {
        let probes = self.probes.items();
        let mut slots = found.room(probes.len() + 1);
        let mut count = 0;
        for &StagedProbe { offset, len, state } in &*probes {
            let (offset, len) = (usize::from(offset), usize::from(len));
            let start = prober.block.base + offset;
            let quick_check = prober.quick_check(offset, len, state);
            let (mut word, mut is_match) = (state.word(), quick_check.is_match);
            if quick_check.is_undecided {
                if len == LONG_LENGTH {
                    found.set_len(count);
                    prober.walk_long(start, budget, &mut |long| found.push(long));
                    count = found.len();
                    slots = found.room(count + probes.len() + 1);
                    continue;
                }
                if let Some(settled) = prober.full_check(start, len, state, budget) {
                    (word, is_match) = (settled.word, true);
                }
            }
            slots[count] = Found { start, len: len as u32, word };
            count += usize::from(is_match & prober.allows(start, len));
        }
        found.set_len(count);
    }
}
