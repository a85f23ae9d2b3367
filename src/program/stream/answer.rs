//! One line of output.

use super::protocol::{Protocol, SEPARATOR};
use crate::engine::batches::{Found, History, Padded, WordId};
use crate::program::pipeline::Output;

pub(super) struct Answer<'a, 'o> {
    margin: usize,
    output: &'a mut Output<'o>,
    is_empty: bool,
}

impl<'a, 'o> Answer<'a, 'o> {
    pub(super) fn new(protocol: Protocol, output: &'a mut Output<'o>) -> Self {
        Self { margin: protocol.margin(), output, is_empty: true }
    }

    /// Copies the words from the query's text, which is in the cache and has its padding.
    #[inline]
    pub(super) fn add(&mut self, text: Padded<'_>, found: &[Found]) {
        /// A copy of a fixed size needs no call and no branch.
        const WIDE: usize = 32;
        for found in found {
            let word = &text.readable()[found.start + self.margin..];
            let len = found.len as usize - 2 * self.margin;
            // Written out before the word, so that the last separator is still there to become the line end.
            self.output.relieve();
            let bytes = &mut *self.output.bytes;
            if len <= WIDE {
                let end = bytes.len() + len;
                bytes.extend_from_slice(&word[..WIDE]);
                bytes.truncate(end);
            } else {
                bytes.extend_from_slice(&word[..len]);
            }
            bytes.push(SEPARATOR);
        }
        self.is_empty &= found.is_empty();
    }

    /// Copies the words from the dictionary, for a text that is gone.
    pub(super) fn add_stored(&mut self, history: &History, words: &[WordId]) {
        for &word in words {
            self.output.relieve();
            let (start, bytes) = (self.output.bytes.len(), &mut *self.output.bytes);
            history.write_word(word, bytes);
            bytes.truncate(bytes.len() - self.margin);
            bytes.drain(start..start + self.margin);
            bytes.push(SEPARATOR);
        }
        self.is_empty &= words.is_empty();
    }

    #[inline]
    pub(super) fn end(self) {
        match self.output.bytes.last_mut() {
            Some(separator) if !self.is_empty => *separator = b'\n',
            _ => self.output.bytes.extend_from_slice(b"-1\n"),
        }
    }
}
