//! A small dictionary in a text that is crowded with its words. Each match is a probe of the table, where
//! a DFA has it in hand.

use std::ops::{ControlFlow, Range};

use super::progress::Progress;
use super::query::{Found, Outcome, Query, SearchMode, Sink};
use crate::engine::automaton::{BUILD_STEPS_PER_BYTE, Dfa, DfaState};
use crate::engine::index::GenerationId;
use crate::engine::memory::capacity_bytes;
use crate::engine::memory::compact;
use crate::engine::plan::tuning::{DENSE_FROM, DFA_SAVED_STEPS, MOST_DFA_CELLS};
use crate::engine::words::{UNIT, Version};

/// The starts that one backward pass settles.
const STRETCH: usize = 1024;

/// It belongs to one thread, and is kept for the next query on the same words.
#[derive(Default)]
pub(super) struct DenseDfa {
    generation: GenerationId,
    version: Version,
    status: Status,
    found: Vec<Found>,
}

enum Status {
    /// The crowded texts on these words have not yet paid for a build.
    Saving {
        steps: usize,
    },
    TooLarge,
    Built(Box<Dfa>),
}

impl Default for Status {
    fn default() -> Self {
        Self::Saving { steps: 0 }
    }
}

impl DenseDfa {
    pub(super) fn heap_bytes(&self) -> usize {
        let dfa = if let Status::Built(dfa) = &self.status { dfa.heap_bytes() } else { 0 };
        dfa + capacity_bytes(&self.found)
    }

    /// Searches `starts` for as long as they are dense with matches.
    #[inline(never)]
    pub(super) fn search(
        &mut self,
        query: &Query<'_>,
        starts: Range<usize>,
        progress: &mut Progress,
        sink: &mut Sink<'_>,
    ) -> ControlFlow<(), Outcome> {
        self.prepare(query, starts.len(), &mut progress.budget.steps);
        let Status::Built(dfa) = &self.status else {
            progress.has_no_dfa = true;
            return ControlFlow::Continue(Outcome::BackToTable { at: starts.start });
        };
        let mut at = starts.start;
        while at < starts.end {
            let stretch = at..starts.end.min(at + STRETCH);
            let found = matches_in(dfa, query, stretch.clone(), &mut self.found);
            progress.budget.steps += stretch.len() + found.len();
            let is_still_dense = 2 * DENSE_FROM * found.len() >= stretch.len();
            let kept = match query.mode {
                SearchMode::Distinct => progress.seen.keep_new(found, |found| found.word),
                SearchMode::Longest => drop_overlapping(found),
                _ => found.len(),
            };
            at = query.deliver(&found[..kept], stretch.end, sink)?;
            if !is_still_dense {
                return ControlFlow::Continue(Outcome::BackToTable { at });
            }
        }
        ControlFlow::Continue(Outcome::Dense { from: at })
    }

    #[cfg(test)]
    pub(super) fn has_dfa(&self) -> bool {
        matches!(self.status, Status::Built(_))
    }

    /// Builds the DFA of the query's words, once the `positions` of this and earlier texts pay for it.
    fn prepare(&mut self, query: &Query<'_>, positions: usize, steps: &mut usize) {
        if self.generation != query.index.id || self.version != query.version {
            self.generation = query.index.id;
            self.version = query.version;
            self.status = Status::default();
        }
        let Status::Saving { steps: saved } = &mut self.status else { return };
        *saved = saved.saturating_add(positions.saturating_mul(DFA_SAVED_STEPS));
        // A short word's record has several times its bytes, which leaves enough for the cells.
        let price = BUILD_STEPS_PER_BYTE * query.version.end.index() * UNIT;
        if *saved < price {
            return;
        }
        let records = query.index.words.view();
        let live = Vec::from_iter(records.live(query.version));
        *steps += price;
        self.status = match Dfa::build(records, &live, MOST_DFA_CELLS) {
            Some(dfa) => Status::Built(Box::new(dfa)),
            None => Status::TooLarge,
        };
    }
}

/// The matches that start in `stretch`, in order: all of them, or each start's longest if the query
/// wants only one.
fn matches_in<'a>(
    dfa: &Dfa,
    query: &Query<'_>,
    stretch: Range<usize>,
    room: &'a mut Vec<Found>,
) -> &'a mut [Found] {
    let wants_all = !query.mode.is_one_for_each_start();
    let needed = 1 + stretch.len() * if wants_all { query.longest } else { 1 };
    if room.len() < needed {
        room.resize(needed, Found::default());
    }
    let text = query.text.bytes();
    let mut state = DfaState::ROOT;
    for &byte in text[stretch.end..].iter().take(query.longest).rev() {
        state = dfa.advance(state, byte);
    }
    if wants_all {
        read_backward::<true>(dfa, state, text, stretch, &mut room[..needed])
    } else {
        read_backward::<false>(dfa, state, text, stretch, &mut room[..needed])
    }
}

/// Fills `room` from its end, and returns that part. `state` is the one at the end of `stretch`.
#[inline(never)]
fn read_backward<'a, const WANTS_ALL: bool>(
    dfa: &Dfa,
    mut state: DfaState,
    text: &[u8],
    stretch: Range<usize>,
    room: &'a mut [Found],
) -> &'a mut [Found] {
    let text = &text[..stretch.end];
    let mut free = room.len() - 1;
    for start in (stretch.start..text.len()).rev() {
        state = dfa.advance(state, text[start]);
        let mut output = dfa.output(state);
        // Writing a match that is none is cheaper than a mispredicted branch.
        room[free] = Found { start, len: output.len, word: output.word };
        free -= usize::from(output.len > 0);
        while WANTS_ALL && output.shorter != DfaState::ROOT {
            output = dfa.output(output.shorter);
            room[free] = Found { start, len: output.len, word: output.word };
            free -= 1;
        }
    }
    &mut room[free + 1..]
}

/// Moves to the front each match that starts after the last one moved. Returns their number.
fn drop_overlapping(found: &mut [Found]) -> usize {
    let mut resume = 0;
    compact(found, |found| {
        let is_kept = found.start >= resume;
        resume = std::hint::select_unpredictable(is_kept, found.end(), resume);
        is_kept
    })
}
