//! Drops the matches that the engine cannot rule out: those inside an allowed phrase, and those that are
//! no whole word beside a skipped character.

use std::collections::HashSet;
use std::ops::ControlFlow::{self, Break, Continue};

use super::allowed_spans::AllowedSpans;
use super::piece::{Piece, ReadView};
use super::prefixes::Prefixes;
use crate::engine::{Found, SearchMode, Searcher, WordId};

/// A query that drops more matches than this for each byte stops asking the engine for all of them.
const DROPS_PER_BYTE: usize = 8;
const SPARE_DROPS: usize = 256;
/// Clearing a set costs its capacity, which one large answer must not leave to all later queries.
const RETAINED_WORDS: usize = 256;
/// Matches are handed on in batches of about this many.
const BATCH_LEN: usize = 1024;

type FoundSink<'a> = dyn FnMut(&[Found]) -> ControlFlow<()> + 'a;

/// One piece's search.
pub(super) struct PieceSearch<'a> {
    pub(super) search: &'a mut Searcher,
    pub(super) read_view: &'a ReadView<'a>,
    pub(super) piece: &'a Piece<'a>,
    pub(super) mode: SearchMode,
}

#[derive(Default)]
pub(super) struct PostFilter {
    allowed_spans: AllowedSpans,
    reported: HashSet<WordId>,
    kept: Vec<Found>,
    /// How many of the engine's matches this query has dropped.
    pub(super) dropped: usize,
    /// Present once that has become too many.
    prefixes: Option<Box<Prefixes>>,
}

impl PostFilter {
    pub(super) fn begin(&mut self) {
        self.allowed_spans.begin();
        (self.dropped, self.prefixes) = (0, None);
        if !self.reported.is_empty() {
            self.reported.clear();
            self.reported.shrink_to(RETAINED_WORDS);
        }
    }

    /// Hands `sink` the piece's matches. For [`SearchMode::Longest`] that is the longest at each start.
    pub(super) fn run(&mut self, mut task: PieceSearch<'_>, sink: &mut FoundSink<'_>) -> ControlFlow<()> {
        self.kept.clear();
        let mut rest = Some(task.piece.starts.start);
        if self.prefixes.is_none() {
            rest = self.one_by_one(&mut task, sink)?;
        }
        if let Some(first) = rest {
            self.by_prefixes(&mut task, first, sink)?;
        }
        if !task.piece.is_last {
            self.allowed_spans.leave(task.read_view, task.piece);
        }
        hand_on(&mut self.kept, 0, sink)
    }

    /// Judges each of the engine's matches. Returns the start at which it gave that up, if it did.
    fn one_by_one(
        &mut self,
        task: &mut PieceSearch<'_>,
        sink: &mut FoundSink<'_>,
    ) -> ControlFlow<(), Option<usize>> {
        let Self { allowed_spans, reported, kept, dropped, .. } = self;
        let PieceSearch { search, read_view, piece, mode } = task;
        let (view, edges) = (read_view.lists.words, read_view.rules.edges.as_ref());
        let wants_longest = !matches!(mode, SearchMode::All | SearchMode::Distinct);
        // Beside skipped characters, which prefixes of a word are whole differs from place to place.
        let may_give_up = !wants_longest && edges.is_none();
        // Where the longest word at a start lies inside a phrase, so do the shorter ones.
        search.begin(
            view,
            if wants_longest && edges.is_none() { SearchMode::LongestAtEachStart } else { SearchMode::All },
        );

        let (mut last_start, mut given_up_at) = (usize::MAX, None);
        let flow = search.run(view, piece.bytes, piece.starts.clone(), &mut |batch| {
            for &found in batch {
                let start = piece.base + found.start;
                if may_give_up && start != last_start && *dropped > SPARE_DROPS + DROPS_PER_BYTE * start {
                    given_up_at = Some(found.start);
                    return Break(());
                }
                last_start = start;
                if piece.base + found.end() <= allowed_spans.end_at(read_view, piece, start)
                    || edges.is_some_and(|edges| !piece.is_whole(edges, found))
                    || (*mode == SearchMode::Distinct && !reported.insert(found.word))
                {
                    *dropped += 1;
                    continue;
                }
                match kept.last_mut() {
                    Some(last) if wants_longest && last.start == found.start => *last = found,
                    _ => kept.push(found),
                }
            }
            // The next batch may hold a longer word at the last start.
            hand_on(kept, usize::from(wants_longest && *mode != SearchMode::Any), sink)
        });
        if flow.is_break() && given_up_at.is_none() { Break(()) } else { Continue(given_up_at) }
    }

    /// Asks the engine only for the longest word at each start from `first` on.
    fn by_prefixes(
        &mut self,
        task: &mut PieceSearch<'_>,
        first: usize,
        sink: &mut FoundSink<'_>,
    ) -> ControlFlow<()> {
        let Self { allowed_spans, reported, kept, dropped, prefixes } = self;
        let PieceSearch { search, read_view, piece, mode } = task;
        let (view, prefixes) = (read_view.lists.words, prefixes.get_or_insert_default());
        search.begin(view, SearchMode::LongestAtEachStart);
        search.run(view, piece.bytes, first..piece.starts.end, &mut |batch| {
            for &longest in batch {
                let start = piece.base + longest.start;
                let covered = allowed_spans.end_at(read_view, piece, start).saturating_sub(start);
                if longest.len as usize <= covered {
                    *dropped += 1;
                    continue;
                }
                let is_wanted = |word| {
                    let is_wanted = *mode == SearchMode::All || reported.insert(word);
                    *dropped += usize::from(!is_wanted);
                    is_wanted
                };
                prefixes.list((view, piece.bytes), longest, covered, is_wanted, kept);
                if kept.len() >= BATCH_LEN {
                    hand_on(kept, 0, sink)?;
                }
            }
            hand_on(kept, 0, sink)
        })
    }
}

/// Hands `sink` all but the last `waiting` matches.
fn hand_on(kept: &mut Vec<Found>, waiting: usize, sink: &mut FoundSink<'_>) -> ControlFlow<()> {
    let certain = kept.len().saturating_sub(waiting);
    if certain > 0 {
        sink(&kept[..certain])?;
        kept.drain(..certain);
    }
    Continue(())
}
