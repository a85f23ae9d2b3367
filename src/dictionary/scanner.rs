//! Queries on a text that arrives in chunks.

use std::convert::Infallible;
use std::fmt;
use std::ops::ControlFlow;

use super::span::MatchBatch;
use super::window_pool::PooledWindow;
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
    window: PooledWindow,
    is_stopped: bool,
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
        let mut window = PooledWindow::take();
        window.begin(&snapshot.read_view(), mode);
        Self { snapshot, window, is_stopped: false }
    }

    /// Takes the next chunk, and calls `found` for matches that are now certain. One that starts within
    /// about twice the longest word of the end may wait for a later call. See [`Scanner`] for an example.
    pub fn push(&mut self, chunk: impl AsRef<[u8]>, found: impl FnMut(Match<'_>)) {
        let ControlFlow::Continue(()) = self.try_push(chunk, never_stopping(found));
    }

    /// Ends the text, and calls `found` for the remaining matches. See [`Scanner`] for an example.
    pub fn finish(self, found: impl FnMut(Match<'_>)) {
        let ControlFlow::Continue(()) = self.try_finish(never_stopping(found));
    }

    /// As [`push`](Self::push), but stops when `found` breaks, and returns that. The query is then over, and
    /// later calls find nothing.
    ///
    /// ```
    /// use std::ops::ControlFlow::Break;
    /// use wordsieve::{Dictionary, MatchKind};
    ///
    /// let mut scanner = Dictionary::from_iter(["an"]).scanner(MatchKind::All);
    /// assert_eq!(scanner.try_push("bananas and more bananas", |found| Break(found.start())), Break(1));
    /// ```
    pub fn try_push<B>(
        &mut self,
        chunk: impl AsRef<[u8]>,
        found: impl FnMut(Match<'_>) -> ControlFlow<B>,
    ) -> ControlFlow<B> {
        self.advance(Some(chunk.as_ref()), found)
    }

    /// As [`finish`](Self::finish), but stops when `found` breaks, and returns that.
    ///
    /// ```
    /// use std::ops::ControlFlow::Break;
    /// use wordsieve::{Dictionary, MatchKind};
    ///
    /// let mut scanner = Dictionary::from_iter(["an"]).scanner(MatchKind::All);
    /// scanner.push("ban", |_| {});
    /// assert_eq!(scanner.try_finish(|found| Break(found.start())), Break(1));
    /// ```
    pub fn try_finish<B>(mut self, found: impl FnMut(Match<'_>) -> ControlFlow<B>) -> ControlFlow<B> {
        self.advance(None, found)
    }

    /// Takes the next chunk, or else the end of the text.
    pub(super) fn advance<B>(
        &mut self,
        chunk: Option<&[u8]>,
        mut found: impl FnMut(Match<'_>) -> ControlFlow<B>,
    ) -> ControlFlow<B> {
        let mut result = ControlFlow::Continue(());
        if self.is_stopped {
            return result;
        }
        let read_view = self.snapshot.read_view();
        let records = read_view.records();
        let mut sink = |batch: MatchBatch<'_>| {
            result = batch.try_for_each(|span| found(Match::new(records, span)));
            if result.is_break() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        };
        let flow = match chunk {
            Some(chunk) => self.window.push(&read_view, chunk, &mut sink),
            None => self.window.finish(&read_view, &mut sink),
        };
        self.is_stopped = flow.is_break();
        result
    }
}

fn never_stopping(mut found: impl FnMut(Match<'_>)) -> impl FnMut(Match<'_>) -> ControlFlow<Infallible> {
    move |next| {
        found(next);
        ControlFlow::Continue(())
    }
}

impl fmt::Debug for Scanner {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Scanner").finish_non_exhaustive()
    }
}
