//! What `scan` and the server need of a dictionary beyond the public interface.

use super::batch::Batch;
use super::keys::pattern_of;
use super::span::Span;
use super::{Dictionary, Match, Snapshot};
use crate::Error;
use crate::engine::{PlanSummary, SearchMode};
use crate::normalize::{Converted, Substitution};

/// How many bytes around a chunk give the matches that start in it just as the whole text does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Overlap {
    pub(crate) before: usize,
    pub(crate) after: usize,
}

impl Dictionary {
    /// Any text as it is compared.
    pub(crate) fn convert(&self, text: &[u8]) -> Vec<u8> {
        let mut converted = Converted::default();
        converted.push(&self.rules.form, text, true);
        let mut substitution = Substitution::default();
        let substituted =
            self.rules.classes.as_ref().and_then(|it| substitution.apply(it, converted.bytes()));
        substituted.map_or(converted.bytes(), |(text, _)| text.bytes()).to_vec()
    }

    /// What is searched for to find `word`. It is empty for a word that an add would refuse.
    pub(crate) fn pattern(&self, word: &[u8]) -> Vec<u8> {
        self.key(word).map(|key| pattern_of(&self.rules, &key).to_vec()).unwrap_or_default()
    }

    /// Fails where an add of `word` would: it is empty or too long, as given or as it is matched.
    pub(crate) fn check(&self, word: &[u8]) -> Result<(), Error> {
        Batch::lend(|batch| batch.keys.of(&self.rules, word).map(drop))
    }
}

impl Snapshot {
    /// The plan of what the engine searches for the words.
    pub(crate) fn plan(&self) -> PlanSummary {
        let words = &self.lists.words;
        words.patterns.as_ref().unwrap_or(&words.entries).plan()
    }

    /// Whether every match is, byte for byte, its word as it was added.
    pub(crate) fn is_exact(&self) -> bool {
        self.rules.is_exact()
    }

    /// `None` where characters are dropped, so that a match can be of any length.
    pub(crate) fn overlap(&self) -> Option<Overlap> {
        let (form, read_view) = (&self.rules.form, self.read_view());
        if form.mode().normalizes() || form.skips_any() {
            return None;
        }
        // A character of the text can be three times as long as the one that it folds to.
        let shrinkage = if form.is_exact() { 1 } else { 3 };
        Some(Overlap { before: shrinkage * read_view.lookbehind(), after: shrinkage * read_view.lookahead() })
    }

    /// Calls `each` for the longest match at every start, although they overlap.
    #[inline]
    pub(crate) fn longest_at_each_start(&self, text: &[u8], each: impl FnMut(Match<'_>)) {
        self.read_view().for_each(SearchMode::LongestAtEachStart, text, each);
    }

    /// The match of a span that this snapshot gave.
    #[inline]
    pub(crate) fn resolve(&self, span: Span) -> Match<'_> {
        Match::new(self.lists.words.entries.view().records(), span)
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
