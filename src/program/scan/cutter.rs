//! Cuts a text that can only be read in order into chunks.

use std::io::{self, Read};

use memchr::{memrchr, memrchr2};

use super::buffer::{CHUNK_BYTES, ChunkBuffer};
use super::chunk::{Chunk, Gap};
use super::gaps::{GapFinder, close_gaps};
use super::margins::Margin;
use super::position::Extent;
use super::shared::Scan;
use crate::program::input::Text;

pub(super) struct Cutter {
    text: Text,
    /// `None` between a cut and the next read, so that the reading thread takes a buffer from its cache.
    held: Option<ChunkBuffer>,
    /// What the next buffer starts with.
    carried: Vec<u8>,
    /// The bytes held before this are the margin of the next chunk.
    own_start: usize,
    /// The length of all chunks so far.
    offset: u64,
    /// The offset after the last line end that is held.
    lines_end: usize,
    /// Margins are measured again once this much is held. It doubles, which keeps the time linear.
    next_try: usize,
    gaps: Vec<Gap>,
    gap_finder: GapFinder,
}

/// What one turn of reading gave.
pub(super) enum Step {
    Nothing,
    Chunk { chunk: Chunk, may_overhang: bool },
    Last { chunk: Chunk, outcome: io::Result<()> },
}

/// Offsets in the bytes that are held.
struct Cut {
    /// Where one chunk's own text ends and that of the next starts.
    at: usize,
    margin_start: usize,
    margin_end: usize,
}

impl Cutter {
    pub(super) fn new(text: Text) -> Self {
        Self {
            text,
            held: None,
            carried: Vec::new(),
            own_start: 0,
            offset: 0,
            lines_end: 0,
            next_try: CHUNK_BYTES,
            gaps: Vec::new(),
            gap_finder: GapFinder::default(),
        }
    }

    pub(super) fn text(&self) -> &Text {
        &self.text
    }

    /// Waits for input at most once.
    pub(super) fn step(&mut self, scan: &Scan) -> Step {
        let mut held = self.held.take().unwrap_or_else(|| scan.pool.buffer(&self.carried));
        let searched = held.len();
        let goes_on = self.fill(&mut held);
        if !matches!(goes_on, Ok(true)) {
            let cut = Cut { at: held.len(), margin_start: held.len(), margin_end: held.len() };
            return Step::Last { chunk: self.cut(held, &cut), outcome: goes_on.map(drop) };
        }
        let fresh = &held.bytes()[searched..];
        let last_line_end = if scan.options.lines.is_some() || scan.options.json.is_some() {
            memrchr(b'\n', fresh)
        } else {
            memrchr2(b'\n', b'\r', fresh)
        };
        if let Some(last) = last_line_end {
            self.lines_end = searched + last + 1;
        }
        match self.find_cut(&mut held, scan) {
            Some(cut) => Step::Chunk { may_overhang: cut.margin_end > cut.at, chunk: self.cut(held, &cut) },
            None => {
                self.held = Some(held);
                Step::Nothing
            }
        }
    }

    /// Reads a chunk's worth, or what has arrived. Returns whether the text goes on.
    fn fill(&mut self, held: &mut ChunkBuffer) -> io::Result<bool> {
        let full = held.len() + CHUNK_BYTES;
        loop {
            if held.fill(full - held.len(), |into| self.text.read(into))? == 0 {
                return Ok(false);
            }
            if held.len() == full || !self.text.is_ready() {
                return Ok(true);
            }
        }
    }

