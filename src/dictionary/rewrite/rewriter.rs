//! Rewriting a text while it arrives.

use std::fmt;
use std::ops::Range;

use super::into_string;
use super::splice::Splice;
use super::stream::{Consumer, Stream};
use crate::dictionary::{Dictionary, Match, Snapshot};
use crate::engine::SearchMode;

/// Rewrites a text that arrives in chunks, such as a language model's tokens. It comes from
/// [`Dictionary::masker`], [`redactor`](Dictionary::redactor) or [`replacer`](Dictionary::replacer), and sees
/// the words that were present then.
///
/// Each push returns the text that is now safe. Joined, that equals the call on the whole text, wherever the
/// chunks are cut, and no character is cut in two. Only text that could still become part of a match is held
/// back, and under [`normalize`](crate::Builder::normalize) the last character, which a mark may follow.
///
/// A dictionary's first rewriter sorts its words, in 16 bytes each. Later ones sort only what was added.
///
/// ```
/// let dictionary = wordsieve::Dictionary::from_iter(["red kite"]);
/// let mut masker = dictionary.masker('*');
/// assert_eq!(masker.push_str("Hello, a red ki"), "Hello, a ");
/// assert_eq!(masker.push_str("te and a red"), "******** and a ");
/// assert_eq!(masker.finish_str(), "red");
/// ```
#[must_use = "call `finish` for the rest of the text"]
pub struct Rewriter<'a> {
    stream: Stream,
    state: State<'a>,
}

/// Appends a match's replacement.
type Replace<'a> = dyn FnMut(Match<'_>, &mut Vec<u8>) + Send + 'a;

enum Replacement<'a> {
    Mask(char),
    Redact(Vec<u8>),
    Replace(Box<Replace<'a>>),
}

struct State<'a> {
    replacement: Replacement<'a>,
    splice: Splice,
    count: usize,
}

impl Dictionary {
    /// [`mask`](Self::mask) for a text that arrives in chunks. See [`Rewriter`] for an example.
    pub fn masker(&self, with: char) -> Rewriter<'static> {
        self.snapshot().masker(with)
    }

    /// [`redact`](Self::redact) for a text that arrives in chunks.
    ///
    /// ```
    /// let mut redactor = wordsieve::Dictionary::from_iter(["Project Falcon"]).redactor("[hidden]");
    /// assert_eq!(redactor.push("on Project Fal"), b"on ");
    /// assert_eq!(redactor.push("con."), b"[hidden].");
    /// ```
    pub fn redactor(&self, with: impl AsRef<[u8]>) -> Rewriter<'static> {
        self.snapshot().redactor(with)
    }

    /// [`replace`](Self::replace) for a text that arrives in chunks. Offsets count from the start of the
    /// whole text. [`splitter`](Self::splitter) leaves more to the caller.
    ///
    /// ```
    /// let dictionary = wordsieve::Dictionary::from_iter(["kite"]);
    /// let mut replacer = dictionary.replacer(|found| format!("<{}>", found.start()));
    /// assert_eq!([replacer.push_str("a ki"), replacer.push_str("te"), replacer.finish_str()].concat(), "a <2>");
    /// ```
    pub fn replacer<'a, R: AsRef<[u8]>>(&self, with: impl FnMut(Match<'_>) -> R + Send + 'a) -> Rewriter<'a> {
        self.snapshot().replacer(with)
    }
}

impl Snapshot {
    /// [`mask`](Self::mask) for a text that arrives in chunks.
    pub fn masker(&self, with: char) -> Rewriter<'static> {
        Rewriter::new(self, SearchMode::LongestAtEachStart, Replacement::Mask(with))
    }

    /// [`redact`](Self::redact) for a text that arrives in chunks.
    pub fn redactor(&self, with: impl AsRef<[u8]>) -> Rewriter<'static> {
        Rewriter::new(self, SearchMode::LongestAtEachStart, Replacement::Redact(with.as_ref().to_vec()))
    }

    /// [`replace`](Self::replace) for a text that arrives in chunks.
    pub fn replacer<'a, R: AsRef<[u8]>>(
        &self,
        mut with: impl FnMut(Match<'_>) -> R + Send + 'a,
    ) -> Rewriter<'a> {
        let append = move |found: Match<'_>, out: &mut Vec<u8>| out.extend_from_slice(with(found).as_ref());
        Rewriter::new(self, SearchMode::Longest, Replacement::Replace(Box::new(append)))
    }
}

