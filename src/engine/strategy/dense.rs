//! The dense DFA, for a small dictionary in a text where its words match every few bytes. Each match is a probe of
//! the table, where a DFA has it in hand.
//!
//! Each thread builds its own from the live words, once the dense text that it has met since the last update has
//! paid for that, and keeps the last one.

use std::ops::{ControlFlow, Range};

use super::progress::Progress;
use super::query::{Found, Outcome, Query, SearchMode, Sink};
use super::scratch_vec::ScratchVec;
use super::seen::Seen;
use crate::engine::automaton::{BUILD_STEPS_PER_BYTE, Dfa, DfaOutput, DfaState, OutputList};
use crate::engine::index::GenerationId;
use crate::engine::plan::tuning::{DENSE_FROM, DFA_SAVED_STEPS, FIRST_BLOCK, MOST_DFA_CELLS};
use crate::engine::words::{UNIT, Version};

/// The starts that one backward pass settles.
const STRETCH: usize = 1024;
/// A whole stretch is read in this many parts side by side, since each step waits for the one before.
const PARTS: usize = 4;

#[derive(Default)]
pub(super) struct DenseDfa {
    generation: GenerationId,
    version: Version,
    status: Status,
    /// For each start of a stretch.
    lists: ScratchVec<OutputList>,
    found: ScratchVec<Found>,
}

enum Status {
    /// The dense texts on these words have not yet paid for a build.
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
    /// Searches `starts` for as long as they are dense with matches.
    #[inline(never)]
    pub(super) fn search(
        &mut self,
        query: &Query<'_>,
        starts: Range<usize>,
        progress: &mut Progress,
        sink: &mut Sink<'_>,
    ) -> ControlFlow<(), Outcome> {
        self.prepare(query, &mut progress.budget.steps);
        let Status::Built(dfa) = &self.status else {
            progress.has_no_dfa = matches!(self.status, Status::TooLarge);
            return ControlFlow::Continue(Outcome::BackToTable { at: starts.start });
        };
        let mut at = starts.start;
        while at < starts.end {
            let len = STRETCH.min(starts.end - at);
            let lists = &mut self.lists.room(len)[..len];
            if len == STRETCH {
                read_backward::<PARTS>(dfa, query, at, lists);
            } else {
                read_backward::<1>(dfa, query, at, lists);
            }
            let matches: usize = lists.iter().map(|list| list.len()).sum();
            let stretch = Stretch { outputs: &dfa.outputs, first: at, lists };
            let room = self.found.room(matches + Dfa::SPARE_OUTPUTS);
            let count = match query.mode {
                SearchMode::Distinct => stretch.new_words(room, &mut progress.seen),
                SearchMode::Longest => stretch.longest_words::<true>(room),
                SearchMode::LongestAtEachStart | SearchMode::Any => stretch.longest_words::<false>(room),
                SearchMode::All if dfa.longest_list == 1 => stretch.longest_words::<false>(room),
                SearchMode::All => stretch.all_words(room),
            };
            progress.budget.steps += len + count;
            at = query.deliver(&room[..count], at + len, sink)?;
            if 2 * DENSE_FROM * matches < len {
                return ControlFlow::Continue(Outcome::BackToTable { at });
            }
        }
        ControlFlow::Continue(Outcome::Dense { from: at })
    }

    pub(super) fn heap_bytes(&self) -> usize {
        let dfa = if let Status::Built(dfa) = &self.status { dfa.heap_bytes() } else { 0 };
        dfa + self.lists.heap_bytes() + self.found.heap_bytes()
    }

    #[cfg(test)]
    pub(super) fn has_dfa(&self) -> bool {
        matches!(self.status, Status::Built(_))
    }

    /// Builds the DFA of the query's words if they have paid for it. Each call stands for one dense block, and says
    /// nothing of the text that follows.
    fn prepare(&mut self, query: &Query<'_>, steps: &mut usize) {
        if self.generation != query.index.id || self.version != query.version {
            self.generation = query.index.id;
            self.version = query.version;
            self.status = Status::default();
        }
        let Status::Saving { steps: saved } = &mut self.status else { return };
        *saved += DFA_SAVED_STEPS * FIRST_BLOCK.min(query.text.len());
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

/// Fills `lists` for the starts from `first` on, in `N` equal parts.
#[inline(never)]
fn read_backward<const N: usize>(dfa: &Dfa, query: &Query<'_>, first: usize, lists: &mut [OutputList]) {
    let text = &query.text.bytes()[first..];
    let part = if N == 1 { lists.len() } else { STRETCH / N };
    let mut states = [DfaState::ROOT; N];
    for (number, state) in states.iter_mut().enumerate() {
        for &byte in text[(number + 1) * part..].iter().take(query.longest).rev() {
            *state = dfa.advance(*state, byte);
        }
    }
    let (text, lists) = (&text[..N * part], &mut lists[..N * part]);
    for offset in (0..part).rev() {
        for (number, state) in states.iter_mut().enumerate() {
            *state = dfa.advance(*state, text[number * part + offset]);
            lists[number * part + offset] = dfa.output_list(*state);
        }
    }
}

/// The words at the starts from `first` on. Each method writes matches to the front of `room`, in order, and returns
/// their number. Writing a match that is none is cheaper than a mispredicted branch.
#[derive(Clone, Copy)]
struct Stretch<'a> {
    outputs: &'a [DfaOutput],
    first: usize,
    lists: &'a [OutputList],
}

impl Stretch<'_> {
    #[inline(always)]
    fn longest_of(self, list: OutputList) -> DfaOutput {
        self.outputs[list.first() + list.len() - 1]
    }

    #[inline(never)]
    fn all_words(self, room: &mut [Found]) -> usize {
        const UNROLLED: usize = Dfa::SPARE_OUTPUTS - 1;
        let mut count = 0;
        for (start, list) in (self.first..).zip(self.lists) {
            let mut write = |len: usize| {
                for (slot, output) in
                    room[count..][..len].iter_mut().zip(&self.outputs[list.first()..][..len])
                {
                    *slot = Found { start, len: output.len, word: output.word };
                }
            };
            if list.len() <= UNROLLED {
                write(UNROLLED)
            } else {
                write(list.len())
            }
            count += list.len();
        }
        count
    }

    #[inline(never)]
    fn longest_words<const DROPS_OVERLAPS: bool>(self, room: &mut [Found]) -> usize {
        let (mut count, mut resume) = (0, 0);
        for (start, &list) in (self.first..).zip(self.lists) {
            let DfaOutput { len, word } = self.longest_of(list);
            room[count] = Found { start, len, word };
            let is_kept = (list.len() > 0) & (!DROPS_OVERLAPS | (start >= resume));
            count += usize::from(is_kept);
            resume = std::hint::select_unpredictable(is_kept, start + len as usize, resume);
        }
        count
    }

    /// A word that was reported before was reported with all its prefixes, so one test serves a start.
    #[inline(never)]
    fn new_words(self, room: &mut [Found], seen: &mut Seen) -> usize {
        // In a run of one character, such as a ruler, every start has the words of the first.
        let is_run = self.lists.iter().all(|&list| list == self.lists[0]);
        let lists = if is_run { &self.lists[..1] } else { self.lists };
        let mut count = 0;
        for (start, &list) in (self.first..).zip(lists) {
            if (list.len() > 0) & !seen.contains(self.longest_of(list).word) {
                for &DfaOutput { len, word } in &self.outputs[list.first()..][..list.len()] {
                    room[count] = Found { start, len, word };
                    count += usize::from(seen.insert(word));
                }
            }
        }
        count
    }
}
