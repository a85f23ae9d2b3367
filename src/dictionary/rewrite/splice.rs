//! Copies a text with something else in place of its matches. All rewriting goes through this.

use std::ops::Range;

use crate::dictionary::Unit;
use crate::engine::incomplete_tail;

/// How far a text has been copied. Matches must come in the order of their starts.
///
/// A chain is matches that overlap, each with some other. Matches that only touch are two chains.
#[derive(Clone, Copy, Default)]
pub(crate) struct Splice {
    /// The text before this offset is copied or left out.
    done: usize,
    chain_start: usize,
}

impl Splice {
    /// Starts at `offset`. A match that starts before it goes on with a chain that is already written.
    pub(crate) fn at(offset: usize) -> Self {
        Self { done: offset, chain_start: offset }
    }

    /// Copies what is left of the text before `end`.
    #[inline]
    pub(crate) fn copy_until(&mut self, text: &[u8], end: usize, out: &mut Vec<u8>) {
        out.extend_from_slice(self.take_until(text, end));
    }

    /// Passes over what is left of the text before `end`, and returns that.
    #[inline]
    pub(super) fn take_until<'t>(&mut self, text: &'t [u8], end: usize) -> &'t [u8] {
        let start = self.done.min(end);
        self.done = self.done.max(end);
        &text[start..end]
    }

    /// Copies the text before `range`, and leaves out the range itself.
    #[inline]
    pub(crate) fn remove(&mut self, text: &[u8], range: Range<usize>, out: &mut Vec<u8>) {
        self.copy_until(text, range.start, out);
        self.done = self.done.max(range.end);
    }

    /// Writes `with` once for each chain. Says whether `range` starts one.
    #[inline]
    pub(crate) fn redact(
        &mut self,
        text: &[u8],
        range: Range<usize>,
        with: &[u8],
        out: &mut Vec<u8>,
    ) -> bool {
        let starts_chain = range.start >= self.done;
        self.remove(text, range, out);
        if starts_chain {
            out.extend_from_slice(with);
        }
        starts_chain
    }

    /// Writes `with` for each character of `range` that is not masked yet. Says whether it starts a chain.
    #[inline]
    pub(crate) fn mask(&mut self, text: &[u8], range: Range<usize>, with: char, out: &mut Vec<u8>) -> bool {
        let starts_chain = range.start >= self.done;
        if starts_chain {
            self.copy_until(text, range.start, out);
            self.chain_start = range.start;
        }
        if range.end > self.done {
            // A word need not be UTF-8, so the chain may so far end inside a character, which counts once.
            let counted = incomplete_tail(&text[self.chain_start..self.done]);
            let characters =
                Unit::Chars.count(&text[self.done - counted..range.end]) - usize::from(counted > 0);
            let mut encoded = [0; 4];
            let with = with.encode_utf8(&mut encoded).as_bytes();
            for _ in 0..characters {
                out.extend_from_slice(with);
            }
            self.done = range.end;
        }
        starts_chain
    }

    /// Takes note that the first `len` bytes of the text, which are dealt with, are gone.
    pub(super) fn forget(&mut self, len: usize) {
        self.done -= len;
        self.chain_start = self.chain_start.saturating_sub(len);
    }
}
