//! A stretch of text as the engine searches it, with the dictionary to search it for.

use std::ops::Range;

use smallvec::SmallVec;

use super::lists::ListViews;
use super::rules::Rules;
use crate::engine::{Boundary, Found};
use crate::normalize::OffsetMap;

/// A dictionary at one moment, borrowed.
#[derive(Clone, Copy)]
pub(super) struct ReadView<'a> {
    pub(super) rules: &'a Rules,
    pub(super) lists: ListViews<'a>,
}

impl ReadView<'_> {
    /// No word or phrase is longer than this, as it is matched.
    #[inline]
    pub(super) fn longest(&self) -> usize {
        self.lists.words.longest().max(self.lists.phrases.map_or(0, |phrases| phrases.longest()))
    }

    /// How far beyond its start a match and its boundary can lie.
    #[inline]
    pub(super) fn lookahead(&self) -> usize {
        self.longest() + Boundary::CONTEXT
    }

    /// Whether some of the engine's matches may have to be dropped.
    #[inline]
    pub(super) fn needs_post_filter(&self) -> bool {
        self.lists.phrases.is_some() || self.rules.edges.is_some()
    }
}

pub(super) struct Piece<'a> {
    /// The starts, and as much on each side as their matches and boundaries need.
    pub(super) bytes: &'a [u8],
    pub(super) starts: Range<usize>,
    /// The offset of `bytes` in the whole converted text.
    pub(super) base: usize,
    pub(super) offsets: &'a OffsetMap,
    pub(super) is_last: bool,
}

impl Piece<'_> {
    /// Whether `found` is a whole word, with the skipped characters beside it back in their place.
    pub(super) fn is_whole(&self, boundary: &Boundary, found: Found) -> bool {
        let (start, end) = (found.start, found.end());
        let starts_well = match self.offsets.skipped_at(self.base + start) {
            None => boundary.allows_start(self.bytes, start),
            Some([_, last]) => {
                let after = &self.bytes[start..self.bytes.len().min(start + Boundary::CONTEXT)];
                boundary
                    .allows_start(&joined(last.encode_utf8(&mut [0; 4]).as_bytes(), after), last.len_utf8())
            }
        };
        starts_well
            && match self.offsets.skipped_at(self.base + end) {
                None => boundary.allows_end(self.bytes, end),
                Some([first, _]) => {
                    let before = &self.bytes[end.saturating_sub(Boundary::CONTEXT)..end];
                    boundary
                        .allows_end(&joined(before, first.encode_utf8(&mut [0; 4]).as_bytes()), before.len())
                }
            }
    }
}

fn joined(before: &[u8], after: &[u8]) -> SmallVec<[u8; 2 * Boundary::CONTEXT]> {
    before.iter().chain(after).copied().collect()
}
