//! Which words match where the engine found a pattern.

use std::ops::Range;

use super::PieceSearch;
use super::entry_cache::EntryCache;
use crate::dictionary::piece::Haystack;
use crate::dictionary::variant::{Variant, Variants};
use crate::engine::{Found, WordId};

/// Tests for small letters. It reads no capital twice, as long as the starts do not go back.
#[derive(Default)]
pub(in crate::dictionary) struct CaseCursor {
    /// A stretch of the original text without a small letter.
    clear: Range<usize>,
}

impl CaseCursor {
    #[inline]
    pub(in crate::dictionary) fn has_small(&mut self, haystack: &Haystack<'_>, range: Range<usize>) -> bool {
        let Range { start, end } = haystack.in_original(range);
        if !self.clear.contains(&start) {
            self.clear = start..start;
        }
        let small = haystack.piece.case.first_small(self.clear.end..end);
        self.clear.end = small.unwrap_or(end).max(self.clear.end);
        small.is_some()
    }
}

/// One query's working memory, for one list.
#[derive(Default)]
pub(super) struct Conditions {
    pub(super) case: CaseCursor,
    pub(super) entries: EntryCache,
}

impl Conditions {
    #[inline]
    pub(super) fn begin(&mut self) {
        self.case = CaseCursor::default();
        self.entries.begin_query();
    }

    /// Those of `variants` whose conditions hold at `range`.
    #[inline(always)]
    pub(super) fn met(
        &mut self,
        task: &PieceSearch<'_>,
        range: Range<usize>,
        mut variants: Variants,
    ) -> Variants {
        if let Some(edges) = task.rules.edges.as_ref().filter(|_| task.rules.checks_edges) {
            let (piece, written) = (task.haystack.piece, task.haystack.in_piece(range.clone()));
            if !edges.allows_start(piece, written.start) || edges.is_end_of_number(piece, written.clone()) {
                variants = variants.without(Variants::BOUNDED_START);
            }
            if variants.intersects(Variants::BOUNDED_END) && !edges.allows_end(piece, written.end) {
                variants = variants.without(Variants::BOUNDED_END);
            }
        }
        if variants.intersects(Variants::ACRONYMS) && self.case.has_small(&task.haystack, range) {
            variants = variants.without(Variants::ACRONYMS);
        }
        variants
    }

    /// The word that is this variant of the pattern that was `found`, unless it has been deleted.
    #[inline(always)]
    pub(super) fn entry(&mut self, task: &PieceSearch<'_>, found: Found, variant: Variant) -> Option<WordId> {
        if task.list.patterns.is_none() {
            return Some(found.word);
        }
        self.entries.get(task, found, variant)
    }
}
