//! Buffers that are read into, searched in place and used again.

use std::io;
use std::sync::Arc;

use parking_lot::Mutex;

/// The text of one task. With the dictionary's hot part, it fits the second-level cache.
pub(super) const CHUNK_BYTES: usize = 256 << 10;
/// Zen 3 copies four times slower to a place that is a few bytes further into its page than the source.
pub(super) const ALIGNMENT: usize = 64;
/// A buffer that a long line has made larger than this is freed.
const LARGEST_KEPT: usize = 16 * CHUNK_BYTES;

/// Last in, first out, so a thread tends to get the buffer that is in its own cache.
#[derive(Clone, Default)]
pub(super) struct Pool(Arc<Mutex<Vec<Vec<u8>>>>);

impl Pool {
    /// A buffer that starts with `carried`, and whose next byte is aligned.
    pub(super) fn buffer(&self, carried: &[u8]) -> ChunkBuffer {
        let spare = self.0.lock().pop();
        let mut storage = spare.unwrap_or_else(|| vec![0; 2 * CHUNK_BYTES]);
        storage.resize(storage.len().max(carried.len() + ALIGNMENT), 0);
        let start = (storage.as_ptr().addr() + carried.len()).wrapping_neg() % ALIGNMENT;
        let end = start + carried.len();
        storage[start..end].copy_from_slice(carried);
        ChunkBuffer { storage, start, end, pool: self.clone() }
    }
}

pub(super) struct ChunkBuffer {
    storage: Vec<u8>,
    start: usize,
    end: usize,
    pool: Pool,
}

impl ChunkBuffer {
    pub(super) fn bytes(&self) -> &[u8] {
        &self.storage[self.start..self.end]
    }

    pub(super) fn bytes_mut(&mut self) -> &mut [u8] {
        &mut self.storage[self.start..self.end]
    }

    pub(super) fn len(&self) -> usize {
        self.end - self.start
    }

    pub(super) fn truncate(&mut self, len: usize) {
        self.end = self.end.min(self.start + len);
    }

    /// Appends what one call of `read` gives, which is at most `limit` bytes, and returns its length.
    pub(super) fn fill(
        &mut self,
        limit: usize,
        read: impl FnOnce(&mut [u8]) -> io::Result<usize>,
    ) -> io::Result<usize> {
        let needed = self.end + limit;
        if needed > self.storage.len() {
            // Only a line that is held whole comes near the size of memory.
            self.storage.try_reserve(needed - self.storage.len())?;
            self.storage.resize(needed, 0);
        }
        let len = read(&mut self.storage[self.end..needed])?;
        self.end += len;
        Ok(len)
    }
}

impl Drop for ChunkBuffer {
    fn drop(&mut self) {
        if self.storage.len() <= LARGEST_KEPT {
            self.pool.0.lock().push(std::mem::take(&mut self.storage));
        }
    }
}
