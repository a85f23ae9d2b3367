//! Counts lines in chunks that are cut anywhere, so that no line has to be held.

use memchr::{memchr, memchr_iter};

use crate::program::scan::chunk::{Chunk, MatchedSpans};
use crate::program::scan::options::Selection;

/// The line that has begun where a chunk ends.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum OpenLine {
    #[default]
    None,
    Unmatched,
    Matched,
}

impl OpenLine {
    /// At the end of the file, it is a line too.
    pub(crate) fn is_selected(self, selection: Selection) -> bool {
        self == if selection == Selection::Matching { Self::Matched } else { Self::Unmatched }
    }
}

/// What a chunk knows of its lines without the chunks before it.
pub(crate) struct LineTally {
    selection: Selection,
    /// The lines that end in the chunk. Unless the others are selected, only whether there is one.
    ended: usize,
    /// Those of them that a match in the chunk touches.
    matched: usize,
    is_first_matched: bool,
    last: OpenLine,
}

impl LineTally {
    pub(crate) fn of(chunk: &Chunk, spans: &MatchedSpans, selection: Selection) -> Self {
        let text = chunk.own_text();
        let ended = match selection {
            Selection::Matching => usize::from(memchr(b'\n', text).is_some()),
            Selection::Others => memchr_iter(b'\n', text).count(),
        };
        let last =
            if text.last().is_none_or(|&byte| byte == b'\n') { OpenLine::None } else { OpenLine::Unmatched };
        let mut tally = Self { selection, ended, matched: 0, is_first_matched: false, last };
        for lines in super::select(chunk, spans, Selection::Matching) {
            tally.is_first_matched |= lines.start == chunk.own.start;
            tally.matched += memchr_iter(b'\n', &chunk.text()[lines.clone()]).count();
            if chunk.text()[lines.end - 1] != b'\n' {
                tally.last = OpenLine::Matched;
            }
        }
        tally
    }

    /// Returns the number of selected lines that end in the chunk. `open` moves from its start to its end.
    pub(crate) fn after(&self, open: &mut OpenLine) -> usize {
        if self.ended == 0 {
            if *open != OpenLine::Matched && self.last != OpenLine::None {
                *open = self.last;
            }
            return 0;
        }
        let matched = self.matched + usize::from(*open == OpenLine::Matched && !self.is_first_matched);
        *open = self.last;
        match self.selection {
            Selection::Matching => matched,
            Selection::Others => self.ended - matched,
        }
    }
}
