//! Asks the table whether the bytes at one start and of one length are a word.

use super::block::PaddedBlock;
use crate::engine::prefilter::{LONG_LENGTH, LengthSet};
use crate::engine::strategy::budget::Budget;
use crate::engine::strategy::query::{Found, Query};
use crate::engine::strategy::scratch_vec::ScratchVec;
use crate::engine::table::{Column, InitRow, State};
use crate::engine::text::KEY_BYTES;
use crate::engine::words::{Records, UNIT, Version, WordId};

/// A query, with what every probe reads close at hand. A `start` counts from the beginning of the whole
/// text, and an `offset` from that of the block.
#[derive(Clone, Copy)]
pub(super) struct Prober<'a> {
    pub(super) query: &'a Query<'a>,
    pub(super) block: PaddedBlock<'a>,
    pub(super) records: Records<'a>,
    /// The init state of all but the long words.
    init: InitRow<'a>,
    version: Version,
    pub(super) is_whole_words: bool,
}

/// What a quick look at a record tells.
#[derive(Clone, Copy)]
pub(super) struct QuickCheck {
    /// The state's word is there and live.
    pub(super) is_match: bool,
    /// Only [`Prober::settle`] can tell.
    pub(super) is_undecided: bool,
}

impl<'a> Prober<'a> {
    #[inline(always)]
    pub(super) fn new(query: &'a Query<'a>, block: PaddedBlock<'a>) -> Self {
        Self {
            query,
            block,
            records: query.index.words.view(),
            init: query.index.bands[0].init.view(),
            version: query.version,
            is_whole_words: query.index.settings.boundary.is_whole_words(),
        }
    }

    /// It means nothing for [`LONG_LENGTH`].
    #[inline(always)]
    pub(super) fn column(&self, offset: usize, len: usize) -> Column {
        self.init.column_of(|at| self.block.unit(offset + at), len)
    }

    #[inline(always)]
    pub(super) fn prefetch(&self, column: Column) {
        self.init.prefetch(column);
    }

    /// The state that the init state leads to.
    #[inline(always)]
    pub(super) fn enter(&self, column: Column) -> State {
        self.init.cell(column).get()
    }

    /// Settles most probes, without a branch that depends on the text.
    #[inline(always)]
    pub(super) fn quick_check(&self, offset: usize, len: usize, state: State) -> QuickCheck {
        let word = std::hint::select_unpredictable(state.is_tail(), state.word(), WordId::FIRST);
        let head = self.records.head(word);
        let agrees = state.is_tail() & (head.len() == len) & head.agrees(self.block.key(offset), len);
        let is_plain = (len <= KEY_BYTES) & (word < self.version.end) & !head.is_deleted_at(self.version);
        QuickCheck {
            is_match: agrees & is_plain,
            is_undecided: agrees & !is_plain | state.has_row() | (len == LONG_LENGTH),
        }
    }

    /// The longest match that an undecided [`QuickCheck`] stands for, whatever the boundaries of a short one.
    #[cold]
    #[inline(never)]
    pub(super) fn full_check(
        self,
        start: usize,
        len: usize,
        state: State,
        budget: &mut Budget,
    ) -> Option<Found> {
        if len == LONG_LENGTH {
            return self.longest_long(start, budget);
        }
        self.examine(start, len, state, budget).map(|word| Found { start, len: len as u32, word })
    }

    /// The live word of `len` bytes at `start`, for a length below [`LONG_LENGTH`].
    #[inline(always)]
    fn examine(&self, start: usize, len: usize, state: State, budget: &mut Budget) -> Option<WordId> {
        let key = self.query.text.skip(start).take(len);
        let mut steps = 0;
        let word = self.query.index.table.view().propose(state, key.bytes(), &mut steps);
        budget.walked(steps);
        let word = word?;
        let head = self.records.head(word);
        let agrees = head.len() == len
            && head.agrees(key.key(0), len)
            && (len <= KEY_BYTES || self.records.common_prefix(word, key, KEY_BYTES / UNIT) == len);
        if agrees { budget.live_record(self.records, word, self.version) } else { None }
    }

    /// Whether the boundary rule allows a match here.
    #[inline(always)]
    pub(super) fn allows(&self, start: usize, len: usize) -> bool {
        !self.is_whole_words || {
            let boundary = &self.query.index.settings.boundary;
            boundary.allows_end(self.query.text.bytes(), start + len)
                && boundary.allows_start(self.query.text.bytes(), start)
        }
    }

    /// Appends all the matches at `start` that have one of `lengths`, the shortest first.
    #[inline(always)]
    pub(super) fn all_at(
        &self,
        start: usize,
        mut lengths: LengthSet,
        found: &mut ScratchVec<Found>,
        budget: &mut Budget,
    ) {
        while !lengths.is_empty() {
            let len = lengths.take_shortest();
            if len == LONG_LENGTH {
                self.walk_long(start, budget, &mut |long| found.push(long));
            } else if let Some(short) = self.short_at(start, len, budget) {
                found.push(short);
            }
        }
    }

    /// The longest match at `start` that has one of `lengths`.
    #[inline(always)]
    pub(super) fn longest_at(
        &self,
        start: usize,
        mut lengths: LengthSet,
        budget: &mut Budget,
    ) -> Option<Found> {
        while !lengths.is_empty() {
            let len = lengths.take_longest();
            let found = if len == LONG_LENGTH {
                self.longest_long(start, budget)
            } else {
                self.short_at(start, len, budget)
            };
            if found.is_some() {
                return found;
            }
        }
        None
    }

    #[inline(always)]
    fn short_at(&self, start: usize, len: usize, budget: &mut Budget) -> Option<Found> {
        budget.walked(1);
        let state = self.enter(self.column(start - self.block.base, len));
        if state == State::DEAD {
            return None;
        }
        let word = self.examine(start, len, state, budget)?;
        self.allows(start, len).then_some(Found { start, len: len as u32, word })
    }

    fn longest_long(self, start: usize, budget: &mut Budget) -> Option<Found> {
        let mut longest = None;
        self.walk_long(start, budget, &mut |long| longest = Some(long));
        longest
    }

    /// Calls `each` for the long words at `start`, the shortest first, unless the budget runs out.
    #[inline(never)]
    pub(super) fn walk_long(self, start: usize, budget: &mut Budget, each: &mut dyn FnMut(Found)) {
        let band = &self.query.index.bands[1];
        let rows = self.query.index.table.view();
        let rest = self.query.text.skip(start);
        let mut state = band.init.view().cell(band.column(rest)).get();
        let mut known_units = 0;
        while state != State::DEAD && budget.check().is_ok() {
            budget.walked(1);
            let mut proposed = None;
            if state.is_tail() {
                proposed = Some(state.word());
                state = State::DEAD;
            } else {
                let row = rows.get(state.row());
                if state.is_final() {
                    proposed = Some(row.word());
                }
                state = row.next(rest.bytes());
            }
            let Some(word) = proposed else { continue };
            let len = self.records.len(word);
            let shared = self.records.common_prefix(word, rest, known_units);
            budget.compared(shared.saturating_sub(known_units * UNIT));
            known_units = shared / UNIT;
            if shared < len {
                // Every word further down starts with this one.
                return;
            }
            if let Some(word) =
                budget.live_record(self.records, word, self.version).filter(|_| self.allows(start, len))
            {
                each(Found { start, len: len as u32, word });
            }
        }
    }
}
