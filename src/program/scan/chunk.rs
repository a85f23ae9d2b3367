//! A part of a file's text, and the matches that belong to it.

use std::ops::{ControlFlow, Range};

use super::buffer::ChunkBuffer;
use super::handoff::Handoff;
use super::json::Values;
use super::position::Extent;
use super::shared::Scan;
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
pub(crate) struct Chunk {
    pub(super) buffer: ChunkBuffer,
    pub(super) own: Range<usize>,
    /// The bytes of text in the file's earlier chunks.
    pub(super) offset: u64,
    /// In order.
    pub(super) gaps: Vec<Gap>,
    /// For decoded text, if they are printed: the file offset of each byte, and of the end.
    pub(super) file_offsets: Option<Vec<u64>>,
    /// For JSON Lines, these are searched in place of the text.
    pub(super) values: Option<Values>,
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
        if let Some(values) = &self.values {
            return words.is_match(values.text());
        }
        let stop_at_own = |found: Match<'_>| match self.own.contains(&found.start()) {
            true => ControlFlow::Break(()),
            false => ControlFlow::Continue(()),
        };
        words.try_for_each(MatchKind::All, self.text(), stop_at_own).is_break()
    }

    pub(super) fn for_each_match(&self, words: &Snapshot, mut each: impl FnMut(Match<'_>)) {
        if let Some(values) = &self.values {
            let mut locator = values.locator();
            return words.for_each(MatchKind::All, values.text(), |found| {
                each(words.resolve(locator.locate(found.span())));
            });
        }
        words.for_each(MatchKind::All, self.text(), |found| {
            if self.own.contains(&found.start()) {
                each(found);
            }
        });
    }

    /// The leftmost-longest matches, and the offset up to which those of earlier chunks reach.
    pub(super) fn longest(&self, scan: &Scan, overhang: &Handoff<usize>) -> (usize, Vec<Span>) {
        let mut matches = self.longest_at_each_start(scan);
        // Only this choice waits for the previous chunk; the search ran beside it.
        let covered = self.own.start + overhang.receive();
        let mut resume = covered;
        drop_overlaps(&mut matches, &mut resume);
        overhang.hand_on(resume.saturating_sub(self.own.end));
        (covered, matches)
    }

    /// The leftmost-longest matches, each as a chain of its own.
    pub(super) fn longest_spans(&self, scan: &Scan, overhang: &Handoff<usize>) -> MatchedSpans {
        let (covered, matches) = self.longest(scan, overhang);
        let chains = matches.iter().map(|span| span.start..span.end).collect();
        MatchedSpans { carried: self.own.start..covered, chains, own_end: self.own.end }
    }

    /// The longest match at each start, and the offset up to which those of earlier chunks reach.
    pub(super) fn overlapping(&self, scan: &Scan, overhang: &Handoff<usize>) -> (usize, Vec<Span>) {
        let matches = self.longest_at_each_start(scan);
        let end = matches.iter().map(|found| found.end).max().unwrap_or(0);
        let covered = self.own.start + overhang.receive();
        overhang.hand_on(end.max(covered).saturating_sub(self.own.end));
        (covered, matches)
    }

    /// The parts of the text that the chunk's matches cover.
    pub(super) fn matched_spans(&self, scan: &Scan, overhang: &Handoff<usize>) -> MatchedSpans {
        let (covered, matches) = self.overlapping(scan, overhang);
        let mut carried = self.own.start..covered;
        let mut chains: Vec<Range<usize>> = Vec::new();
        for found in matches {
            let last = chains.last_mut().unwrap_or(&mut carried);
            if found.start < last.end {
                last.end = last.end.max(found.end);
            } else {
                chains.push(found.start..found.end);
            }
        }
        MatchedSpans { carried, chains, own_end: self.own.end }
    }

    /// These cover all that any match does, and their number is bounded by the length of the text.
    fn longest_at_each_start(&self, scan: &Scan) -> Vec<Span> {
        let mut matches = Vec::new();
        if let Some(values) = &self.values {
            let mut locator = values.locator();
            scan.words
                .longest_at_each_start(values.text(), |found| matches.push(locator.locate(found.span())));
            return matches;
        }
        let whole_lines = scan.options.whole_lines;
        let keep = |found: Match<'_>| {
            if self.own.contains(&found.start()) && (!whole_lines || self.is_whole_line(found.range())) {
                matches.push(found.span());
            }
        };
        if whole_lines && scan.margins.crosses_lines {
            // A longer match could hide the one that ends with its line.
            scan.words.for_each(MatchKind::All, self.text(), keep);
        } else {
            scan.words.longest_at_each_start(self.text(), keep);
        }
        matches
    }

    /// Thanks to the margins, a match touches an end of the text only at an end of the file.
    fn is_whole_line(&self, range: Range<usize>) -> bool {
        let text = self.text();
        let is_edge = |byte: Option<&u8>| byte.is_none_or(|&byte| byte == b'\n');
        is_edge(text[..range.start].last()) && is_edge(text.get(range.end)) && !text[range].contains(&b'\n')
    }
}

/// Chains of overlapping matches. Two that only touch stay apart.
pub(crate) struct MatchedSpans {
    /// The rest of a chain that began in an earlier chunk. It may be empty.
    pub(super) carried: Range<usize>,
    /// The last may reach beyond the chunk's own text.
    pub(super) chains: Vec<Range<usize>>,
    own_end: usize,
}

impl MatchedSpans {
    /// The parts of the chunk's own text that are covered.
    pub(super) fn ranges(&self) -> impl Iterator<Item = Range<usize>> {
        let all = std::iter::once(&self.carried).chain(&self.chains);
        all.map(|range| range.start..range.end.min(self.own_end)).filter(|range| !range.is_empty())
    }
}
