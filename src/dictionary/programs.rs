//! What `scan` and the server need of a dictionary beyond the public interface.

use std::ops::ControlFlow;

use super::batch::{Batch, List};
use super::span::{Lot, Span};
use super::{Dictionary, Match, MatchKind, Snapshot};
use crate::Error;
use crate::engine::{self, Boundary, SearchMode, View, WordId};

/// How many bytes around a chunk give the matches that start in it just as the whole text does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Overlap {
    pub(crate) before: usize,
    pub(crate) after: usize,
}

/// A word or an allowed phrase.
#[derive(Clone, Copy)]
pub(crate) struct Entry<'a> {
    view: View<'a>,
    id: WordId,
}

/// A place in a listing, which keeps no words in memory.
#[derive(Clone)]
pub(crate) struct Bookmark(engine::Bookmark);

impl Entry<'_> {
    pub(crate) fn value(&self) -> u64 {
        self.view.records().value(self.id)
    }

    /// Appends the word as it was added.
    pub(crate) fn write_word(&self, out: &mut Vec<u8>) {
        self.view.records().write_spelling(self.id, out);
    }

    pub(crate) fn word(&self) -> Vec<u8> {
        let mut word = Vec::new();
        self.write_word(&mut word);
        word
    }

    /// A listing from here starts with this entry.
    pub(crate) fn bookmark(&self) -> Bookmark {
        Bookmark(self.view.bookmark(self.id))
    }
}

impl Dictionary {
    /// `word` as it is matched, which is the same for all of its spellings. Fails where an add would.
    pub(crate) fn key(&self, word: &[u8]) -> Result<Vec<u8>, Error> {
        Batch::lend(|batch| batch.keys.of(&self.rules.form, word).map(<[u8]>::to_vec))
    }

    /// Fails where an add of `word` would: it is empty or too long, as given or as it is matched.
    pub(crate) fn check(&self, word: &[u8]) -> Result<(), Error> {
        Batch::lend(|batch| batch.keys.of(&self.rules.form, word).map(drop))
    }
}

impl Snapshot {
    /// The entry of `word`, in any of its spellings.
    pub(crate) fn entry(&self, list: List, word: &[u8]) -> Option<Entry<'_>> {
        self.reading().look_up(list, word).map(|(view, id)| Entry { view, id })
    }

    /// The entries in the order of their adds. A bookmark from before a rebuild leads to the first.
    pub(crate) fn entries(
        &self,
        list: List,
        from: Option<&Bookmark>,
    ) -> impl Iterator<Item = Entry<'_>> + use<'_> {
        let lists = self.lists.views();
        let view = if list == List::Words { Some(lists.words) } else { lists.phrases };
        let first = view.zip(from).map_or(WordId::FIRST, |(view, from)| view.place_of(&from.0));
        view.into_iter().flat_map(move |view| view.words_from(first).map(move |id| Entry { view, id }))
    }

    /// Whether every match is, byte for byte, its word as it was added.
    pub(crate) fn is_exact(&self) -> bool {
        self.rules.form.is_exact()
    }

    /// `None` where characters are dropped, so that a match can be of any length.
    pub(crate) fn overlap(&self) -> Option<Overlap> {
        let (form, reading) = (&self.rules.form, self.reading());
        if form.mode().normalizes() || form.skips_any() {
            return None;
        }
        // A character of the text can be three times as long as the one that it folds to.
        let shrinkage = if form.is_exact() { 1 } else { 3 };
        let phrase =
            reading.lists.phrases.map_or(0, |phrases| shrinkage * phrases.longest() + Boundary::CONTEXT);
        Some(Overlap {
            before: phrase + Boundary::CONTEXT,
            after: shrinkage * reading.longest() + 2 * Boundary::CONTEXT,
        })
    }

    /// Hands `sink` the matches in lots, none of them empty, until it breaks.
    pub(crate) fn search(
        &self,
        kind: MatchKind,
        text: &[u8],
        sink: &mut dyn FnMut(&[Span]) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        let mut spans = Vec::new();
        self.reading().search(kind.mode(), text, |lot| match lot {
            Lot::Mapped(spans) => sink(spans),
            Lot::Shifted(..) => {
                spans.clear();
                lot.append_to(&mut spans);
                sink(&spans)
            }
        })
    }

    /// Calls `each` for the longest match at every start, although they overlap.
    #[inline]
    pub(crate) fn longest_at_each_start(&self, text: &[u8], each: impl FnMut(Match<'_>)) {
        self.reading().for_each(SearchMode::LongestAtEachStart, text, each);
    }

    /// The match of a span that this snapshot gave.
    #[inline]
    pub(crate) fn resolve(&self, span: Span) -> Match<'_> {
        Match::new(self.lists.words.view().records(), span)
    }
}

impl Match<'_> {
    /// The match without its borrow, for [`Snapshot::resolve`].
    #[inline]
    pub(crate) fn span(&self) -> Span {
        self.span
    }
}

/// Keeps each span that starts at or after `resume`, which moves to its end.
pub(crate) fn drop_overlaps(spans: &mut Vec<Span>, resume: &mut usize) {
    spans.retain(|span| {
        let kept = span.start >= *resume;
        *resume = if kept { span.end } else { *resume };
        kept
    });
}
