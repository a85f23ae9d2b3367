//! The converted bytes, and the last steps on the way there: skipping, and collapsing white space.

use super::block::{BLOCK, ConvertedBlock};
use super::form::Form;
use super::offset_map::OffsetMap;
use crate::engine::first_char;

#[derive(Default)]
pub(super) struct Output {
    pub(super) bytes: Vec<u8>,
    /// The offset of `bytes[0]` in the whole converted text.
    pub(super) base: usize,
    pub(super) offsets: OffsetMap,
}

impl Output {
    #[inline(always)]
    fn end(&self) -> usize {
        self.base + self.bytes.len()
    }

    #[inline(always)]
    pub(super) fn ends_with_space(&self) -> bool {
        self.bytes.last() == Some(&b' ')
    }

    /// Appends `len` bytes of `block`. A copy of a fixed size needs neither a call nor a branch.
    #[inline(always)]
    pub(super) fn copy(&mut self, block: &ConvertedBlock, from: usize, len: usize) {
        let end = self.bytes.len() + len;
        self.bytes.extend_from_slice(&block.bytes[from % BLOCK..][..BLOCK]);
        self.bytes.truncate(end);
    }

    /// Leaves out `len` bytes of the original, as if they were not there.
    #[inline(always)]
    pub(super) fn ignore(&mut self, len: usize) {
        self.offsets.push(self.end(), len, 0);
    }

    /// Leaves out `len` bytes of the original, which still count as `c` beside a whole word.
    #[inline]
    pub(super) fn skip(&mut self, len: usize, c: char) {
        self.ignore(len);
        self.offsets.push_skipped(self.end(), c);
    }

    /// Appends one ASCII byte, which is not skipped, for a character of `len` bytes.
    #[inline(always)]
    pub(super) fn narrow(&mut self, len: usize, byte: u8) {
        if byte == b' ' && self.ends_with_space() {
            return self.ignore(len);
        }
        self.offsets.push(self.end(), len, 1);
        self.bytes.push(byte);
    }

    /// Appends `converted`, the form of the characters of `original`, which offsets will not split.
    pub(super) fn emit(&mut self, form: &Form, original: &[u8], converted: &[u8]) {
        let (start, first_byte) = (self.end(), self.bytes.len());
        let mut dropped = None;
        let mut kept = 0;
        let mut rest = converted;
        while let Some(c) = first_char(rest) {
            let (bytes, later) = rest.split_at(c.len_utf8());
            let repeats_space = c == ' ' && form.mode.normalizes() && self.ends_with_space();
            if repeats_space || form.skips(c) {
                dropped = Some(c);
            } else {
                self.bytes.extend(bytes.iter().copied());
                kept += 1;
            }
            rest = later;
        }

        let written = self.bytes.len() - first_byte;
        let is_one_for_one =
            kept == 1 && first_char(original).is_some_and(|c| c.len_utf8() == original.len());
        match dropped {
            Some(c) if written == 0 && form.skips(c) => self.skip(original.len(), c),
            Some(space) if written == 0 => {
                self.ignore(original.len());
                self.offsets.follow_skipped(start, space);
            }
            _ if is_one_for_one && written == original.len() => {}
            _ => self.offsets.push(start, original.len(), written),
        }
    }
}