impl<'a> Rewriter<'a> {
    fn new(snapshot: &Snapshot, mode: SearchMode, replacement: Replacement<'a>) -> Self {
        let state = State { replacement, splice: Splice::at(0), count: 0 };
        Self { stream: Stream::new(snapshot.clone(), mode), state }
    }

    /// Takes the next chunk, and returns the rewritten text that is now safe. See [`Dictionary::redactor`]
    /// for an example.
    #[must_use = "this text is not returned again"]
    pub fn push(&mut self, chunk: impl AsRef<[u8]>) -> Vec<u8> {
        let mut out = Vec::new();
        self.push_into(chunk, &mut out);
        out
    }

    /// [`push`](Self::push) for strings. What is not UTF-8 in a replacement becomes U+FFFD. See [`Rewriter`]
    /// for an example.
    #[must_use = "this text is not returned again"]
    pub fn push_str(&mut self, chunk: &str) -> String {
        into_string(self.push(chunk))
    }

    /// As [`push`](Self::push), but appends to `out`, which saves an allocation.
    ///
    /// ```
    /// let (mut masker, mut out) = (wordsieve::Dictionary::from_iter(["an"]).masker('*'), Vec::new());
    /// masker.push_into("banana", &mut out);
    /// assert_eq!((masker.replacements(), &out[..]), (2, &b"b****"[..]));
    /// assert_eq!((masker.finish_into(&mut out), &out[..]), (2, &b"b****a"[..]));
    /// ```
    pub fn push_into(&mut self, chunk: impl AsRef<[u8]>, out: &mut Vec<u8>) {
        self.stream.push(chunk.as_ref(), &mut Output { state: &mut self.state, out });
    }

    /// Ends the text, and returns the rest of it, rewritten. See [`Rewriter`] for an example.
    #[must_use = "this is the end of the text"]
    pub fn finish(self) -> Vec<u8> {
        let mut out = Vec::new();
        self.finish_into(&mut out);
        out
    }

    /// [`finish`](Self::finish) for strings. See [`Rewriter`] for an example.
    #[must_use = "this is the end of the text"]
    pub fn finish_str(self) -> String {
        into_string(self.finish())
    }

    /// As [`finish`](Self::finish), but appends to `out`, and returns the number of
    /// [`replacements`](Self::replacements) in the whole text. See [`push_into`](Self::push_into) for an example.
    pub fn finish_into(mut self, out: &mut Vec<u8>) -> usize {
        self.stream.finish(&mut Output { state: &mut self.state, out });
        self.state.count
    }

    /// How many matches have been replaced, or how many chains of them masked or redacted. See
    /// [`push_into`](Self::push_into) for an example.
    pub fn replacements(&self) -> usize {
        self.state.count
    }
}

impl fmt::Debug for Rewriter<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Rewriter").field("replacements", &self.state.count).finish_non_exhaustive()
    }
}

struct Output<'r, 'a> {
    state: &'r mut State<'a>,
    out: &'r mut Vec<u8>,
}

impl Consumer for Output<'_, '_> {
    fn take_match(&mut self, text: &[u8], range: Range<usize>, found: Match<'_>) {
        let State { replacement, splice, count } = self.state;
        let is_new = match replacement {
            Replacement::Mask(with) => splice.mask(text, range, *with, self.out),
            Replacement::Redact(with) => splice.redact(text, range, with, self.out),
            Replacement::Replace(append) => {
                splice.remove(text, range, self.out);
                append(found, self.out);
                true
            }
        };
        *count += usize::from(is_new);
    }

    fn take_until(&mut self, text: &[u8], end: usize) {
        self.state.splice.copy_until(text, end, self.out);
        self.state.splice.forget(end);
    }
}
