//! Compares a program's output with the expected lines as it arrives.

use memchr::memchr;

use super::Script;

/// What is kept of a line beyond the length of the right one. A program may never end its line.
const EXCESS_BYTES: usize = 1 << 20;

/// A line that should not have come.
pub(super) struct Wrong {
    /// Counted from 0.
    pub(super) query: usize,
    pub(super) line: Vec<u8>,
}

pub(super) struct Answers<'a> {
    script: &'a Script,
    /// The start of a line that has not ended.
    partial: Vec<u8>,
    /// The first line, which should be `R`.
    pub(super) greeting: Option<Vec<u8>>,
    /// The lines after that one.
    pub(super) received: usize,
    pub(super) first_wrong: Option<Wrong>,
    pub(super) wrong: usize,
}

impl<'a> Answers<'a> {
    pub(super) fn new(script: &'a Script) -> Self {
        Self { script, partial: Vec::new(), greeting: None, received: 0, first_wrong: None, wrong: 0 }
    }

    pub(super) fn is_ready(&self) -> bool {
        self.greeting.as_deref() == Some(b"R")
    }

    /// Whether the verdict is known, whatever else the program prints.
    pub(super) fn is_hopeless(&self) -> bool {
        self.received > self.script.queries() || (self.greeting.is_some() && !self.is_ready())
    }

    pub(super) fn push(&mut self, mut bytes: &[u8]) {
        while let Some(end) = memchr(b'\n', bytes) {
            if self.partial.is_empty() {
                self.check(&bytes[..end]);
            } else {
                self.hold(&bytes[..end]);
                self.end();
            }
            bytes = &bytes[end + 1..];
        }
        self.hold(bytes);
    }

    /// Takes what has come since the last line end as a line.
    pub(super) fn end(&mut self) {
        let mut line = std::mem::take(&mut self.partial);
        if !line.is_empty() {
            self.check(&line);
        }
        line.clear();
        self.partial = line;
    }

    fn hold(&mut self, bytes: &[u8]) {
        let limit = self.script.answer(self.received).map_or(0, <[u8]>::len) + EXCESS_BYTES;
        self.partial.extend_from_slice(&bytes[..bytes.len().min(limit.saturating_sub(self.partial.len()))]);
    }

    #[inline]
    fn check(&mut self, line: &[u8]) {
        let line = line.strip_suffix(b"\r").unwrap_or(line);
        if self.greeting.is_none() {
            self.greeting = Some(line.to_vec());
            return;
        }
        if self.script.answer(self.received).is_some_and(|expected| expected != line) {
            self.wrong += 1;
            self.first_wrong.get_or_insert_with(|| Wrong { query: self.received, line: line.to_vec() });
        }
        self.received += 1;
    }
}
