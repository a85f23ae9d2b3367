//! Finds the first place in a stream where later text can still make or unmake a match.

use std::ops::{ControlFlow, Range};
use std::sync::Arc;

use super::sorted_patterns::SortedPatterns;
use crate::dictionary::list::ListView;
use crate::dictionary::piece::{Haystack, Piece};
use crate::dictionary::post_filter::CaseCursor;
use crate::dictionary::read_view::ReadView;
use crate::dictionary::variant::{Group, Variants};
use crate::engine::{SearchMode, Searcher};
use crate::normalize::Substitution;

pub(super) struct HoldBack {
    words: OpenStarts,
    phrases: Option<OpenStarts>,
    substitution: Substitution,
    search: Searcher,
}

/// A start is open if the text from there to the end could begin a match of one list.
struct OpenStarts {
    sorted: Arc<SortedPatterns>,
    /// No start before this offset of the whole converted text is open, and none opens again.
    first: usize,
    case: CaseCursor,
}

impl HoldBack {
    pub(super) fn new(read_view: &ReadView<'_>) -> Self {
        let (rules, lists) = (read_view.rules, read_view.lists);
        let open_starts = |sorted| OpenStarts { sorted, first: 0, case: CaseCursor::default() };
        Self {
            words: open_starts(rules.sorted_words.get(lists.words)),
            phrases: lists.phrases.map(|phrases| open_starts(rules.sorted_phrases.get(phrases))),
            substitution: Substitution::default(),
            search: Searcher::default(),
        }
    }

    /// The first of the piece's starts that has to wait, in the whole converted text. The piece ends where the
    /// text so far does. Starts before `ruled_out` lie inside a match that has been chosen.
    pub(super) fn first_unsettled(
        &mut self,
        read_view: &ReadView<'_>,
        piece: &Piece<'_>,
        ruled_out: usize,
    ) -> usize {
        let haystack = Haystack::new(read_view.rules, piece, &mut self.substitution);
        let words = read_view.lists.words;
        let first = haystack.offset_of(piece.starts.start.max(ruled_out.saturating_sub(piece.base)));
        let mut unsettled = self.words.first_in(read_view, words, &haystack, first..haystack.text.len());

        // A phrase that has begun holds back only the matches that it may excuse.
        if let Some((open_starts, phrases)) = self.phrases.as_mut().zip(read_view.lists.phrases) {
            let phrase =
                open_starts.first_in(read_view, phrases, &haystack, 0..haystack.text.len()).max(first);
            if phrase < unsettled {
                self.search.begin(words.searched(), SearchMode::LongestAtEachStart);
                let _stopped = self.search.run_padded(
                    words.searched(),
                    haystack.text,
                    phrase..unsettled,
                    &mut |batch| {
                        unsettled = batch[0].start;
                        ControlFlow::Break(())
                    },
                );
            }
        }
        piece.base + haystack.offsets.cursor().start(unsettled).max(piece.starts.start)
    }
}

impl OpenStarts {
    /// The first open start in `starts`, or else their end.
    fn first_in(
        &mut self,
        read_view: &ReadView<'_>,
        list: ListView<'_>,
        haystack: &Haystack<'_>,
        starts: Range<usize>,
    ) -> usize {
        let base = haystack.piece.base;
        // A host name is open with a dot after it too.
        let within_reach = haystack.text.len().saturating_sub(list.searched().longest() + 1);
        let first = haystack.offset_of(self.first.saturating_sub(base)).max(within_reach).max(starts.start);
        let open = (first..starts.end).find(|&start| self.is_open(read_view, list, haystack, start));
        let open = open.unwrap_or(starts.end);
        self.first = base + haystack.offsets.cursor().start(open);
        open
    }

    fn is_open(
        &mut self,
        read_view: &ReadView<'_>,
        list: ListView<'_>,
        haystack: &Haystack<'_>,
        start: usize,
    ) -> bool {
        let (piece, view, edges) = (haystack.piece, list.searched(), read_view.rules.edges.as_ref());
        let (rest, records) = (&haystack.text.bytes()[start..], view.records());
        let is_at_boundary =
            edges.is_none_or(|edges| edges.allows_start(piece, haystack.in_piece(start..start + 1).start));
        let is_for_domains = edges.is_some_and(|edges| edges.is_for_domains);
        // A skipped character has settled the boundary at the end already.
        let awaits_boundary = is_for_domains
            || (edges.is_some() && piece.offsets.skipped_at(piece.base + piece.bytes.len()).is_none());
        // Whether a host name ends before a dot depends on what follows that.
        let name = &rest[..rest.len() - 1];
        let awaits_label =
            is_for_domains && piece.bytes.ends_with(b".") && !name.is_empty() && view.find(name).is_some();

        for group in Group::ALL {
            if !self.sorted.has_group(group)
                || (group.has_bounded_start() && !is_at_boundary)
                || (group.is_of_acronyms()
                    && self.case.has_small(haystack, start..haystack.text.len() - usize::from(awaits_label)))
            {
                continue;
            }
            let needs_boundary =
                |pattern| list.variants_of(pattern).within(group).intersects(Variants::BOUNDED_END);
            let goes_on = |pattern| {
                let len = records.len(pattern);
                len > rest.len() || (len == rest.len() && awaits_boundary && needs_boundary(pattern))
            };
            if awaits_label || self.sorted.any_starts_with(view, group, rest, goes_on) {
                return true;
            }
        }
        false
    }
}
