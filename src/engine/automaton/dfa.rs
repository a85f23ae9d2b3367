//! A DFA of the reversed words: the automaton with its failure links resolved, so that a step is one load.
//!
//! Reading backward, its state at a position knows all the words that start there. They are a flat list, so no
//! output link is followed.

use super::trie::{Automaton, Direction, NodeId};
use crate::engine::text::Boundary;
use crate::engine::words::{Records, WordId};

/// A row starts with its [`OutputList`]. Then come the next states, first for the bytes that no word has.
const UNUSED_BYTES_COLUMN: usize = 1;

/// Where a node's row starts.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct DfaState(u32);

impl DfaState {
    pub(crate) const ROOT: Self = Self(0);
}

#[derive(Clone, Copy, Default)]
pub(crate) struct DfaOutput {
    pub(crate) len: u32,
    pub(crate) word: WordId,
}

/// The words that start at one position: where they begin in [`Dfa::outputs`], and in the low byte their number.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct OutputList(u32);

impl OutputList {
    #[inline(always)]
    pub(crate) fn first(self) -> usize {
        (self.0 >> 8) as usize
    }

    #[inline(always)]
    pub(crate) fn len(self) -> usize {
        usize::from(self.0 as u8)
    }
}

/// It knows no word boundaries.
pub(crate) struct Dfa {
    column_of: [u16; 256],
    /// A power of two of them, so that a mask takes the place of a bounds check.
    cells: Vec<u32>,
    /// A list for each word: its prefixes that are words, shortest first, and itself. Any list can be read
    /// [`Self::SPARE_OUTPUTS`] past its start, and one before its end.
    pub(crate) outputs: Vec<DfaOutput>,
    pub(crate) longest_list: usize,
}

impl Dfa {
    pub(crate) const SPARE_OUTPUTS: usize = 4;

    /// The automaton of these records, unless it needs more than `most_cells` or a word has 256 prefixes.
    pub(crate) fn build(records: Records<'_>, words: &[WordId], most_cells: usize) -> Option<Self> {
        let linked = Automaton::build(records, words, Direction::Backward, &Boundary::default());
        let labels = linked.labels();
        let mut column_of = [UNUSED_BYTES_COLUMN as u16; 256];
        let mut columns = UNUSED_BYTES_COLUMN + 1;
        for label in &labels[1..] {
            let column = &mut column_of[usize::from(label.byte())];
            if usize::from(*column) == UNUSED_BYTES_COLUMN {
                *column = columns as u16;
                columns += 1;
            }
        }
        if labels.len() * columns > most_cells {
            return None;
        }

        // A node is like the one that its failure link leads to, which comes before it, but for its
        // own word and its children.
        let mut cells = vec![0; (labels.len() * columns).next_power_of_two()];
        let mut outputs = vec![DfaOutput::default()];
        let mut longest_list = 0;
        cells[0] = 1 << 8;
        for number in 0..labels.len() {
            let (node, row) = (NodeId(number as u32), number * columns);
            let failure = linked.failure(node);
            let failure_row = failure.0 as usize * columns;
            cells.copy_within(failure_row..failure_row + columns, row);
            if linked.first_output(node) != linked.first_output(failure)
                && let Some(own) = linked.output(linked.first_output(node))
            {
                let shorter = OutputList(cells[row]);
                let len = u8::try_from(shorter.len() + 1).ok()?;
                cells[row] = u32::try_from(outputs.len() << 8).ok()? | u32::from(len);
                outputs.extend_from_within(shorter.first()..shorter.first() + shorter.len());
                outputs.push(DfaOutput { len: own.len, word: own.word });
                longest_list = longest_list.max(usize::from(len));
            }
            for child in linked.children(node) {
                let column = usize::from(column_of[usize::from(labels[child].byte())]);
                cells[row + column] = (child * columns) as u32;
            }
        }
        outputs.extend([DfaOutput::default(); Self::SPARE_OUTPUTS]);
        Some(Self { column_of, cells, outputs, longest_list })
    }

    pub(crate) fn heap_bytes(&self) -> usize {
        size_of::<Self>() + size_of_val(&*self.cells) + size_of_val(&*self.outputs)
    }

    #[inline(always)]
    pub(crate) fn advance(&self, state: DfaState, byte: u8) -> DfaState {
        DfaState(self.cell(state.0 as usize + usize::from(self.column_of[usize::from(byte)])))
    }

    #[inline(always)]
    pub(crate) fn output_list(&self, state: DfaState) -> OutputList {
        OutputList(self.cell(state.0 as usize))
    }

    #[inline(always)]
    fn cell(&self, number: usize) -> u32 {
        assert!(!self.cells.is_empty());
        self.cells[number & (self.cells.len() - 1)]
    }
}
