//! The Aho-Corasick NFA search, by failure links: time proportional to the text and the answer, for each tier.

use std::collections::HashMap;
use std::ops::{ControlFlow, Range};
use std::sync::{Arc, Weak};

use crate::engine::automaton::{Direction, NodeId, Output, OutputId, Symbol, Tier, TierSet};
use crate::engine::memory::capacity_bytes;
use crate::engine::strategy::budget::Budget;
use crate::engine::strategy::progress::Progress;
use crate::engine::strategy::query::{Found, Query, SearchMode, Sink};
use crate::engine::strategy::seen::Seen;
use crate::engine::words::WordId;

/// The fewest starts that one backward pass settles.
const STRETCH: usize = 1 << 16;
/// Matches are handed over in batches of about this many.
const BATCH: usize = 1 << 12;

pub(super) fn direction_for(mode: SearchMode) -> Direction {
    if mode == SearchMode::Distinct { Direction::Forward } else { Direction::Backward }
}

#[derive(Default)]
pub(super) struct NfaSearch {
    /// The outputs whose chains this query has followed, and the automata that they are from.
    visited: Seen,
    visited_in: Weak<TierSet>,
    found: Vec<Found>,
}

impl NfaSearch {
    pub(super) fn heap_bytes(&self) -> usize {
        self.visited.heap_bytes() + capacity_bytes(&self.found)
    }

    #[inline]
    pub(super) fn begin(&mut self) {
        self.visited_in = Weak::new();
    }

    /// Searches `starts`, all of whose matches `tier_set` holds. Returns the next start to search.
    pub(super) fn search(
        &mut self,
        query: &Query<'_>,
        tier_set: &Arc<TierSet>,
        starts: Range<usize>,
        progress: &mut Progress,
        sink: &mut Sink<'_>,
    ) -> ControlFlow<(), usize> {
        self.found.clear();
        if direction_for(query.mode) == Direction::Backward {
            return self.by_start(query, tier_set, starts, &mut progress.budget, sink);
        }
        if self.visited_in.as_ptr() != Arc::as_ptr(tier_set) {
            self.visited_in = Arc::downgrade(tier_set);
            self.visited.reset(&query.index.words);
        }
        for tier in tier_set.tiers() {
            self.read_forward(query, tier, starts.clone(), progress);
        }
        self.found.sort_unstable();
        query.deliver(&self.found, starts.end, sink)
    }

    /// Reads backward, which gives each start its words.
    fn by_start(
        &mut self,
        query: &Query<'_>,
        tier_set: &TierSet,
        starts: Range<usize>,
        budget: &mut Budget,
        sink: &mut Sink<'_>,
    ) -> ControlFlow<(), usize> {
        let found = &mut self.found;
        let mut chains: Vec<_> = tier_set.tiers().iter().map(|tier| Chains::new(tier)).collect();
        let mut start = starts.start;
        while start < starts.end {
            let stretch = start..starts.end.min(start + STRETCH.max(query.longest));
            for chains in &mut chains {
                chains.read_backward(query, stretch.clone(), budget);
            }
            while start < stretch.end {
                let earlier = found.len();
                for chains in &mut chains {
                    chains.collect(query, start - stretch.start, start, found, budget);
                }
                found[earlier..].reverse();
                if chains.len() > 1 {
                    found[earlier..].sort_unstable();
                }
                if query.mode.is_one_for_each_start() && found.len() > earlier {
                    found.drain(earlier..found.len() - 1);
                }
                start = match found.get(earlier) {
                    Some(longest) if query.mode == SearchMode::Longest => longest.end(),
                    _ => start + 1,
                };
                if found.len() >= BATCH {
                    sink(found)?;
                    found.clear();
                }
            }
        }
        query.deliver(found, start, sink)
    }

    /// Reads forward. A chain stops at the first word visited before, whose suffixes were visited with it.
    fn read_forward(
        &mut self,
        query: &Query<'_>,
        tier: &Tier,
        starts: Range<usize>,
        progress: &mut Progress,
    ) {
        let automaton = &tier.automaton;
        let text = query.text.bytes();
        let boundary = &query.index.settings.boundary;
        let ends = starts.start..text_end(query, starts.end);
        let mut node = NodeId::ROOT;
        let mut steps = ends.len();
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
                    Some(word) if progress.seen.insert(word) => self.found.push(Found { start, len, word }),
                    Some(_) => {}
                    None => progress.budget.note_deleted_matches(usize::from(word < query.version.end)),
                }
                link = next;
            }
        }
        progress.budget.steps += steps;
    }
}

/// The end of the text that matches starting before `starts_end` can touch.
fn text_end(query: &Query<'_>, starts_end: usize) -> usize {
    query.text.len().min(starts_end + query.longest.saturating_sub(1))
}

/// The word's live record, unless another tier answers for that one.
fn live_in(query: &Query<'_>, tier: &Tier, word: WordId) -> Option<WordId> {
    query.index.words.view().live_at(word, query.version).filter(|&live| live == word || tier.holds(live))
}

/// For one tier, the words that start at each position of a stretch.
struct Chains<'a> {
    tier: &'a Tier,
    first_outputs: Vec<OutputId>,
    /// From an output that is not live to the next that is, so that each is passed over only once.
    shortcuts: HashMap<OutputId, OutputId>,
}

impl<'a> Chains<'a> {
    fn new(tier: &'a Tier) -> Self {
        Self { tier, first_outputs: Vec::new(), shortcuts: HashMap::new() }
    }

    fn read_backward(&mut self, query: &Query<'_>, stretch: Range<usize>, budget: &mut Budget) {
        let (automaton, boundary) = (&self.tier.automaton, &query.index.settings.boundary);
        self.first_outputs.resize(stretch.len(), OutputId::NONE);
        let mut node = NodeId::ROOT;
        for at in (stretch.start..text_end(query, stretch.end)).rev() {
            budget.steps += 1;
            node = automaton.advance(node, Symbol::at(query.text.bytes(), at, boundary), &mut budget.steps);
            if let Some(head) = self.first_outputs.get_mut(at - stretch.start) {
                *head = automaton.first_output(node);
            }
        }
    }

    /// Appends the live words at one position, longest first.
    fn collect(
        &mut self,
        query: &Query<'_>,
        offset: usize,
        start: usize,
        found: &mut Vec<Found>,
        budget: &mut Budget,
    ) {
        let mut link = self.first_outputs[offset];
        while let Some(Output { word, len, next }) = self.tier.automaton.output(link) {
            budget.steps += 1;
            let Some(word) = live_in(query, self.tier, word) else {
                link = self.next_live(query, link, budget);
                continue;
            };
            found.push(Found { start, len, word });
            link = if query.mode.is_one_for_each_start() { OutputId::NONE } else { next };
        }
    }

    fn next_live(&mut self, query: &Query<'_>, mut link: OutputId, budget: &mut Budget) -> OutputId {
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
        budget.steps += passed.len();
        budget.note_deleted_matches(passed.len());
        self.shortcuts.extend(passed.into_iter().map(|dead| (dead, link)));
        link
    }
}
