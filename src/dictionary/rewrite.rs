//! Copies of a text with something else in place of its matches.

use std::ops::Range;

use super::matches::Match;
use super::offsets::Unit;
use super::piece::ReadView;
use crate::engine::SearchMode;

/// The copy so far.
struct Rewritten<'a> {
    text: &'a [u8],
    bytes: Vec<u8>,
    /// The text before this offset is dealt with.
    done: usize,
}

impl<'a> Rewritten<'a> {
    fn new(text: &'a [u8]) -> Self {
        Self { text, bytes: Vec::with_capacity(text.len()), done: 0 }
    }

    /// Copies the text before `range`, and leaves out the range itself.
    #[inline]
    fn leave_out(&mut self, range: Range<usize>) {
        self.bytes.extend_from_slice(&self.text[self.done..range.start]);
        self.done = range.end;
    }

    fn finish(mut self) -> Vec<u8> {
        self.bytes.extend_from_slice(&self.text[self.done..]);
        self.bytes
    }
}

impl ReadView<'_> {
    pub(super) fn replace<R: AsRef<[u8]>>(
        &self,
        text: &[u8],
        mut with: impl FnMut(Match<'_>) -> R,
    ) -> Vec<u8> {
        let mut copy = Rewritten::new(text);
        self.for_each(SearchMode::Longest, text, |found| {
            copy.leave_out(found.range());
            copy.bytes.extend_from_slice(with(found).as_ref());
        });
        copy.finish()
    }

    pub(super) fn redact(&self, text: &[u8], with: &[u8]) -> Vec<u8> {
        let mut copy = Rewritten::new(text);
        self.for_each_chain(text, &mut |chain| {
            copy.leave_out(chain);
            copy.bytes.extend_from_slice(with);
        });
        copy.finish()
    }

    pub(super) fn mask(&self, text: &[u8], with: char) -> Vec<u8> {
        let mut copy = Rewritten::new(text);
        let mut encoded = [0; 4];
        let with = with.encode_utf8(&mut encoded).as_bytes();
        self.for_each_chain(text, &mut |chain| {
            copy.leave_out(chain.clone());
            for _ in 0..Unit::Chars.count(&text[chain]) {
                copy.bytes.extend_from_slice(with);
            }
        });
        copy.finish()
    }

    /// A chain is matches that overlap, each with some other. Matches that only touch are two chains.
    fn for_each_chain(&self, text: &[u8], each: &mut dyn FnMut(Range<usize>)) {
        let mut chain = 0..0;
        self.for_each(SearchMode::LongestAtEachStart, text, |found| {
            if found.start() < chain.end {
                chain.end = chain.end.max(found.end());
                return;
            }
            if !chain.is_empty() {
                each(chain.clone());
            }
            chain = found.range();
        });
        if !chain.is_empty() {
            each(chain);
        }
    }
}
