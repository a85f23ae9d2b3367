//! Builds the trie and its links in one breadth-first pass over the sorted words.

use std::collections::VecDeque;

use super::trie::{Automaton, Direction, Node, NodeId, Output, OutputId, Symbol};
use crate::engine::text::Boundary;
use crate::engine::words::{Records, WordId};

impl Automaton {
    /// The automaton of these records, live or not, which hold less than 4 GiB.
    pub(super) fn build(
        records: Records<'_>,
        words: &[WordId],
        direction: Direction,
        boundary: &Boundary,
    ) -> Self {
        let mut symbols = Vec::with_capacity(words.iter().map(|&word| records.len(word)).sum());
        let mut key = Vec::new();
        for &word in words {
            key.clear();
            records.write_key(word, &mut key);
            let start = symbols.len();
            symbols.extend((0..key.len()).map(|at| Symbol::at(&key, at, boundary)));
            if direction == Direction::Backward {
                symbols[start..].reverse();
            }
        }
        let mut sorted = Vec::with_capacity(words.len());
        let mut rest = &symbols[..];
        for &word in words {
            let spelled;
            (spelled, rest) = rest.split_at(records.len(word));
            sorted.push((spelled, word));
        }
        sorted.sort_unstable();
        Self::from_sorted(&sorted)
    }

    fn from_sorted(words: &[(&[Symbol], WordId)]) -> Self {
        let unlinked = |failure| Node { first_child: 0, failure, output: OutputId::NONE };
        let mut automaton = Self {
            nodes: vec![unlinked(NodeId::ROOT)],
            labels: vec![Symbol::default()],
            outputs: Vec::new(),
            from_root: Box::new([NodeId::ROOT; Symbol::COUNT]),
        };
        // Each node waits here with its depth and the words that pass through it.
        let mut queue = VecDeque::from([(0, words)]);
        let mut at = 0;
        while let Some((depth, words)) = queue.pop_front() {
            let failure = automaton.nodes[at].failure;
            let (ending, mut rest) =
                words.split_at(words.iter().take_while(|(word, _)| word.len() == depth).count());
            let mut output = automaton.first_output(failure);
            if let Some(&(_, word)) = ending.last() {
                automaton.outputs.push(Output { word, len: depth as u32, next: output });
                output = OutputId(automaton.outputs.len() as u32 - 1);
            }
            automaton.nodes[at] = Node { first_child: automaton.nodes.len() as u32, failure, output };

            while let Some((first, _)) = rest.first() {
                let symbol = first[depth];
                let (group, later) = rest.split_at(rest.partition_point(|(word, _)| word[depth] == symbol));
                let child_failure = if depth == 0 {
                    automaton.from_root[usize::from(symbol.0)] = NodeId(automaton.nodes.len() as u32);
                    NodeId::ROOT
                } else {
                    // Only shallower nodes are visited, and those are complete.
                    automaton.advance(failure, symbol, &mut 0)
                };
                automaton.nodes.push(unlinked(child_failure));
                automaton.labels.push(symbol);
                queue.push_back((depth + 1, group));
                rest = later;
            }
            at += 1;
        }
        automaton.nodes.push(Node { first_child: at as u32, ..unlinked(NodeId::ROOT) });
        automaton.nodes.shrink_to_fit();
        automaton.labels.shrink_to_fit();
        automaton.outputs.shrink_to_fit();
        automaton
    }
}