    fn find_cut(&mut self, held: &mut ChunkBuffer, scan: &Scan) -> Option<Cut> {
        let margins = &scan.margins;
        let has_lines = self.lines_end > self.own_start;
        if has_lines && !margins.crosses_lines {
            // The line end stays, since a mark after it is not at the start of a text.
            return Some(Cut {
                at: self.lines_end,
                margin_start: self.lines_end - 1,
                margin_end: self.lines_end,
            });
        }
        // A writer that pauses may be waiting for an answer. A long margin is not searched anew for each line.
        let is_awaited = has_lines && held.len() < 4 * CHUNK_BYTES && !self.text.is_ready();
        if is_awaited && margins.stops_at_end_of(&held.bytes()[..self.lines_end]) {
            let margin_start = margins.margin_before(held.bytes(), self.lines_end);
            return Some(Cut { at: self.lines_end, margin_start, margin_end: self.lines_end });
        }
        if held.len() >= self.next_try {
            let staying = |held: &ChunkBuffer, cut: &Option<Cut>| {
                held.len() - cut.as_ref().map_or(0, |cut| cut.margin_start)
            };
            let mut cut = self.cut_between_margins(held.bytes(), scan);
            if staying(held, &cut) >= CHUNK_BYTES / 2 && self.remove_gaps(held, scan) {
                cut = self.cut_between_margins(held.bytes(), scan);
            }
            self.next_try = CHUNK_BYTES.max(2 * staying(held, &cut));
            return cut;
        }
        if is_awaited { self.cut_between_margins(held.bytes(), scan) } else { None }
    }

    fn cut_between_margins(&self, held: &[u8], scan: &Scan) -> Option<Cut> {
        let mut at = scan.margins.last_cut(held, self.own_start)?;
        if scan.options.holds_lines() {
            at = self.own_start + memrchr(b'\n', &held[self.own_start..at])? + 1;
        }
        Some(Cut { at, margin_start: scan.margins.margin_before(held, at), margin_end: held.len() })
    }

    /// Returns whether anything was removed.
    fn remove_gaps(&mut self, held: &mut ChunkBuffer, scan: &Scan) -> bool {
        let margins = &scan.margins;
        if matches!(margins.margin, Margin::Bytes(_))
            || margins.starts_with_mark
            || scan.options.needs_whole_text()
        {
            return false;
        }
        // The margin belongs to a chunk that has counted it already.
        self.gap_finder.skip_to(self.own_start);
        let ranges = self.gap_finder.find(held.bytes(), margins);
        let mut removed = 0;
        for range in &ranges {
            let gap = Gap {
                at: range.start - removed,
                extent: Extent::of(&held.bytes()[range.clone()], scan.options.unit()),
            };
            match self.gaps.last_mut() {
                Some(last) if last.at == gap.at => last.extent.extend(gap.extent),
                _ => self.gaps.push(gap),
            }
            removed += range.len();
        }
        let len = close_gaps(held.bytes_mut(), &ranges);
        held.truncate(len);
        if let Some(offsets) = self.text.file_offsets() {
            let len = close_gaps(offsets, &ranges);
            offsets.truncate(len);
        }
        self.lines_end = memrchr2(b'\n', b'\r', held.bytes()).map_or(0, |last| last + 1);
        removed > 0
    }

    fn cut(&mut self, mut buffer: ChunkBuffer, cut: &Cut) -> Chunk {
        let dropped = cut.margin_start;
        self.carried.clear();
        self.carried.extend_from_slice(&buffer.bytes()[dropped..]);
        buffer.truncate(cut.margin_end);

        let file_offsets = self.text.file_offsets().map(|offsets| {
            let copy = offsets[..=cut.margin_end].to_vec();
            offsets.drain(..dropped);
            copy
        });
        let gaps = self.gaps.clone();
        self.gaps.retain(|gap| gap.at > cut.at);
        for gap in &mut self.gaps {
            gap.at -= dropped;
        }
        self.gap_finder.forget(dropped);

        let chunk = Chunk {
            buffer,
            own: self.own_start..cut.at,
            offset: self.offset,
            gaps,
            file_offsets,
            values: None,
        };
        self.offset += chunk.own.len() as u64;
        self.own_start = cut.at - dropped;
        self.lines_end = self.lines_end.saturating_sub(dropped);
        chunk
    }
}
