//! Queries on a text that arrives in chunks.

use std::fmt;
use std::ops::ControlFlow;

use super::{Dictionary, Match, MatchKind, Span, Window};
use crate::engine::Snapshot;

/// One query whose text is pushed in chunks, from [`Dictionary::scanner`].
///
/// It gives the matches that [`Dictionary::find`] would, wherever the chunks are cut, with offsets from
/// the start of the whole text. It holds at most 64 KiB and three times the longest word of that text.
///
/// ```
/// use wordsieve::{Dictionary, MatchKind};
///
/// let mut scanner = Dictionary::from_iter(["cent"]).scanner(MatchKind::All);
/// let mut ranges = Vec::new();
/// for chunk in ["vince", "nt"] {
///     scanner.push(chunk, |found| ranges.push(found.range()));
/// }
/// scanner.finish(|found| ranges.push(found.range()));
/// assert_eq!(ranges, [3..7]);
/// ```
#[must_use = "call `finish` for the last matches"]
pub struct Scanner {
    snapshot: Snapshot,
    window: Box<Window>,
}

impl Dictionary {
    /// Starts a query whose text comes in chunks. It sees the words that are present now. See
    /// [`Scanner`] for an example.
    pub fn scanner(&self, kind: MatchKind) -> Scanner {
        let mut scanner = Scanner { snapshot: self.snapshot(), window: Box::default() };
        scanner.window.begin(&scanner.snapshot, self.case, kind);
        scanner
    }
}

impl Scanner {
    /// Takes the next chunk, and calls `found` for matches that are now certain. One that starts within
    /// about twice the longest word of the end may wait for a later call. See [`Scanner`] for an example.
    pub fn push(&mut self, chunk: impl AsRef<[u8]>, found: impl FnMut(Match<'_>)) {
        let _ = self.window.push(&self.snapshot, chunk.as_ref(), &mut each(&self.snapshot, found));
    }

    /// Ends the text, and calls `found` for the remaining matches. See [`Scanner`] for an example.
    pub fn finish(mut self, found: impl FnMut(Match<'_>)) {
        let _ = self.window.finish(&self.snapshot, &[], &mut each(&self.snapshot, found));
    }
}

fn each(snapshot: &Snapshot, mut found: impl FnMut(Match<'_>)) -> impl FnMut(&[Span]) -> ControlFlow<()> {
    move |spans| {
        spans.iter().for_each(|&span| found(Match::new(snapshot, span)));
        ControlFlow::Continue(())
    }
}

impl fmt::Debug for Scanner {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Scanner").finish_non_exhaustive()
    }
}
