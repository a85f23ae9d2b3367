//! A text as its matches and the text between them, for callers that write the copy themselves.

use std::fmt;
use std::ops::Range;

use super::splice::Splice;
use super::stream::{Consumer, Stream};
use crate::dictionary::read_view::ReadView;
use crate::dictionary::{Dictionary, Match, Snapshot};
use crate::engine::SearchMode;

/// A part of a text, never empty. All of them in order are the text. See [`Dictionary::split`] for an example.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Part<'a> {
    /// Text outside the matches. A [`Splitter`] may give it in several parts.
    Text(&'a [u8]),
    /// A leftmost-longest match, and the text that it covers.
    Match(Match<'a>, &'a [u8]),
}

/// [`Dictionary::split`] for a text that arrives in chunks. It holds back what a [`Rewriter`](crate::Rewriter)
/// does, and its offsets count from the start of the whole text.
///
/// ```
/// use wordsieve::{Dictionary, Part};
///
/// let mut loud = Vec::new();
/// let mut shout = |part: Part<'_>| match part {
///     Part::Text(text) => loud.extend(text),
///     Part::Match(_, text) => loud.extend(text.to_ascii_uppercase()),
/// };
/// let mut splitter = Dictionary::from_iter(["kite"]).splitter();
/// splitter.push("a ki", &mut shout);
/// splitter.push("te", &mut shout);
/// splitter.finish(&mut shout);
/// assert_eq!(loud, b"a KITE");
/// ```
#[must_use = "call `finish` for the rest of the text"]
pub struct Splitter {
    stream: Stream,
    splice: Splice,
}

impl Dictionary {
    /// Calls `each` for the leftmost-longest matches of `text` and for the text between them, in order.
    ///
    /// ```
    /// use wordsieve::{Dictionary, Part};
    ///
    /// let mut html = Vec::new();
    /// Dictionary::from_iter(["kite"]).split("a kite", |part| match part {
    ///     Part::Text(text) => html.extend(text),
    ///     Part::Match(_, text) => html.extend([b"<b>", text, b"</b>"].concat()),
    /// });
    /// assert_eq!(html, b"a <b>kite</b>");
    /// ```
    pub fn split(&self, text: impl AsRef<[u8]>, each: impl FnMut(Part<'_>)) {
        let text = text.as_ref();
        self.read(|read_view| read_view.split(text, each));
    }

    /// Starts to split a text that comes in chunks. It sees the words that are present now. See [`Splitter`]
    /// for an example.
    pub fn splitter(&self) -> Splitter {
        self.snapshot().splitter()
    }
}

impl Snapshot {
    /// Calls `each` for the leftmost-longest matches of `text` and for the text between them, in order.
    pub fn split(&self, text: impl AsRef<[u8]>, each: impl FnMut(Part<'_>)) {
        self.read_view().split(text.as_ref(), each);
    }

    /// Starts to split a text that comes in chunks.
    pub fn splitter(&self) -> Splitter {
        Splitter { stream: Stream::new(self.clone(), SearchMode::Longest), splice: Splice::at(0) }
    }
}

impl ReadView<'_> {
    fn split(&self, text: &[u8], each: impl FnMut(Part<'_>)) {
        let mut parts = Parts { splice: &mut Splice::at(0), each };
        self.for_each(SearchMode::Longest, text, |found| parts.take_match(text, found.range(), found));
        parts.take_until(text, text.len());
    }
}

impl Splitter {
    /// Takes the next chunk, and calls `each` for the parts that are now certain. See [`Splitter`] for an example.
    pub fn push(&mut self, chunk: impl AsRef<[u8]>, each: impl FnMut(Part<'_>)) {
        self.stream.push(chunk.as_ref(), &mut Parts { splice: &mut self.splice, each });
    }

    /// Ends the text, and calls `each` for the remaining parts. See [`Splitter`] for an example.
    pub fn finish(mut self, each: impl FnMut(Part<'_>)) {
        self.stream.finish(&mut Parts { splice: &mut self.splice, each });
    }
}

impl fmt::Debug for Splitter {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Splitter").finish_non_exhaustive()
    }
}

struct Parts<'a, F> {
    splice: &'a mut Splice,
    each: F,
}

impl<F: FnMut(Part<'_>)> Parts<'_, F> {
    #[inline]
    fn give_text(&mut self, text: &[u8], end: usize) {
        let between = self.splice.take_until(text, end);
        if !between.is_empty() {
            (self.each)(Part::Text(between));
        }
    }
}

impl<F: FnMut(Part<'_>)> Consumer for Parts<'_, F> {
    #[inline]
    fn take_match(&mut self, text: &[u8], range: Range<usize>, found: Match<'_>) {
        self.give_text(text, range.start);
        (self.each)(Part::Match(found, self.splice.take_until(text, range.end)));
    }

    fn take_until(&mut self, text: &[u8], end: usize) {
        self.give_text(text, end);
        self.splice.forget(end);
    }
}
