//! Finding a word's place in the table, and putting it there.

use smallvec::SmallVec;

use super::digit::Depth;
use super::rows::{Cell, Rows};
use super::state::{RowId, State};
use crate::engine::text::Padded;
use crate::engine::words::{Records, WordId};

/// Where a key is, or belongs.
pub(crate) struct Place<'a> {
    /// The first cell on the key's path whose state does not read a digit before `fork`.
    cell: Cell<'a>,
    fork: Fork,
}

enum Fork {
    /// The cell is dead.
    Empty,
    /// The key is there, under this newest record.
    Same(WordId),
    /// The key parts from `other`, the most alike word in the table, at `depth`.
    Apart { other: WordId, depth: Depth },
}

impl Place<'_> {
    /// The key's newest record, live or not.
    #[inline]
    pub(crate) fn newest(&self) -> Option<WordId> {
        if let Fork::Same(word) = self.fork { Some(word) } else { None }
    }
}

impl<'a> Rows<'a> {
    /// Follows `key` from `cell` through the states that read a digit before `limit`. Returns the cell
    /// where that ends with its state, and the last row passed.
    #[inline]
    fn descend(self, mut cell: Cell<'a>, key: &[u8], limit: Depth) -> (Cell<'a>, State, Option<RowId>) {
        let mut passed = None;
        loop {
            let state = cell.get();
            if !state.has_row() {
                return (cell, state, passed);
            }
            let row = self.get(state.row());
            let depth = row.depth();
            if depth >= limit {
                return (cell, state, passed);
            }
            (cell, passed) = (row.cell(depth.digit(key[depth.offset()])), Some(state.row()));
        }
    }

    /// Brings the paths of several keys into the cache, all a level at a time, so that the misses overlap.
    #[inline]
    pub(crate) fn prefetch_paths<'k>(
        self,
        keys: impl Iterator<Item = (Cell<'a>, &'k [u8])>,
        records: Records<'_>,
    ) {
        let mut paths: SmallVec<[(State, &[u8]); 32]> = SmallVec::new();
        let reach = |state: State| {
            if state.has_row() {
                self.prefetch(state.row());
            } else {
                records.prefetch(state.word());
            }
            state.has_row()
        };
        paths.extend(keys.map(|(first, key)| (first.get(), key)).filter(|&(state, _)| reach(state)));
        while !paths.is_empty() {
            paths.retain(|(state, key)| {
                let row = self.get(state.row());
                *state = row.next(key);
                reach(if *state == State::DEAD { State::tail(row.word()) } else { *state })
            });
        }
    }

    /// The only word below `state` that can be `key`, if any. Adds the rows that it passes to `steps`.
    #[inline]
    pub(crate) fn propose(self, mut state: State, key: &[u8], steps: &mut usize) -> Option<WordId> {
        while state.has_row() {
            *steps += 1;
            let row = self.get(state.row());
            let depth = row.depth();
            match key.get(depth.offset()) {
                Some(&byte) => state = row.cell(depth.digit(byte)).get(),
                None => return state.is_final().then(|| row.word()),
            }
        }
        state.is_tail().then(|| state.word())
    }

    /// Looks for `key` below a cell of an init state. Readers may call this for [`Place::newest`].
    #[inline(always)]
    pub(crate) fn locate(self, first: Cell<'a>, key: Padded<'_>, records: Records<'_>) -> Place<'a> {
        let (cell, state, passed) = self.descend(first, key.bytes(), Depth::end_of(key.len()));
        let other = match (state, passed) {
            (State::DEAD, None) => return Place { cell, fork: Fork::Empty },
            (State::DEAD, Some(row)) => self.get(row).word(),
            _ if state.is_tail() => state.word(),
            _ => self.get(state.row()).word(),
        };
        let (shared, other_len) = (records.common_prefix(other, key, 0), records.len(other));
        let depth = if shared < key.len().min(other_len) {
            Depth::between(shared, key.bytes()[shared], records.byte(other, shared))
        } else if key.len() == other_len {
            return Place { cell, fork: Fork::Same(other) };
        } else {
            Depth::end_of(shared)
        };
        Place { cell: self.descend(first, key.bytes(), depth).0, fork: Fork::Apart { other, depth } }
    }

    /// Makes `word` the newest record of `key`, at the place just located. `free` is the first unused row.
    #[inline]
    pub(crate) fn insert(
        self,
        place: &Place<'a>,
        key: &[u8],
        word: WordId,
        records: Records<'_>,
        free: &mut RowId,
    ) {
        let old = place.cell.get();
        let (other, depth) = match place.fork {
            Fork::Same(_) if old.has_row() => return self.get(old.row()).set_word(word),
            Fork::Same(_) | Fork::Empty => return place.cell.set(State::tail(word)),
            Fork::Apart { other, depth } => (other, depth),
        };
        debug_assert_ne!(old, State::DEAD, "the word that is most alike lies below the cell");

        let mut state = old;
        if !old.has_row() || self.get(old.row()).depth() != depth {
            let row = self.get(*free);
            state = State::normal(*free);
            free.0 += 1;
            row.set_depth(depth);
            row.set_word(other);
            if Depth::end_of(records.len(other)) == depth {
                state = state.to_final();
            } else {
                row.cell(depth.digit(records.byte(other, depth.offset()))).set(old);
            }
        }
        let row = self.get(state.row());
        if Depth::end_of(key.len()) == depth {
            row.set_word(word);
            state = state.to_final();
        } else {
            row.cell(depth.digit(key[depth.offset()])).set(State::tail(word));
        }
        if state != old {
            place.cell.set(state);
        }
    }
}
