//! Cuts a large regular file into chunks that the workers read for themselves, side by side.

use std::fs::File;
use std::io;
use std::ops::Range;
use std::sync::Arc;

use memchr::memchr;

use super::buffer::{ALIGNMENT, CHUNK_BYTES, ChunkBuffer, Pool};
use super::chunk::Chunk;
use super::margins::Margin;
use super::position::character_start;
use super::shared::Scan;
use crate::program::input::Text;

/// Beyond this, the margins would be a large share of what is read.
const WIDEST_MARGIN: usize = CHUNK_BYTES / 8;
/// Enough for the rest of most lines.
const LINE_BYTES: usize = 1024;

/// How a worker finds the edges of its chunk.
#[derive(Clone, Copy)]
enum Edges {
    /// At characters, with a margin of this many bytes.
    Margins(usize),
    /// At line ends, over which no match reaches.
    Lines,
}

impl Edges {
    /// `None` if the edges cannot be found without reading the text in order.
    fn for_scan(scan: &Scan) -> Option<Self> {
        match scan.margins.margin {
            _ if scan.options.holds_lines() => (!scan.margins.crosses_lines).then_some(Self::Lines),
            // Moving to the start of a character takes up to three bytes off.
            Margin::Bytes(bytes) if bytes <= WIDEST_MARGIN => Some(Self::Margins(bytes + 3)),
            _ => None,
        }
    }
}

/// A part of a file that has not been read yet.
#[derive(Clone)]
pub(super) struct Slice {
    file: Arc<File>,
    edges: Edges,
    /// Where the text is in the file.
    text: Range<u64>,
    own: Range<u64>,
}

impl Slice {
    /// `None` if the text is small, or must be read in order.
    pub(super) fn first(scan: &Scan, source: &Text) -> Option<Self> {
        let (file, text) = source.as_stored().filter(|(_, text)| text.end > 2 * CHUNK_BYTES as u64)?;
        let (edges, own) = (Edges::for_scan(scan)?, text.start..CHUNK_BYTES as u64);
        Some(Self { file: Arc::new(file.try_clone().ok()?), edges, text, own })
    }

    pub(super) fn next(&self) -> Option<Self> {
        let own = self.own.end..self.text.end.min(self.own.end + CHUNK_BYTES as u64);
        (!own.is_empty()).then(|| Self { own, ..self.clone() })
    }

    pub(super) fn may_overhang(&self) -> bool {
        matches!(self.edges, Edges::Margins(_))
    }

    pub(super) fn read(&self, pool: &Pool) -> io::Result<Chunk> {
        let (before, after) = match self.edges {
            Edges::Margins(bytes) => (bytes, bytes),
            Edges::Lines => (1, LINE_BYTES),
        };
        let from =
            self.own.start.saturating_sub(before.next_multiple_of(ALIGNMENT) as u64).max(self.text.start);
        let (start, end) = ((self.own.start - from) as usize, (self.own.end - from) as usize);
        let mut buffer = pool.buffer(&[]);
        self.read_more(&mut buffer, from, end + after)?;

        let is_first = self.own.start == self.text.start;
        let own = match self.edges {
            Edges::Margins(_) if is_first => 0..character_start(buffer.bytes(), end),
            Edges::Margins(_) => character_start(buffer.bytes(), start)..character_start(buffer.bytes(), end),
            Edges::Lines => {
                // A line belongs to the chunk in which it starts.
                let first_line = match is_first {
                    true => Some(0),
                    false => {
                        memchr(b'\n', &buffer.bytes()[start - 1..end - 1]).map(|distance| start + distance)
                    }
                };
                let own = match first_line {
                    Some(first_line) => first_line..self.finish_line(&mut buffer, from, end - 1)?,
                    None => 0..0,
                };
                buffer.truncate(own.end);
                own
            }
        };
        Ok(Chunk {
            buffer,
            own,
            offset: self.own.start - self.text.start,
            gaps: Vec::new(),
            file_offsets: None,
            values: None,
        })
    }

    /// Reads up to the end of the line that holds the byte `at`, and returns where the next line starts.
    fn finish_line(&self, buffer: &mut ChunkBuffer, from: u64, mut at: usize) -> io::Result<usize> {
        loop {
            if let Some(distance) = memchr(b'\n', &buffer.bytes()[at..]) {
                return Ok(at + distance + 1);
            }
            at = buffer.len();
            self.read_more(buffer, from, CHUNK_BYTES / 4)?;
            if buffer.len() == at {
                return Ok(at);
            }
        }
    }

    /// Appends `more` bytes, or the rest of the text, to a buffer that starts at the file offset `from`.
    fn read_more(&self, buffer: &mut ChunkBuffer, from: u64, more: usize) -> io::Result<()> {
        let full = ((buffer.len() + more) as u64).min(self.text.end - from) as usize;
        while buffer.len() < full {
            let offset = from + buffer.len() as u64;
            match buffer.fill(full - buffer.len(), |into| read_at(&self.file, into, offset)) {
                Ok(0) => return Err(io::Error::other("it became shorter while it was read")),
                Err(error) if error.kind() != io::ErrorKind::Interrupted => return Err(error),
                _ => {}
            }
        }
        Ok(())
    }
}

fn read_at(file: &File, into: &mut [u8], offset: u64) -> io::Result<usize> {
    #[cfg(unix)]
    return std::os::unix::fs::FileExt::read_at(file, into, offset);
    #[cfg(windows)]
    return std::os::windows::fs::FileExt::seek_read(file, into, offset);
}
