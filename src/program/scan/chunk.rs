//! A part of a file's text, and the matches that belong to it.

use std::ops::{ControlFlow, Range};

use super::buffer::ChunkBuffer;
use super::handoff::Handoff;
use super::position::Extent;
use crate::dictionary::{Span, drop_overlaps};
use crate::{Match, MatchKind, Snapshot, Unit};

/// Text that was left out, since no match can start or end in it and none depends on it.
#[derive(Clone, Copy)]
pub(super) struct Gap {
    /// It stood before this byte.
    pub(super) at: usize,
    pub(super) extent: Extent,
}

/// A chunk's own text, with as much on each side as it takes to decide on the matches that start in it.
pub(super) struct Chunk {
    pub(super) buffer: ChunkBuffer,
    pub(super) own: Range<usize>,
    /// The bytes of text in the file's earlier chunks.
    pub(super) offset: u64,
    /// In order.
    pub(super) gaps: Vec<Gap>,
    /// For decoded text, if they are printed: the file offset of each byte, and of the end.
    pub(super) file_offsets: Option<Vec<u64>>,
}

impl Chunk {
    #[inline]
    pub(super) fn text(&self) -> &[u8] {
        self.buffer.bytes()
    }

    pub(super) fn own_text(&self) -> &[u8] {
        &self.text()[self.own.clone()]
    }

    /// The gaps that lie between the byte at `range.start` and that at `range.end`.
    #[inline]
    pub(super) fn gaps_in(&self, range: Range<usize>) -> &[Gap] {
        let before = |at| self.gaps.partition_point(|gap| gap.at <= at);
        &self.gaps[before(range.start)..before(range.end)]
    }

    /// The size that a part of the text has in the file.
    pub(super) fn extent(&self, range: Range<usize>, unit: Unit) -> Extent {
        let (mut extent, mut measured) = (Extent::default(), range.start);
        for gap in self.gaps_in(range.clone()) {
            extent.extend(Extent::of(&self.text()[measured..gap.at], unit));
            extent.extend(gap.extent);
            measured = gap.at;
        }
        extent.extend(Extent::of(&self.text()[measured..range.end], unit));
        extent
    }

    pub(super) fn has_match(&self, words: &Snapshot) -> bool {
        let stop_at_own = |found: Match<'_>| match self.own.contains(&found.start()) {
            true => ControlFlow::Break(()),
            false => ControlFlow::Continue(()),
        };
        words.try_for_each(MatchKind::All, self.text(), stop_at_own).is_break()
    }

    pub(super) fn for_each_match(&self, words: &Snapshot, mut each: impl FnMut(Match<'_>)) {
        words.for_each(MatchKind::All, self.text(), |found| {
            if self.own.contains(&found.start()) {
                each(found);
            }
        });
    }

    /// The leftmost-longest matches, and the offset up to which those of earlier chunks reach.
    pub(super) fn longest(&self, words: &Snapshot, overhang: &Handoff<usize>) -> (usize, Vec<Span>) {
        let mut matches = self.longest_at_each_start(words);
        // Only this choice waits for the previous chunk; the search ran beside it.
        let covered = self.own.start + overhang.receive();
        let mut resume = covered;
        drop_overlaps(&mut matches, &mut resume);
        overhang.hand_on(resume.saturating_sub(self.own.end));
        (covered, matches)
    }

    /// The parts of the chunk's own text that matches cover.
    pub(super) fn matched_spans(&self, words: &Snapshot, overhang: &Handoff<usize>) -> MatchedSpans {
        let matches = self.longest_at_each_start(words);
        let mut carried = self.own.start..self.own.start + overhang.receive();
        let mut chains: Vec<Range<usize>> = Vec::new();
        for found in matches {
            let last = chains.last_mut().unwrap_or(&mut carried);
            if found.start < last.end {
                last.end = last.end.max(found.end);
            } else {
                chains.push(found.start..found.end);
            }
        }
        let last = chains.last_mut().unwrap_or(&mut carried);
        overhang.hand_on(last.end.saturating_sub(self.own.end));
        last.end = last.end.min(self.own.end);
        MatchedSpans { carried, chains }
    }

    /// These cover all that any match does, and their number is bounded by the length of the text.
    fn longest_at_each_start(&self, words: &Snapshot) -> Vec<Span> {
        let mut matches = Vec::new();
        words.longest_at_each_start(self.text(), |found| {
            if self.own.contains(&found.start()) {
                matches.push(found.span());
            }
        });
        matches
    }
}

/// Chains of overlapping matches. Two that only touch stay apart.
pub(super) struct MatchedSpans {
    /// The rest of a chain that began in an earlier chunk. It may be empty.
    pub(super) carried: Range<usize>,
    pub(super) chains: Vec<Range<usize>>,
}

impl MatchedSpans {
    pub(super) fn ranges(&self) -> impl Iterator<Item = Range<usize>> {
        std::iter::once(&self.carried).chain(&self.chains).filter(|range| !range.is_empty()).cloned()
    }
}
