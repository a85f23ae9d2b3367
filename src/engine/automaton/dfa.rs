//! A small automaton with its failure links resolved, so that a step is one load.

use super::trie::{Automaton, Direction, NodeId, OutputId};
use crate::engine::text::Boundary;
use crate::engine::words::{Records, WordId};

/// A row starts with its [`DfaOutput`]. Then come the next states, first for the bytes that no word has.
const OUTPUT_CELLS: usize = 3;
const STRANGERS_COLUMN: usize = OUTPUT_CELLS;

/// Where a node's row starts.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct DfaState(u32);

impl DfaState {
    pub(crate) const ROOT: Self = Self(0);
}

/// The longest word that starts where the automaton is.
#[derive(Clone, Copy)]
pub(crate) struct DfaOutput {
    /// Zero if there is no word.
    pub(crate) len: u32,
    pub(crate) word: WordId,
    /// A state whose output is the next shorter word, or the root if there is none.
    pub(crate) shorter: DfaState,
}

/// It reads backward, and knows no word boundaries.
pub(crate) struct Dfa {
    column_of: [u16; 256],
    cells: Vec<u32>,
}

impl Dfa {
    /// The automaton of these records, unless it needs more than `most_cells`.
    pub(crate) fn build(records: Records<'_>, words: &[WordId], most_cells: usize) -> Option<Self> {
        let linked = Automaton::build(records, words, Direction::Backward, &Boundary::default());
        let labels = linked.labels();
        let mut column_of = [STRANGERS_COLUMN as u16; 256];
        let mut columns = STRANGERS_COLUMN + 1;
        for label in &labels[1..] {
            let column = &mut column_of[usize::from(label.byte())];
            if usize::from(*column) == STRANGERS_COLUMN {
                *column = columns as u16;
                columns += 1;
            }
        }
        if labels.len() * columns > most_cells {
            return None;
        }

        // A node is like the one that its failure link leads to, which comes before it, but for its
        // own word and its children.
        let mut cells = vec![0; labels.len() * columns];
        for number in 0..labels.len() {
            let (node, row) = (NodeId(number as u32), number * columns);
            let failure = linked.failure(node);
            let failure_row = failure.0 as usize * columns;
            cells.copy_within(failure_row..failure_row + columns, row);
            if linked.first_output(node) != linked.first_output(failure)
                && let Some(own) = linked.output(linked.first_output(node))
            {
                let shorter = if own.next == OutputId::NONE { DfaState::ROOT.0 } else { failure_row as u32 };
                cells[row..row + OUTPUT_CELLS].copy_from_slice(&[own.len, own.word.0, shorter]);
            }
            for child in linked.children(node) {
                let column = usize::from(column_of[usize::from(labels[child].byte())]);
                cells[row + column] = (child * columns) as u32;
            }
        }
        Some(Self { column_of, cells })
    }

    pub(crate) fn heap_bytes(&self) -> usize {
        size_of::<Self>() + size_of_val(&*self.cells)
    }

    #[inline(always)]
    pub(crate) fn advance(&self, state: DfaState, byte: u8) -> DfaState {
        DfaState(self.cells[state.0 as usize + usize::from(self.column_of[usize::from(byte)])])
    }

    #[inline(always)]
    pub(crate) fn output(&self, state: DfaState) -> DfaOutput {
        let row = state.0 as usize;
        let [len, word, shorter] = self.cells[row..row + OUTPUT_CELLS].try_into().expect("an output");
        DfaOutput { len, word: WordId(word), shorter: DfaState(shorter) }
    }
}
