//! Probes every length of many starts. Each stage runs over all of them before the next begins, without
//! branches that depend on the text, so that their cache misses overlap.

use super::probe::Prober;
use super::shelf::Shelf;
use super::starts::Start;
use crate::engine::filter::LONG_LENGTH;
use crate::engine::search::meter::{Meter, OverBudget};
use crate::engine::search::query::Found;
use crate::engine::table::State;

/// Writing this many probes for every start is cheaper than a mispredicted loop exit.
const UNROLLED: usize = 3;

#[derive(Clone, Copy, Default)]
struct Probe {
    /// From the block's base.
    offset: u16,
    len: u16,
    state: State,
}

#[derive(Default)]
pub(super) struct Stages {
    probes: Shelf<Probe>,
}

impl Stages {
    /// Leaves in `found` all the matches at `starts`, which lie in the block at `base`.
    #[inline(always)]
    pub(super) fn probe_all(
        &mut self,
        prober: &Prober<'_>,
        base: usize,
        starts: &[Start],
        found: &mut Shelf<Found>,
        meter: &mut Meter,
    ) -> Result<(), OverBudget> {
        let total: usize = starts.iter().map(|start| start.lengths.count()).sum();
        meter.walked(total);
        meter.check()?;
        self.expand(base, starts, total);
        self.enter(prober, base);
        self.confirm(prober, base, found, meter);
        Ok(())
    }

    #[inline(always)]
    fn expand(&mut self, base: usize, starts: &[Start], total: usize) {
        let slots = self.probes.room(total + UNROLLED);
        let mut count = 0;
        for &Start { at, mut lengths } in starts {
            let mut next = count;
            count += lengths.count();
            loop {
                for slot in &mut slots[next..next + UNROLLED] {
                    slot.offset = (at - base) as u16;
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

    /// Takes the probes through the init state, and keeps those that lead somewhere.
    #[inline(always)]
    fn enter(&mut self, prober: &Prober<'_>, base: usize) {
        let probes = self.probes.items();
        let mut kept = 0;
        for at in 0..probes.len() {
            let Probe { offset, len, .. } = probes[at];
            let state = prober.enter(base + usize::from(offset), usize::from(len));
            prober.records.prefetch(state.word());
            probes[kept] = Probe { offset, len, state };
            kept += usize::from((state != State::DEAD) | (usize::from(len) == LONG_LENGTH));
        }
        self.probes.set_len(kept);
    }

    /// Compares the proposed words with the text.
    #[inline(always)]
    fn confirm(&mut self, prober: &Prober<'_>, base: usize, found: &mut Shelf<Found>, meter: &mut Meter) {
        let probes = self.probes.items();
        let mut slots = found.room(probes.len() + 1);
        let mut count = 0;
        for &Probe { offset, len, state } in &*probes {
            let (start, len) = (base + usize::from(offset), usize::from(len));
            let glance = prober.glance(start, len, state);
            let (mut word, mut is_match) = (state.word(), glance.is_match);
            if glance.is_open {
                if len == LONG_LENGTH {
                    found.set_len(count);
                    prober.walk_long(start, meter, &mut |long| found.push(long));
                    count = found.len();
                    slots = found.room(count + probes.len() + 1);
                    continue;
                }
                if let Some(live) = prober.examine(start, len, state, meter) {
                    (word, is_match) = (live, true);
                }
            }
            slots[count] = Found { start, len: len as u32, word };
            count += usize::from(is_match & prober.allows(start, len));
        }
        found.set_len(count);
    }
}
