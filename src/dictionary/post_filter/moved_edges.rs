//! Whole words under classes that turn a sign into a letter, as `@` into `a`.
//!
//! The engine sees the letter, and would miss a word beside it. Ordinary text has few such signs, so the
//! entries are searched as whole words between them. Only near them are the patterns searched, which have a
//! looser boundary and cost nearly twice as much.

use std::ops::ControlFlow::{self, Continue};
use std::ops::Range;

use super::checked_search::CheckedSearch;
use super::{FoundSink, PieceSearch};
use crate::dictionary::piece::Haystack;
use crate::engine::{Boundary, Found, SearchMode, Searcher, first_char};
use crate::normalize::{Classes, MemberPrefilter};

/// The careful search goes on for at least so many bytes, and for twice as many if another follows at once.
const SHORTEST_STRETCH: usize = 64;

/// The members of classes whose representatives have other boundaries than they do.
pub(in crate::dictionary) struct EdgeMovers {
    prefilter: MemberPrefilter,
    /// Sorted.
    members: Vec<char>,
}

impl EdgeMovers {
    pub(in crate::dictionary) fn new(classes: &Classes, boundary: &Boundary) -> Self {
        let moving =
            classes.members().iter().filter(|&&(member, other)| !boundary.treats_alike(member, other));
        let members = Vec::from_iter(moving.map(|&(member, _)| member));
        Self { prefilter: MemberPrefilter::new(members.iter().copied()), members }
    }

    pub(in crate::dictionary) fn is_empty(&self) -> bool {
        self.members.is_empty()
    }

    pub(in crate::dictionary) fn heap_bytes(&self) -> usize {
        size_of_val(&self.members[..])
    }

    /// Hands `sink` the matches at `starts`.
    pub(super) fn search(
        &self,
        search: &mut Searcher,
        checked: &mut CheckedSearch,
        task: &PieceSearch<'_>,
        starts: Range<usize>,
        sink: &mut FoundSink<'_>,
    ) -> ControlFlow<()> {
        let (entries, mode) = (task.list.entries, task.mode);
        let (mut at, mut stretch) = (starts.start, SHORTEST_STRETCH);
        while at < starts.end {
            let mover = self.first_from(&task.haystack, at);
            let clear_end = mover.map_or(starts.end, |mover| mover.saturating_sub(entries.longest()));
            let end = match mover {
                Some(mover) if clear_end <= at => mover.max(at) + stretch.max(entries.longest()),
                _ => clear_end,
            };
            let range = at..end.min(starts.end);
            let mut resume = range.end;
            let mut note_end = |batch: &[Found]| {
                if mode == SearchMode::Longest {
                    resume = batch[batch.len() - 1].end().max(resume);
                }
                sink(batch)
            };
            if clear_end <= at {
                checked.run(search, task, range, |_| 0, &mut note_end)?;
                stretch *= 2;
            } else {
                search.begin(entries, mode);
                let mut pass_on = |batch: &[Found]| checked.answer.pass_on(mode, batch, &mut note_end);
                search.run_padded(entries, task.haystack.text, range, &mut pass_on)?;
                stretch = SHORTEST_STRETCH;
            }
            at = resume;
        }
        Continue(())
    }

    /// The first member that can move the boundary at `at` or a later one. Offsets are the haystack's.
    fn first_from(&self, haystack: &Haystack<'_>, at: usize) -> Option<usize> {
        if !haystack.is_substituted {
            return None;
        }
        let first = haystack.in_piece(at..at + 1).start.saturating_sub(Boundary::CONTEXT);
        let written = &haystack.piece.bytes[first..];
        let is_mover =
            |at: usize| first_char(&written[at..]).is_some_and(|c| self.members.binary_search(&c).is_ok());
        self.prefilter.find(written, is_mover).map(|found| haystack.offset_of(first + found))
    }
}
