//! The entry point for showing how a few words are held: plain copies of the real table and automaton.

use super::PlanSummary;
use super::automaton::{Automaton, Direction, NodeId};
use super::index::{Snapshot, Writer};
use super::plan::{Settings, Traffic};
use super::prefilter::Supported;
use super::table::{COLUMNS, State};
use super::words::{Action, Pending, WordId, check_length};
use crate::Error;

/// A state, by its range and its number there.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum StateName {
    Dead,
    Normal(u32),
    Final(u32),
    Tail(u32),
}

pub(crate) struct InitStateCopy {
    /// Counts from 1.
    pub(crate) number: usize,
    pub(crate) key_bytes: usize,
    /// The columns that lead somewhere.
    pub(crate) transitions: Vec<(usize, StateName)>,
}

pub(crate) struct RowCopy {
    pub(crate) name: StateName,
    /// The byte that the row reads, counted from 0, and whether it reads its group and not its column.
    pub(crate) offset: usize,
    pub(crate) reads_group: bool,
    pub(crate) cells: [StateName; COLUMNS],
    pub(crate) ends_here: Option<Vec<u8>>,
}

#[derive(Default)]
pub(crate) struct TableCopy {
    pub(crate) inits: Vec<InitStateCopy>,
    pub(crate) rows: Vec<RowCopy>,
    pub(crate) tails: Vec<(StateName, Vec<u8>)>,
}

impl TableCopy {
    pub(crate) const FIRST_NORMAL: u32 = State::FIRST_NORMAL;
    pub(crate) const FIRST_FINAL: u32 = State::FIRST_FINAL;
    pub(crate) const FIRST_TAIL: u32 = State::FIRST_TAIL;
}

/// A node of the automaton. Nodes are known by their place in a list, where the root is the first.
#[derive(Clone, Default)]
pub(crate) struct NodeCopy {
    pub(crate) prefix: Vec<u8>,
    pub(crate) children: std::ops::Range<usize>,
    pub(crate) failure: usize,
    pub(crate) ends_word: bool,
    /// The node of the longest word that is a proper suffix.
    pub(crate) output: Option<usize>,
}

/// Words, held as a stream would hold them.
pub(crate) struct Inspection(Snapshot);

impl Inspection {
    pub(crate) fn of<'w>(cpu: Supported, words: impl IntoIterator<Item = &'w [u8]>) -> Result<Self, Error> {
        let mut pending = Pending::default();
        for word in words {
            check_length(word)?;
            pending.push(Action::Add, 0, None, |key| key.extend_from_slice(word));
        }
        let mut writer =
            Writer::new(Settings { cpu, traffic: Traffic::Batches, ..Settings::default() }, None);
        writer.apply(&mut pending, |_, _| {})?;
        Ok(Self(writer.snapshot()))
    }

    pub(crate) fn plan(&self) -> PlanSummary {
        self.0.plan()
    }

    /// The states in breadth-first order.
    pub(crate) fn table(&self) -> TableCopy {
        let mut copy = TableCopy::default();
        let mut states = std::collections::VecDeque::new();
        for (number, band) in self.0.index.bands.iter().enumerate() {
            let mut transitions = Vec::new();
            for (column, cell) in band.init.view().cells().enumerate() {
                if cell.get() != State::DEAD {
                    transitions.push((column, name(cell.get())));
                    states.push_back(cell.get());
                }
            }
            if !transitions.is_empty() {
                copy.inits.push(InitStateCopy { number: number + 1, key_bytes: band.key_bytes, transitions });
            }
        }
        while let Some(state) = states.pop_front() {
            if state.is_tail() {
                copy.tails.push((name(state), self.key(state.word())));
                continue;
            }
            let row = self.0.index.table.view().get(state.row());
            let cells: [State; COLUMNS] = std::array::from_fn(|column| row.cell(column).get());
            states.extend(cells.iter().filter(|&&next| next != State::DEAD));
            copy.rows.push(RowCopy {
                name: name(state),
                offset: row.depth().offset(),
                reads_group: row.depth().is_group(),
                cells: cells.map(name),
                ends_here: state.is_final().then(|| self.key(row.word())),
            });
        }
        copy
    }

    /// The automata that read forward. There is one, unless the words take gigabytes.
    pub(crate) fn automata(&self) -> Vec<Vec<NodeCopy>> {
        let tiers = self.0.index.tiers(Direction::Forward);
        let tier_set = tiers.of_everything(self.0.view().records(), self.0.version.end, 0, &mut 0);
        tier_set.tiers().iter().map(|tier| copy_nodes(&tier.automaton)).collect()
    }

    fn key(&self, word: WordId) -> Vec<u8> {
        let mut key = Vec::new();
        self.0.view().records().write_key(word, &mut key);
        key
    }
}

fn name(state: State) -> StateName {
    match state {
        State::DEAD => StateName::Dead,
        _ if state.is_tail() => StateName::Tail(state.word().0),
        _ if state.is_final() => StateName::Final(state.row().0),
        _ => StateName::Normal(state.row().0),
    }
}

fn copy_nodes(automaton: &Automaton) -> Vec<NodeCopy> {
    let mut nodes = vec![NodeCopy::default(); automaton.labels().len()];
    // A node's parent and its failure are shallower, and so come before it.
    for number in 0..nodes.len() {
        let id = NodeId(number as u32);
        let failure = automaton.failure(id).0 as usize;
        let longest_word = automaton.output(automaton.first_output(id));
        let output = if nodes[failure].ends_word { Some(failure) } else { nodes[failure].output };
        let prefix = std::mem::take(&mut nodes[number].prefix);
        for child in automaton.children(id) {
            nodes[child].prefix = [&prefix[..], &[automaton.labels()[child].byte()]].concat();
        }
        let ends_word = longest_word.is_some_and(|word| word.len as usize == prefix.len());
        nodes[number] = NodeCopy { prefix, children: automaton.children(id), failure, ends_word, output };
    }
    nodes
}
