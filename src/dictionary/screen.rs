//! Drops the matches that the engine cannot rule out: those inside an allowed phrase, and those that are
//! no whole word beside a skipped character.

use std::collections::HashSet;
use std::ops::ControlFlow;

use super::cover::Cover;
use super::piece::{Piece, Reading};
use crate::engine::{Found, Search, Want, WordId};

#[derive(Default)]
pub(super) struct Screen {
    cover: Cover,
    reported: HashSet<WordId>,
    kept: Vec<Found>,
}

impl Screen {
    pub(super) fn begin(&mut self) {
        self.cover.begin();
        if !self.reported.is_empty() {
            // Clearing costs the capacity, which one large answer must not leave to all later queries.
            self.reported.clear();
            self.reported.shrink_to(256);
        }
    }

    /// Hands `sink` the piece's matches. For [`Want::Longest`] that is the longest at each start.
    pub(super) fn run(
        &mut self,
        search: &mut Search,
        reading: &Reading<'_>,
        piece: &Piece<'_>,
        want: Want,
        sink: &mut dyn FnMut(&[Found]) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        let Self { cover, reported, kept } = self;
        let (view, edges) = (reading.lists.words, reading.rules.edges.as_ref());
        let wants_longest = !matches!(want, Want::Every | Want::FirstOfEach);
        // Where the longest word at a start lies inside a phrase, so do the shorter ones.
        search.begin(
            view,
            if wants_longest && edges.is_none() { Want::LongestAtEachStart } else { Want::Every },
        );

        kept.clear();
        search.run(view, piece.bytes, piece.starts.clone(), &mut |lot| {
            for &found in lot {
                if piece.base + found.end() <= cover.end_at(reading, piece, piece.base + found.start)
                    || edges.is_some_and(|edges| !piece.is_whole(edges, found))
                    || (want == Want::FirstOfEach && !reported.insert(found.word))
                {
                    continue;
                }
                match kept.last_mut() {
                    Some(last) if wants_longest && last.start == found.start => *last = found,
                    _ => kept.push(found),
                }
            }
            // The next lot may hold a longer word at the last start.
            let waiting = usize::from(wants_longest && want != Want::Any);
            let certain = kept.len().saturating_sub(waiting);
            if certain > 0 {
                sink(&kept[..certain])?;
                kept.drain(..certain);
            }
            ControlFlow::Continue(())
        })?;
        if !piece.is_last {
            cover.leave(reading, piece);
        }
        if kept.is_empty() { ControlFlow::Continue(()) } else { sink(kept) }
    }
}
