//! The automaton path: time proportional to the text and the answer, for each tier.

use std::collections::HashMap;
use std::ops::{ControlFlow, Range};

use super::{Found, Query, Seen, Want};
use crate::engine::automaton::{Direction, NodeId, Output, OutputId, Symbol, Tier};
use crate::engine::words::WordId;

/// The fewest starts that one backward pass settles.
const WINDOW: usize = 1 << 16;
/// Matches are handed over in lots of about this many.
const LOT: usize = 1 << 12;

#[derive(Default)]
pub(super) struct Linked {
    /// The outputs whose chains this query has followed.
    visited: Seen,
    visited_is_current: bool,
    pub(super) steps: usize,
}

impl Linked {
    pub(super) fn begin(&mut self) {
        self.visited_is_current = false;
    }

    #[cold]
    pub(super) fn search(
        &mut self,
        query: Query<'_>,
        starts: Range<usize>,
        seen: &mut Seen,
        found: &mut Vec<Found>,
        sink: &mut dyn FnMut(&[Found]) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        let direction =
            if query.want == Want::FirstOfEach { Direction::Forward } else { Direction::Backward };
        let records = query.index.words.view();
        let tiers =
            query.index.tiers(direction).covering(records, query.version.end, starts.len(), &mut self.steps);
        found.clear();
        if direction == Direction::Forward {
            if !std::mem::replace(&mut self.visited_is_current, true) {
                self.visited.reset(&query.index.words);
            }
            for tier in &tiers {
                self.first_of_each(query, tier, starts.clone(), seen, found);
            }
            found.sort_unstable();
            return sink(found);
        }

        let mut chains: Vec<_> = tiers.iter().map(|tier| Chains::new(tier)).collect();
        let window = WINDOW.max(query.longest);
        for first in starts.clone().step_by(window) {
            let window = first..starts.end.min(first + window);
            chains.iter_mut().for_each(|chains| chains.read_backward(query, window.clone(), &mut self.steps));
            for (offset, start) in window.enumerate() {
                let earlier = found.len();
                for chains in &mut chains {
                    chains.collect(query, offset, start, found, &mut self.steps);
                }
                found[earlier..].reverse();
                if chains.len() > 1 {
                    found[earlier..].sort_unstable();
                }
                if found.len() >= LOT {
                    sink(found)?;
                    found.clear();
                }
            }
        }
        sink(found)
    }

    /// Reads forward. A chain stops at the first word visited before, whose suffixes were visited with it.
    fn first_of_each(
        &mut self,
        query: Query<'_>,
        tier: &Tier,
        starts: Range<usize>,
        seen: &mut Seen,
        found: &mut Vec<Found>,
    ) {
        let (automaton, text, boundary) =
            (&tier.automaton, query.text.bytes(), &query.index.settings.boundary);
        let ends = starts.start..reach(query, starts.end);
        let (mut node, mut steps, mut dead) = (NodeId::ROOT, ends.len(), 0);
        let mut settled = None;
        for at in ends {
            let symbol = Symbol::at(text, at, boundary);
            if settled == Some(symbol) {
                continue;
            }
            let next = automaton.advance(node, symbol, &mut steps);
            // A symbol that leads back to the same node will do so again, and find nothing new.
            settled = (next == node).then_some(symbol);
            node = next;
            let mut link = automaton.first_output(node);
            while let Some(Output { word, len, next }) = automaton.output(link) {
                let start = at + 1 - len as usize;
                if start >= starts.end || !self.visited.insert(word) {
                    break;
                }
                steps += 1;
                match live_in(query, tier, word) {
                    Some(word) if seen.insert(word) => found.push(Found { start, len, word }),
                    Some(_) => {}
                    None => dead += usize::from(word < query.version.end),
                }
                link = next;
            }
        }
        self.steps += steps;
        query.index.note_wasted(dead);
    }
}

/// The end of the text that matches starting before `starts_end` can touch.
fn reach(query: Query<'_>, starts_end: usize) -> usize {
    query.text.len().min(starts_end + query.longest.saturating_sub(1))
}

/// The word's live record, unless an older tier answers for that one.
fn live_in(query: Query<'_>, tier: &Tier, word: WordId) -> Option<WordId> {
    query.index.words.view().live_at(word, query.version).filter(|&live| live >= tier.records.start)
}

/// For one tier, the words that start at each position of a window.
struct Chains<'a> {
    tier: &'a Tier,
    heads: Vec<OutputId>,
    /// From an output that is not live to the next that is, so that each is passed over only once.
    shortcuts: HashMap<OutputId, OutputId>,
}

impl<'a> Chains<'a> {
    fn new(tier: &'a Tier) -> Self {
        Self { tier, heads: Vec::new(), shortcuts: HashMap::new() }
    }

    fn read_backward(&mut self, query: Query<'_>, window: Range<usize>, steps: &mut usize) {
        let (automaton, boundary) = (&self.tier.automaton, &query.index.settings.boundary);
        self.heads.resize(window.len(), OutputId::NONE);
        let mut node = NodeId::ROOT;
        for at in (window.start..reach(query, window.end)).rev() {
            *steps += 1;
            node = automaton.advance(node, Symbol::at(query.text.bytes(), at, boundary), steps);
            if let Some(head) = self.heads.get_mut(at - window.start) {
                *head = automaton.first_output(node);
            }
        }
    }

    /// Appends the live words at one position, longest first.
    fn collect(
        &mut self,
        query: Query<'_>,
        offset: usize,
        start: usize,
        found: &mut Vec<Found>,
        steps: &mut usize,
    ) {
        let mut link = self.heads[offset];
        while let Some(Output { word, len, next }) = self.tier.automaton.output(link) {
            *steps += 1;
            let Some(word) = live_in(query, self.tier, word) else {
                link = self.next_live(query, link, steps);
                continue;
            };
            found.push(Found { start, len, word });
            link = if matches!(query.want, Want::Longest | Want::LongestAtEachStart) {
                OutputId::NONE
            } else {
                next
            };
        }
    }

    fn next_live(&mut self, query: Query<'_>, mut link: OutputId, steps: &mut usize) -> OutputId {
        let mut passed = Vec::new();
        while let Some(output) = self.tier.automaton.output(link) {
            if let Some(&live) = self.shortcuts.get(&link) {
                link = live;
                break;
            }
            if live_in(query, self.tier, output.word).is_some() {
                break;
            }
            passed.push(link);
            link = output.next;
        }
        *steps += passed.len();
        query.index.note_wasted(passed.len());
        self.shortcuts.extend(passed.into_iter().map(|dead| (dead, link)));
        link
    }
}
