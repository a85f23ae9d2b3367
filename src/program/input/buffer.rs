//! Reads into buffers that are handed to other threads whole, and that come back for reuse.

use std::io::{self, Read};
use std::ops::Range;
use std::sync::Arc;

use parking_lot::Mutex;

use super::Source;
use crate::engine::batches::{PADDING, Padded, Zeroed};

/// The most that one read takes: with the table's hot part, it fits the second-level cache.
pub(crate) const READ_BYTES: usize = 256 << 10;
/// A buffer that a long line outgrows becomes this many times as large. Only the part in use takes memory.
const GROWTH: usize = 4;
/// A larger buffer is not kept for reuse.
const LARGEST_KEPT: usize = 64 << 20;
/// Unused bytes at a buffer's start. Zen 3 copies four times slower to a place that is 1-31 bytes further
/// into its page than the source, which is where a read would land after a few carried bytes.
const SKEW: usize = 64;

/// Last in, first out, so a thread tends to get the buffer that is in its own cache.
type Pool = Arc<Mutex<Vec<Zeroed<u8>>>>;

/// Bytes of input, padded for the engine.
pub(crate) struct Buffer {
    bytes: Zeroed<u8>,
    len: usize,
    pool: Pool,
}

impl Buffer {
    #[inline]
    pub(crate) fn bytes(&self) -> &[u8] {
        &self.bytes[SKEW..SKEW + self.len]
    }

    /// May reach one byte past the end.
    #[inline]
    pub(crate) fn padded(&self, range: Range<usize>) -> Padded<'_> {
        Padded::new(&self.bytes[SKEW + range.start..], range.len())
    }

    /// Writes spaces. May reach one byte past the end.
    #[inline]
    pub(crate) fn blank(&mut self, range: Range<usize>) {
        self.bytes[SKEW..][range].fill(b' ');
    }

    /// The next `more` bytes.
    fn spare(&mut self, more: usize) -> io::Result<&mut [u8]> {
        let needed = SKEW + self.len + more + 1 + PADDING;
        if needed > self.bytes.len() {
            let size = self.bytes.len().saturating_mul(GROWTH).max(2 * READ_BYTES).max(needed);
            let mut larger = Zeroed::reserve(size, self.len + more)
                .map_err(|error| io::Error::new(io::ErrorKind::OutOfMemory, error))?;
            if self.len > 0 {
                larger[SKEW..][..self.len].copy_from_slice(self.bytes());
            }
            self.bytes = larger;
        }
        Ok(&mut self.bytes[SKEW + self.len..][..more])
    }
}

impl Drop for Buffer {
    fn drop(&mut self) {
        if self.bytes.len() <= LARGEST_KEPT {
            self.pool.lock().push(std::mem::take(&mut self.bytes));
        }
    }
}

pub(crate) struct Reader {
    pub(crate) source: Source,
    filling: Option<Buffer>,
    /// The end of the last buffer, with which the next one starts.
    carried: Vec<u8>,
    pool: Pool,
}

impl Reader {
    pub(crate) fn new(source: Source) -> Self {
        Self { source, filling: None, carried: Vec::new(), pool: Pool::default() }
    }

    /// The bytes that are read and not yet taken.
    pub(crate) fn held(&self) -> &[u8] {
        self.filling.as_ref().map_or(&self.carried, Buffer::bytes)
    }

    /// Reads once, at most `limit` bytes. Returns how many came: none at the end of the input.
    pub(crate) fn fill(&mut self, limit: usize) -> io::Result<usize> {
        let mut buffer = self.current()?;
        let read = buffer.spare(limit.min(READ_BYTES)).and_then(|spare| self.source.read(spare));
        buffer.len += read.as_ref().unwrap_or(&0);
        self.filling = Some(buffer);
        read
    }

    /// After a [`Self::fill`], takes the first `len` bytes held and goes on holding those from `keep_from`.
    pub(crate) fn take(&mut self, len: usize, keep_from: usize) -> Buffer {
        let mut buffer = self.filling.take().expect("a read came before");
        self.carried.extend_from_slice(&buffer.bytes()[keep_from..]);
        buffer.len = len;
        buffer
    }

    fn current(&mut self) -> io::Result<Buffer> {
        if let Some(buffer) = self.filling.take() {
            return Ok(buffer);
        }
        let bytes = self.pool.lock().pop().unwrap_or_default();
        let mut buffer = Buffer { bytes, len: 0, pool: Arc::clone(&self.pool) };
        buffer.spare(self.carried.len())?.copy_from_slice(&self.carried);
        buffer.len = self.carried.len();
        self.carried.clear();
        Ok(buffer)
    }
}
