//! One pass over a piece of text: whole blocks where that is enough, and clusters where it is not.

use super::block::{BLOCK, ConvertedBlock, Masks, fold_ascii_blocks};
use super::char_form::CharForm;
use super::cluster::{Clusters, takes_marks};
use super::form::Form;
use super::output::Output;
use crate::engine::{char_before, first_char};

pub(super) struct Conversion<'a> {
    pub(super) form: &'a Form,
    /// It does not end inside a character that later text completes.
    pub(super) text: &'a [u8],
    /// No text follows.
    pub(super) is_last: bool,
    pub(super) clusters: &'a mut Clusters,
    pub(super) out: &'a mut Output,
}

impl Conversion<'_> {
    /// Returns how much was converted. The rest is a cluster that later text may add to.
    #[inline]
    pub(super) fn run(self) -> usize {
        match (self.form.mode.ignore_case, self.form.mode.normalizes()) {
            (false, false) => self.blocks::<false, false>(),
            (false, true) => self.blocks::<false, true>(),
            (true, false) => self.blocks::<true, false>(),
            (true, true) => self.blocks::<true, true>(),
        }
    }

    #[inline(never)]
    fn blocks<const FOLD: bool, const NORMALIZE: bool>(mut self) -> usize {
        let (form, text) = (self.form, self.text);
        let mut block = ConvertedBlock::new();
        let mut at = 0;
        // From here to `at` the text was converted byte for byte, so a character can be taken back.
        let mut plain_from = 0;
        'blocks: while at < text.len() {
            if FOLD && !NORMALIZE && !form.skips_any() {
                at += fold_ascii_blocks(&text[at..], &mut self.out.bytes);
            }
            let (start, end) = (at, text.len().min(at + BLOCK));
            let Masks { unchecked, listed, spaces } = block.read::<FOLD, NORMALIZE>(form, text, start);
            let mut stops = listed | self.convert_in_place(&mut block, start, unchecked);
            if NORMALIZE {
                stops |= spaces & (spaces << 1 | u64::from(self.out.ends_with_space()));
            }
            while stops != 0 {
                let lane = stops.trailing_zeros() as usize;
                let stop = start + lane;
                self.out.copy(&block, at - start, stop - at);
                stops &= stops - 1;
                at = stop;
                if NORMALIZE && spaces >> lane & 1 != 0 && !form.skips_any() {
                    let run = (spaces >> lane).trailing_ones() as usize;
                    self.out.ignore(run);
                    at += run;
                } else if let Some(c) = first_char(&text[stop..]) {
                    match self.convert(c, stop, plain_from) {
                        Ok(next) => at = next,
                        Err(unfinished) => return unfinished,
                    }
                    if NORMALIZE && at < end && self.out.ends_with_space() {
                        stops |= spaces & 1 << (at - start);
                    }
                } else {
                    continue;
                }
                plain_from = at;
                if at >= end {
                    continue 'blocks;
                }
                stops &= u64::MAX << (at - start);
            }
            self.out.copy(&block, at - start, end - at);
            at = end;
        }
        if NORMALIZE && !self.is_last {
            self.take_back(at, plain_from).map_or(at, |(start, _)| start)
        } else {
            at
        }
    }

    /// Deals with the unchecked characters that stay as they are, or become another of two bytes. Returns
    /// the others.
    #[inline(always)]
    fn convert_in_place(&self, block: &mut ConvertedBlock, start: usize, mut unchecked: u64) -> u64 {
        let mut others = 0;
        while unchecked != 0 {
            let lane = unchecked.trailing_zeros() as usize;
            let Some(&bytes) = self.text[start + lane..].first_chunk() else { break };
            unchecked &= unchecked - 1;
            let char_form = CharForm::guess(bytes, self.form.mode);
            // Broken characters stay as they are too, so this guess does no harm.
            if char_form.is_plain() {
                continue;
            }
            match (bytes, char_form.form_of_length()) {
                ([0xC2..0xE0, 0x80..0xC0, _], Some(form @ [0xC2..0xE0, _]))
                    if lane + 2 <= BLOCK && !self.form.skips_any() =>
                {
                    block.bytes[lane..lane + 2].copy_from_slice(&form);
                }
                _ => others |= 1 << lane,
            }
        }
        others | unchecked
    }

    /// Converts `c` at `at` with its cluster. Returns where that ends, or else where it starts.
    #[inline(always)]
    fn convert(&mut self, c: char, at: usize, plain_from: usize) -> Result<usize, usize> {
        let char_form = CharForm::of(c, self.form.mode);
        let (mut start, mut first) = (at, c);
        if char_form.follows() && !self.form.skips(c) {
            (start, first) = self.take_back(at, plain_from).unwrap_or((at, c));
        } else if let Some([byte]) = char_form.form_of_length()
            && !self.form.skips_any()
            && self.text.get(at + c.len_utf8()).is_some_and(|&next| starts_no_mark(next))
        {
            // Chinese and Japanese have a full-width sign every few characters.
            self.out.narrow(c.len_utf8(), byte);
            return Ok(at + c.len_utf8());
        }
        let len = self.clusters.convert(self.form, first, &self.text[start..], self.is_last, self.out);
        len.map(|len| start + len).ok_or(start)
    }

    /// Undoes the character before `at` if marks would belong to it, and returns it with its start.
    fn take_back(&mut self, at: usize, plain_from: usize) -> Option<(usize, char)> {
        let (start, c) = char_before(self.text, at)?;
        if start < plain_from || !takes_marks(self.form, c) {
            return None;
        }
        self.out.bytes.truncate(self.out.bytes.len() - (at - start));
        Some((start, c))
    }
}

/// ASCII, and the first bytes of the common Han characters.
#[inline(always)]
fn starts_no_mark(byte: u8) -> bool {
    matches!(byte, 0..0x80 | 0xE4..=0xE9)
}
