//! Keeps the automaton current: a few automata of geometric sizes, each over a range of records.
//!
//! New records get a small automaton of their own, merged with its neighbours as in a binary counter,
//! so each word is built in a logarithmic number of times. A delete changes nothing here, because
//! queries check every output against their version.

use std::ops::Range;
use std::sync::Arc;

use parking_lot::{Mutex, RwLock};
use smallvec::SmallVec;

use super::{Automaton, Direction};
use crate::engine::text::Boundary;
use crate::engine::words::{Records, UNIT, WordId};

/// 2 GiB of words, so that node numbers fit 32 bits.
const MAX_TIER_UNITS: usize = 1 << 28;
/// Building costs about this many times as much as reading a byte of text.
const BUILD_COST: usize = 4;

pub(crate) struct Tier {
    pub(crate) records: Range<WordId>,
    pub(crate) automaton: Automaton,
}

type TierList = SmallVec<[Arc<Tier>; 4]>;

pub(crate) struct Tiers {
    direction: Direction,
    boundary: Boundary,
    /// Oldest and largest first. Empty until a query needs them.
    tiers: RwLock<TierList>,
    /// Held while building, so that queries which the present tiers serve do not wait.
    builder: Mutex<()>,
}

impl Tiers {
    pub(crate) fn new(direction: Direction, boundary: Boundary) -> Self {
        Self { direction, boundary, tiers: RwLock::default(), builder: Mutex::default() }
    }

    /// Tiers that hold every record before `end`, for a query of `text_len` bytes. Adds the bytes that
    /// it had to build to `steps`.
    pub(crate) fn covering(
        &self,
        records: Records<'_>,
        end: WordId,
        text_len: usize,
        steps: &mut usize,
    ) -> TierList {
        let covered = |tiers: &TierList| tiers.last().map_or(WordId::FIRST, |tier| tier.records.end);
        let mut tiers = self.tiers.read().clone();
        if covered(&tiers) < end {
            let _builder = self.builder.lock();
            tiers = self.tiers.read().clone();
            while covered(&tiers) < end {
                let mut range = covered(&tiers)..end;
                let too_far = |word: &WordId| word.index() - range.start.index() > MAX_TIER_UNITS;
                range.end = records.iter(range.clone()).find(too_far).unwrap_or(end);
                while let Some(last) = tiers.pop() {
                    if !should_merge(units(&last.records), units(&range), text_len) {
                        tiers.push(last);
                        break;
                    }
                    range.start = last.records.start;
                }
                *steps += units(&range) * UNIT;
                let automaton = Automaton::build(records, range.clone(), self.direction, &self.boundary);
                tiers.push(Arc::new(Tier { records: range, automaton }));
            }
            self.tiers.write().clone_from(&tiers);
        }
        tiers.retain(|tier| tier.records.start < end);
        tiers
    }

    pub(crate) fn heap_bytes(&self) -> usize {
        self.tiers.read().iter().map(|tier| tier.automaton.heap_bytes()).sum()
    }
}

fn units(range: &Range<WordId>) -> usize {
    range.end.index() - range.start.index()
}

/// An older tier joins the new one if they are of a size, or if that is cheaper than reading the text
/// once more for it.
fn should_merge(older: usize, newer: usize, text_len: usize) -> bool {
    older + newer <= MAX_TIER_UNITS && older <= (2 * newer).max(text_len / (UNIT * BUILD_COST))
}
