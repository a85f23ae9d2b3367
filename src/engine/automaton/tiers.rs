//! The automata that a generation's queries have built so far, each for some of its records.
//!
//! Records that a query needs get an automaton of their own, merged with its neighbours as in a binary
//! counter, so each is built a logarithmic number of times. A delete changes nothing here, because
//! queries check every output against their version. No query waits for another's build.

use std::sync::Arc;
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;

use parking_lot::{Mutex, RwLock};

use super::trie::{Automaton, Direction};
use crate::engine::text::Boundary;
use crate::engine::words::{Records, WordId};

/// In steps of the table.
pub(crate) const BUILD_STEPS_PER_BYTE: usize = 16;
/// The most memory that a build needs.
const MEMORY_PER_BYTE: usize = 32;
/// Node numbers must fit 32 bits.
const MAX_TIER_BYTES: usize = 1 << 30;

pub(crate) struct Tier {
    /// Ascending.
    words: Vec<WordId>,
    bytes: usize,
    pub(crate) automaton: Automaton,
}

impl Tier {
    pub(crate) fn holds(&self, word: WordId) -> bool {
        self.words.binary_search(&word).is_ok()
    }
}

/// Tiers, the oldest and largest first. No record is in two of them.
#[derive(Clone, Default)]
pub(crate) struct TierSet {
    tiers: Vec<Arc<Tier>>,
    complete_to: WordId,
}

impl TierSet {
    pub(crate) fn tiers(&self) -> &[Arc<Tier>] {
        &self.tiers
    }

    /// Every record before this one is held.
    pub(crate) fn complete_to(&self) -> WordId {
        self.complete_to
    }

    pub(crate) fn holds(&self, word: WordId) -> bool {
        word < self.complete_to || self.tiers.iter().any(|tier| tier.holds(word))
    }
}

/// Records to add to a set of tiers.
pub(crate) struct BuildRequest {
    words: Vec<WordId>,
    complete_to: WordId,
}

impl BuildRequest {
    /// For records that `tier_set` does not hold.
    pub(crate) fn of_words(words: Vec<WordId>, tier_set: &TierSet) -> Self {
        Self { words, complete_to: tier_set.complete_to }
    }

    /// For all the records before `end`.
    pub(crate) fn of_everything(records: Records<'_>, end: WordId, tier_set: &TierSet) -> Self {
        let words = records.iter(tier_set.complete_to..end).filter(|&word| !tier_set.holds(word)).collect();
        Self { words, complete_to: end }
    }

    pub(crate) fn steps(&self, records: Records<'_>) -> usize {
        self.bytes(records).saturating_mul(BUILD_STEPS_PER_BYTE)
    }

    fn bytes(&self, records: Records<'_>) -> usize {
        self.words.iter().map(|&word| records.len(word)).sum()
    }
}

pub(crate) struct Tiers {
    direction: Direction,
    boundary: Boundary,
    /// Locked only to copy or replace the pointer.
    tier_set: RwLock<Arc<TierSet>>,
    /// Held during a build. Others only try it.
    builder: Mutex<()>,
    /// The steps that queries have got beyond their budgets since the last build, because they had no automaton.
    extra_steps: AtomicUsize,
}

impl Tiers {
    pub(crate) fn new(direction: Direction, boundary: Boundary) -> Self {
        Self {
            direction,
            boundary,
            tier_set: RwLock::default(),
            builder: Mutex::default(),
            extra_steps: AtomicUsize::new(0),
        }
    }

    pub(crate) fn current(&self) -> Arc<TierSet> {
        Arc::clone(&self.tier_set.read())
    }

    pub(crate) fn extra_steps(&self) -> usize {
        self.extra_steps.load(Relaxed)
    }

    pub(crate) fn note_extra_steps(&self, steps: usize) {
        self.extra_steps.fetch_add(steps, Relaxed);
    }

    /// Tiers for every record before `end`, whatever it costs, for a text of `text_len` bytes.
    pub(crate) fn of_everything(
        &self,
        records: Records<'_>,
        end: WordId,
        text_len: usize,
        steps: &mut usize,
    ) -> Arc<TierSet> {
        let tier_set = self.current();
        if tier_set.complete_to >= end {
            return tier_set;
        }
        let request = BuildRequest::of_everything(records, end, &tier_set);
        let merges = Merges { limit: usize::MAX, free: text_len / BUILD_STEPS_PER_BYTE };
        self.build(records, &tier_set, request, merges, steps)
    }

    /// `tier_set` with `request` in it, which builds not much more than `limit` bytes beside the order. There is
    /// none if memory is short, or if another build is under way and this one `is_urgent` not.
    pub(crate) fn extend(
        &self,
        records: Records<'_>,
        tier_set: &Arc<TierSet>,
        request: BuildRequest,
        limit: usize,
        is_urgent: bool,
        steps: &mut usize,
    ) -> Option<Arc<TierSet>> {
        let builder = self.builder.try_lock();
        if builder.is_none() && !is_urgent {
            return None;
        }
        // Every tier is one more reading of the text, so many of them pay for a larger merge.
        let merges = Merges { limit: limit.saturating_mul(1 + tier_set.tiers.len()), free: 0 };
        let mergeable: usize = tier_set.tiers.iter().map(|tier| tier.bytes).sum();
        let bytes = request.bytes(records) + mergeable.min(merges.limit);
        Vec::<u8>::new().try_reserve_exact(bytes.saturating_mul(MEMORY_PER_BYTE)).ok()?;
        Some(self.build(records, tier_set, request, merges, steps))
    }

    fn build(
        &self,
        records: Records<'_>,
        old: &Arc<TierSet>,
        request: BuildRequest,
        merges: Merges,
        steps: &mut usize,
    ) -> Arc<TierSet> {
        let mut tiers = old.tiers.clone();
        let mut ordered = request.words.into_iter().peekable();
        while ordered.peek().is_some() {
            let mut words = Vec::new();
            let mut bytes = 0;
            while let Some(word) = ordered.next_if(|_| bytes < MAX_TIER_BYTES) {
                words.push(word);
                bytes += records.len(word);
            }
            while let Some(last) = tiers.pop_if(|last| merges.allow(last.bytes, bytes)) {
                words.extend(&last.words);
                bytes += last.bytes;
            }
            words.sort_unstable();
            *steps += bytes * BUILD_STEPS_PER_BYTE;
            let automaton = Automaton::build(records, &words, self.direction, &self.boundary);
            tiers.push(Arc::new(Tier { words, bytes, automaton }));
        }
        let new = Arc::new(TierSet { tiers, complete_to: request.complete_to });
        let mut current = self.tier_set.write();
        // Otherwise another build came first, and this one serves only its own query.
        if Arc::ptr_eq(&current, old) {
            *current = Arc::clone(&new);
            self.extra_steps.store(0, Relaxed);
        }
        new
    }

    pub(crate) fn heap_bytes(&self) -> usize {
        let tier_bytes = |tier: &Arc<Tier>| tier.automaton.heap_bytes() + size_of_val(&*tier.words);
        self.current().tiers.iter().map(tier_bytes).sum()
    }
}

/// Which older tiers join a new one. The sizes are bytes of words.
#[derive(Clone, Copy)]
struct Merges {
    /// None that is larger than this.
    limit: usize,
    /// Any that is smaller than this, since building it is cheaper than reading the text once more.
    free: usize,
}

impl Merges {
    fn allow(self, older: usize, newer: usize) -> bool {
        older + newer <= MAX_TIER_BYTES && older <= self.limit && older <= (2 * newer).max(self.free)
    }
}
