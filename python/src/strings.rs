//! Many byte strings in one buffer.

use pyo3::prelude::*;

/// The layout is that of Arrow's large strings, so that a column takes the buffers as they are.
pub struct Strings {
    /// Where each string starts, and where the last one ends.
    offsets: Vec<i64>,
    bytes: Vec<u8>,
}

impl Default for Strings {
    fn default() -> Self {
        Self { offsets: vec![0], bytes: Vec::new() }
    }
}

impl Strings {
    pub fn len(&self) -> usize {
        self.offsets.len() - 1
    }

    pub fn total_bytes(&self) -> usize {
        self.bytes.len()
    }

    pub fn get(&self, index: usize) -> &[u8] {
        &self.bytes[self.offsets[index] as usize..self.offsets[index + 1] as usize]
    }

    pub fn iter(&self) -> impl Iterator<Item = &[u8]> {
        (0..self.len()).map(|index| self.get(index))
    }

    pub fn push(&mut self, string: &[u8]) {
        self.push_with(|bytes| bytes.extend_from_slice(string));
    }

    /// Adds the string that `write` appends to the buffer.
    pub fn push_with<T>(&mut self, write: impl FnOnce(&mut Vec<u8>) -> T) -> T {
        let result = write(&mut self.bytes);
        self.offsets.push(self.bytes.len() as i64);
        result
    }

    /// The strings of all `parts`, in order. Ctrl-C ends it.
    pub fn join<'a>(py: Python<'_>, parts: impl Iterator<Item = &'a Self> + Clone) -> PyResult<Self> {
        let mut joined = Self::default();
        joined.offsets.reserve_exact(parts.clone().map(Self::len).sum());
        joined.bytes.reserve_exact(parts.clone().map(|part| part.bytes.len()).sum());
        for part in parts {
            py.check_signals()?;
            joined.append(part);
        }
        Ok(joined)
    }

    fn append(&mut self, other: &Self) {
        let shift = self.bytes.len() as i64;
        self.offsets.extend(other.offsets[1..].iter().map(|offset| offset + shift));
        self.bytes.extend_from_slice(&other.bytes);
    }

    pub fn into_offsets_and_bytes(self) -> (Vec<i64>, Vec<u8>) {
        (self.offsets, self.bytes)
    }
}
