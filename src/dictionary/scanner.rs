//! Queries on a text that arrives in chunks.

use std::fmt;
use std::ops::ControlFlow;

use super::span::MatchBatch;
use super::window::Window;
use super::{Dictionary, Match, MatchKind, Snapshot};
use crate::engine::SearchMode;

/// One query whose text is pushed in chunks, from [`Dictionary::scanner`].
///
/// It gives the matches that [`Dictionary::find`] would, wherever the chunks are cut, with offsets from
/// the start of the whole text. Its memory follows the longest word, never the text.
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
    /// Present until the drop, which leaves it to the thread's next query.
    window: Option<Box<Window>>,
}

impl Dictionary {
    /// Starts a query whose text comes in chunks. It sees the words that are present now. See
    /// [`Scanner`] for an example.
    pub fn scanner(&self, kind: MatchKind) -> Scanner {
        Scanner::new(self.snapshot(), kind.mode())
    }
}

impl Snapshot {
    /// Starts a query whose text comes in chunks.
    pub fn scanner(&self, kind: MatchKind) -> Scanner {
        Scanner::new(self.clone(), kind.mode())
    }
}

impl Scanner {
    fn new(snapshot: Snapshot, mode: SearchMode) -> Self {
        let mut window = Window::take();
        window.begin(&snapshot.read_view(), mode);
        Self { snapshot, window: Some(window) }
    }

    /// Takes the next chunk, and calls `found` for matches that are now certain. One that starts within
    /// about twice the longest word of the end may wait for a later call. See [`Scanner`] for an example.
    pub fn push(&mut self, chunk: impl AsRef<[u8]>, found: impl FnMut(Match<'_>)) {
        if let Some(window) = &mut self.window {
            let _ = window.push(&self.snapshot.read_view(), chunk.as_ref(), &mut each(&self.snapshot, found));
        }
    }

    /// Ends the text, and calls `found` for the remaining matches. See [`Scanner`] for an example.
    pub fn finish(mut self, found: impl FnMut(Match<'_>)) {
        if let Some(window) = &mut self.window {
            let _ = window.finish(&self.snapshot.read_view(), &mut each(&self.snapshot, found));
        }
    }
}

fn each(
    snapshot: &Snapshot,
    mut found: impl FnMut(Match<'_>),
) -> impl FnMut(MatchBatch<'_>) -> ControlFlow<()> {
    let records = snapshot.lists.words.view().records();
    move |batch| {
        batch.try_for_each(|span| {
            found(Match::new(records, span));
            ControlFlow::Continue(())
        })
    }
}

impl Drop for Scanner {
    fn drop(&mut self) {
        if let Some(window) = self.window.take() {
            window.give_back();
        }
    }
}

impl fmt::Debug for Scanner {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Scanner").finish_non_exhaustive()
    }
}
