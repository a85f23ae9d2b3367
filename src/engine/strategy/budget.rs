//! Counts a query's work on the table, and says when that is no longer linear.

use crate::engine::plan::Engine;
use crate::engine::plan::tuning::{
    BYTES_PER_STEP, COMPARE_STEPS_PER_POSITION, SPARE_STEPS, WALK_STEPS_PER_POSITION,
};
use crate::engine::words::{Records, Version, WordId};

const UNLIMITED: i64 = i64::MAX / 2;

/// The table would take too long over this block.
pub(super) struct OverBudget;

#[derive(Default)]
pub(super) struct Budget {
    /// Steps left for walking, which are granted block by block because every step takes memory.
    walk: i64,
    /// Steps left for comparing long words, which are saved up, since one true match can span the text.
    compare: i64,
    /// Steps left for either, beyond what is linear.
    extra: i64,
    /// All the work so far, in units that do not depend on the machine.
    pub(super) steps: usize,
    /// They are time lost to the generation's history, which pays for the next one.
    deleted_matches: usize,
}

impl Budget {
    #[inline]
    pub(super) fn begin(&mut self, engine: Engine, text_len: usize) {
        self.walk = 0;
        self.compare = text_len as i64 + SPARE_STEPS;
        self.extra = if engine == Engine::Table { UNLIMITED } else { 0 };
    }

    /// Starts a block.
    #[inline]
    pub(super) fn grant(&mut self, positions: usize) {
        self.extra = self.balance();
        self.walk = WALK_STEPS_PER_POSITION * positions as i64 + SPARE_STEPS;
        self.compare = self.compare.max(0) + COMPARE_STEPS_PER_POSITION * positions as i64;
    }

    /// Forgives what is overdrawn, and allows `steps` more.
    pub(super) fn raise(&mut self, steps: usize) {
        self.walk = 0;
        self.compare = self.compare.max(0);
        self.extra = i64::try_from(steps).unwrap_or(UNLIMITED).min(UNLIMITED);
    }

    #[inline(always)]
    pub(super) fn walked(&mut self, steps: usize) {
        self.walk -= steps as i64;
        self.steps = self.steps.wrapping_add(steps);
    }

    #[inline(always)]
    pub(super) fn compared(&mut self, bytes: usize) {
        let steps = bytes.div_ceil(BYTES_PER_STEP);
        self.compare -= steps as i64;
        self.steps = self.steps.wrapping_add(steps);
    }

    /// For a word that is in the text, by its `newest` record: the one that is live at `version`, if any.
    #[inline(always)]
    pub(super) fn live_record(
        &mut self,
        records: Records<'_>,
        newest: WordId,
        version: Version,
    ) -> Option<WordId> {
        let live = records.live_at(newest, version);
        self.note_deleted_matches(usize::from(live.is_none() && newest < version.end));
        live
    }

    #[inline(always)]
    pub(super) fn note_deleted_matches(&mut self, matches: usize) {
        self.deleted_matches += matches;
    }

    #[inline(always)]
    pub(super) fn take_deleted_matches(&mut self) -> usize {
        std::mem::take(&mut self.deleted_matches)
    }

    #[inline(always)]
    pub(super) fn check(&self) -> Result<(), OverBudget> {
        if self.balance() < 0 { Err(OverBudget) } else { Ok(()) }
    }

    #[inline(always)]
    fn balance(&self) -> i64 {
        self.extra + self.walk.min(0) + self.compare.min(0)
    }
}
