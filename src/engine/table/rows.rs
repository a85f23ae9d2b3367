//! The rows of the table, and their cells.

use std::sync::atomic::Ordering::{Acquire, Release};

use super::digit::{COLUMNS, Depth};
use super::state::{RowId, State};
use crate::Error;
use crate::engine::memory::{Zeroed, prefetch};
use crate::engine::sync::AtomicU32;
use crate::engine::words::WordId;

/// Two cache lines: the letter columns, the depth, the word, and padding.
const SLOTS: usize = 32;
const DEPTH: usize = COLUMNS;
const WORD: usize = COLUMNS + 1;

pub(crate) struct Table {
    rows: Zeroed<[AtomicU32; SLOTS]>,
}

impl Table {
    /// A table for up to `capacity` words, each of which needs at most one row.
    pub(crate) fn new(capacity: usize, expected_words: usize) -> Result<Self, Error> {
        Ok(Self { rows: Zeroed::reserve(capacity, expected_words / 32)? })
    }

    pub(crate) fn heap_bytes(&self, free: RowId) -> usize {
        self.rows.heap_bytes(free.0 as usize)
    }

    #[inline(always)]
    pub(crate) fn view(&self) -> Rows<'_> {
        Rows(&self.rows)
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Rows<'a>(&'a [[AtomicU32; SLOTS]]);

impl<'a> Rows<'a> {
    #[inline(always)]
    pub(crate) fn get(self, row: RowId) -> Row<'a> {
        Row(&self.0[row.0 as usize])
    }

    #[inline(always)]
    pub(crate) fn prefetch(self, row: RowId) {
        let first = row.0 as usize * SLOTS;
        prefetch(self.0.as_flattened(), first);
        prefetch(self.0.as_flattened(), first + DEPTH);
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Row<'a>(&'a [AtomicU32; SLOTS]);

impl<'a> Row<'a> {
    /// The digit that chooses this row's column.
    #[inline(always)]
    pub(crate) fn depth(self) -> Depth {
        Depth(self.0[DEPTH].load(Acquire))
    }

    /// In a final state, the word that ends there. In a normal one, some word that passes through.
    #[inline(always)]
    pub(crate) fn word(self) -> WordId {
        WordId(self.0[WORD].load(Acquire))
    }

    #[inline(always)]
    pub(crate) fn cell(self, column: usize) -> Cell<'a> {
        Cell(&self.0[column % SLOTS])
    }

    /// The state that `text` leads to from here, if a walk began at its start.
    #[inline(always)]
    pub(crate) fn next(self, text: &[u8]) -> State {
        let depth = self.depth();
        text.get(depth.offset()).map_or(State::DEAD, |&byte| self.cell(depth.digit(byte)).get())
    }

    pub(super) fn set_depth(self, depth: Depth) {
        self.0[DEPTH].store(depth.0, Release);
    }

    pub(super) fn set_word(self, word: WordId) {
        self.0[WORD].store(word.0, Release);
    }
}

/// One transition.
#[derive(Clone, Copy)]
pub(crate) struct Cell<'a>(pub(super) &'a AtomicU32);

impl Cell<'_> {
    #[inline(always)]
    pub(crate) fn get(self) -> State {
        State(self.0.load(Acquire))
    }

    #[inline]
    pub(super) fn set(self, state: State) {
        self.0.store(state.0, Release);
    }
}
