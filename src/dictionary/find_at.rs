//! Queries about one place in a text: its first match, and the matches at a given start.

use std::ops::{ControlFlow, Range};

use super::piece::Piece;
use super::read_view::ReadView;
use super::span::{MatchBatch, Span};
use super::{Dictionary, Matches, OwnedMatch, Snapshot, window_pool};
use crate::engine::SearchMode;
use crate::normalize::{Converted, LetterCase, OffsetMap};

/// At an edge of an excerpt, so many converted bytes may differ from the whole text's: a character with all
/// its marks.
const UNSURE_BYTES: usize = 160;

impl Dictionary {
    /// The leftmost match in `text`, and of those the longest. It stops there.
    ///
    /// ```
    /// let dictionary = wordsieve::Dictionary::from_iter(["new", "new york", "york"]);
    /// assert_eq!(dictionary.find_first("in new york").map(|found| found.range()), Some(3..11));
    /// assert_eq!(dictionary.find_first("in Paris"), None);
    /// ```
    pub fn find_first(&self, text: impl AsRef<[u8]>) -> Option<OwnedMatch> {
        let text = text.as_ref();
        self.read(|read_view| read_view.find_first(text))
    }

    /// The matches that start at byte `start` of `text`, the shorter first. The text around counts for
    /// boundaries and allowed phrases, but only as much of it is read as the longest word needs.
    ///
    /// # Panics
    /// If `start` is beyond the end of the text.
    ///
    /// ```
    /// let dictionary = wordsieve::Dictionary::from_iter(["new", "new york", "york"]);
    /// assert!(dictionary.find_at("in new york", 3).iter().map(|found| found.end()).eq([6, 11]));
    /// ```
    pub fn find_at(&self, text: impl AsRef<[u8]>, start: usize) -> Matches {
        let text = text.as_ref();
        self.read(|read_view| read_view.find_at(text, start))
    }
}

impl Snapshot {
    /// The leftmost match in `text`, and of those the longest.
    pub fn find_first(&self, text: impl AsRef<[u8]>) -> Option<OwnedMatch> {
        self.read_view().find_first(text.as_ref())
    }

    /// The matches that start at byte `start` of `text`, the shorter first.
    ///
    /// # Panics
    /// If `start` is beyond the end of the text.
    pub fn find_at(&self, text: impl AsRef<[u8]>, start: usize) -> Matches {
        self.read_view().find_at(text.as_ref(), start)
    }
}

impl ReadView<'_> {
    fn find_first(&self, text: &[u8]) -> Option<OwnedMatch> {
        let span = self
            .try_for_each(SearchMode::Longest, text, |found| ControlFlow::Break(found.span))
            .break_value()?;
        Some(OwnedMatch { span, records: self.lists.words.entries.keep_records() })
    }

    fn find_at(&self, text: &[u8], start: usize) -> Matches {
        assert!(start <= text.len(), "the start {start} is beyond the text of {} bytes", text.len());
        let mut converted = Converted::default();
        let excerpt = self.excerpt_around(text, start, &mut converted);
        let (first, excerpt) = (excerpt.start, &text[excerpt]);
        let (mut bytes, mut offsets) = (excerpt, OffsetMap::IDENTITY);
        if !self.rules.form.is_exact() {
            self.convert(excerpt, &mut converted);
            (bytes, offsets) = (converted.bytes(), converted.offsets());
        }
        // One original character can become several, and a match may start at any of them.
        let starts = offsets.converted(start - first)..offsets.converted(start - first + 1).min(bytes.len());
        let piece =
            Piece { bytes, readable: bytes, starts, base: 0, offsets, case: LetterCase::of_whole(excerpt) };

        let mut spans: Vec<Span> = Vec::new();
        let mut window = window_pool::take_own();
        window.selector.begin(self, SearchMode::All);
        let _never_stopped = window.selector.run(self, &piece, &mut |batch: MatchBatch<'_>| {
            batch.append_to(&mut spans);
            ControlFlow::Continue(())
        });
        window_pool::put_own(window, excerpt.len());

        spans.retain(|span| first + span.start == start);
        for span in &mut spans {
            (span.start, span.end) = (start, first + span.end);
        }
        Matches::new(self.lists.words.entries, spans)
    }

    /// The part of `text` that decides on the matches at `start`.
    fn excerpt_around(&self, text: &[u8], start: usize, converted: &mut Converted) -> Range<usize> {
        let (mut before, mut after) = (self.lookbehind(), self.lookahead());
        if !self.rules.form.is_exact() {
            // Any amount of text may be dropped, so what is left of it counts.
            let (least_before, least_after) = (before + UNSURE_BYTES, after + UNSURE_BYTES);
            (before, after) = (least_before, least_after);
            while before < start
                && !self.is_enough_before(&text[start - before..start], least_before, converted)
            {
                before *= 2;
            }
            while start + after < text.len()
                && self.convert(&text[start..start + after], converted) < least_after
            {
                after *= 2;
            }
        }
        start.saturating_sub(before)..text.len().min(start + after)
    }

    /// A long run of marks is converted in groups, which count from its start, so that must be in sight too.
    fn is_enough_before(&self, text: &[u8], least: usize, converted: &mut Converted) -> bool {
        self.convert(text, converted) >= least && self.rules.form.starts_afresh_in(&text[..UNSURE_BYTES / 4])
    }

    /// Returns the converted length.
    fn convert(&self, text: &[u8], converted: &mut Converted) -> usize {
        converted.clear();
        converted.push(&self.rules.form, text, true);
        converted.bytes().len()
    }
}
