//! The nodes and links of one automaton, and its steps.

use std::ops::Range;

use crate::engine::text::Boundary;
use crate::engine::words::WordId;

/// Which way an automaton reads. Forward it finds the words that end at a position, backward those
/// that start there.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Direction {
    Forward,
    Backward,
}

/// A byte, and whether a match may start before it and end after it. With the boundaries in the
/// alphabet, every word on an output chain is a true match and none has to be passed over.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Symbol(pub(super) u16);

impl Symbol {
    pub(super) const COUNT: usize = 1 << 10;

    #[inline(always)]
    pub(crate) fn at(text: &[u8], at: usize, boundary: &Boundary) -> Self {
        let byte = u16::from(text[at]);
        if !boundary.is_whole_words() {
            return Self(byte);
        }
        Self(
            byte | u16::from(boundary.allows_start(text, at)) << 8
                | u16::from(boundary.allows_end(text, at + 1)) << 9,
        )
    }

    pub(crate) fn byte(self) -> u8 {
        self.0 as u8
    }
}

/// A node of the trie, numbered in breadth-first order.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct NodeId(pub(crate) u32);

impl NodeId {
    pub(crate) const ROOT: Self = Self(0);
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct OutputId(pub(super) u32);

impl OutputId {
    /// The end of a chain.
    pub(crate) const NONE: Self = Self(u32::MAX);
}

#[derive(Clone, Copy)]
pub(super) struct Node {
    /// Children are numbered consecutively, up to the next node's first.
    pub(super) first_child: u32,
    pub(super) failure: NodeId,
    /// The longest word that ends here.
    pub(super) output: OutputId,
}

#[derive(Clone, Copy)]
pub(crate) struct Output {
    /// The word's newest record among those that the automaton was built from.
    pub(crate) word: WordId,
    pub(crate) len: u32,
    /// The output link: the longest word that is a proper suffix of this one, as the automaton reads.
    pub(crate) next: OutputId,
}

pub(crate) struct Automaton {
    /// Ends with a sentinel, which closes the last node's children.
    pub(super) nodes: Vec<Node>,
    /// The symbol that leads to each node.
    pub(super) labels: Vec<Symbol>,
    pub(super) outputs: Vec<Output>,
    pub(super) from_root: Box<[NodeId; Symbol::COUNT]>,
}

impl Automaton {
    /// The node after reading `symbol`. Adds the failure links followed to `steps`.
    #[inline(always)]
    pub(crate) fn advance(&self, mut node: NodeId, symbol: Symbol, steps: &mut usize) -> NodeId {
        while node != NodeId::ROOT {
            let children = self.children(node);
            if let Ok(child) = self.labels[children.clone()].binary_search(&symbol) {
                return NodeId((children.start + child) as u32);
            }
            node = self.failure(node);
            *steps += 1;
        }
        self.from_root[usize::from(symbol.0) % Symbol::COUNT]
    }

    #[inline(always)]
    pub(crate) fn children(&self, node: NodeId) -> Range<usize> {
        let at = node.0 as usize;
        self.nodes[at].first_child as usize..self.nodes[at + 1].first_child as usize
    }

    #[inline(always)]
    pub(crate) fn failure(&self, node: NodeId) -> NodeId {
        self.nodes[node.0 as usize].failure
    }

    /// The head of the chain of words that end at `node`, longest first.
    #[inline(always)]
    pub(crate) fn first_output(&self, node: NodeId) -> OutputId {
        self.nodes[node.0 as usize].output
    }

    #[inline(always)]
    pub(crate) fn output(&self, output: OutputId) -> Option<Output> {
        self.outputs.get(output.0 as usize).copied()
    }

    /// The symbol that leads to each node; the root's is arbitrary.
    pub(crate) fn labels(&self) -> &[Symbol] {
        &self.labels
    }

    pub(super) fn heap_bytes(&self) -> usize {
        size_of_val(&*self.nodes)
            + size_of_val(&*self.labels)
            + size_of_val(&*self.outputs)
            + size_of_val(&*self.from_root)
    }
}
