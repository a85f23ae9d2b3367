//! Iterators that search only as far as their matches are asked for.

use std::collections::VecDeque;
use std::convert::Infallible;
use std::fmt;
use std::io::{self, Read};
use std::iter::FusedIterator;
use std::ops::ControlFlow;

use super::span::Span;
use super::{Dictionary, Match, MatchKind, OwnedMatch, Scanner, Snapshot};
use crate::engine::KeptRecords;

/// Each step searches twice as much as the one before, so that an early stop wastes little.
const FIRST_STEP: usize = 1 << 10;
const LARGEST_STEP: usize = 64 << 10;

impl Dictionary {
    /// The matches that [`find`](Self::find) would give, found as they are asked for. It sees the words that
    /// are present now.
    ///
    /// ```
    /// use wordsieve::{Dictionary, MatchKind};
    ///
    /// let text = "banana";
    /// for found in Dictionary::from_iter(["an"]).find_iter(MatchKind::All, text) {
    ///     assert_eq!(&text[found.range()], "an");
    /// }
    /// ```
    pub fn find_iter<'t>(&self, kind: MatchKind, text: &'t (impl AsRef<[u8]> + ?Sized)) -> FindIter<'t> {
        self.snapshot().find_iter(kind, text)
    }

    /// [`find_iter`](Self::find_iter) for all that `reader` gives, in bounded memory. It needs no buffering.
    /// After an error the iterator may be asked again, and then reads again.
    ///
    /// ```
    /// use wordsieve::{Dictionary, MatchKind};
    ///
    /// for found in Dictionary::from_iter(["cent"]).find_in_reader(MatchKind::All, &b"vincent"[..]) {
    ///     assert_eq!(found?.range(), 3..7);
    /// }
    /// # Ok::<(), std::io::Error>(())
    /// ```
    pub fn find_in_reader<R: Read>(&self, kind: MatchKind, reader: R) -> ReaderMatches<R> {
        self.snapshot().find_in_reader(kind, reader)
    }
}

impl Snapshot {
    /// The matches that [`find`](Self::find) would give, found as they are asked for.
    pub fn find_iter<'t>(&self, kind: MatchKind, text: &'t (impl AsRef<[u8]> + ?Sized)) -> FindIter<'t> {
        FindIter { queue: Queue::new(self, kind), rest: text.as_ref() }
    }

    /// [`find_iter`](Self::find_iter) for all that `reader` gives, in bounded memory.
    pub fn find_in_reader<R: Read>(&self, kind: MatchKind, reader: R) -> ReaderMatches<R> {
        ReaderMatches { queue: Queue::new(self, kind), reader, buffer: Vec::new() }
    }
}

/// The matches that have been found and not yet asked for.
struct Queue {
    /// `None` after the end of the text.
    scanner: Option<Scanner>,
    spans: VecDeque<Span>,
    records: KeptRecords,
    step: usize,
}

impl Queue {
    fn new(snapshot: &Snapshot, kind: MatchKind) -> Self {
        let records = snapshot.lists.words.entries.view().keep_records();
        Self { scanner: Some(snapshot.scanner(kind)), spans: VecDeque::new(), records, step: FIRST_STEP }
    }

    fn needs_text(&self) -> bool {
        self.spans.is_empty() && self.scanner.is_some()
    }

    /// Searches the next chunk. An empty one ends the text.
    fn fill(&mut self, chunk: &[u8]) {
        let Some(scanner) = &mut self.scanner else { return };
        let keep = |found: Match<'_>| {
            self.spans.push_back(found.span);
            ControlFlow::<Infallible>::Continue(())
        };
        let ControlFlow::Continue(()) = scanner.advance(Some(chunk).filter(|chunk| !chunk.is_empty()), keep);
        if chunk.is_empty() {
            self.scanner = None;
        }
        self.step = LARGEST_STEP.min(2 * self.step);
    }

    #[inline]
    fn pop(&mut self) -> Option<OwnedMatch> {
        Some(OwnedMatch { span: self.spans.pop_front()?, records: self.records.clone() })
    }
}

/// The iterator of [`Dictionary::find_iter`], which has an example.
#[must_use = "nothing is searched until it is iterated"]
pub struct FindIter<'t> {
    queue: Queue,
    rest: &'t [u8],
}

impl Iterator for FindIter<'_> {
    type Item = OwnedMatch;

    #[inline]
    fn next(&mut self) -> Option<OwnedMatch> {
        while self.queue.needs_text() {
            let (chunk, rest) = self.rest.split_at(self.rest.len().min(self.queue.step));
            self.queue.fill(chunk);
            self.rest = rest;
        }
        self.queue.pop()
    }
}

impl FusedIterator for FindIter<'_> {}

impl fmt::Debug for FindIter<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("FindIter").finish_non_exhaustive()
    }
}

/// The iterator of [`Dictionary::find_in_reader`], which has an example.
#[must_use = "nothing is read until it is iterated"]
pub struct ReaderMatches<R> {
    queue: Queue,
    reader: R,
    buffer: Vec<u8>,
}

impl<R: Read> Iterator for ReaderMatches<R> {
    type Item = io::Result<OwnedMatch>;

    fn next(&mut self) -> Option<Self::Item> {
        while self.queue.needs_text() {
            self.buffer.resize(self.queue.step, 0);
            match self.reader.read(&mut self.buffer) {
                Ok(len) => self.queue.fill(&self.buffer[..len]),
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                Err(error) => return Some(Err(error)),
            }
        }
        self.queue.pop().map(Ok)
    }
}

impl<R> fmt::Debug for ReaderMatches<R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("ReaderMatches").finish_non_exhaustive()
    }
}
