//! Converts a short, ordinary text in one go, without the set-up of a pass.

use wide::i8x16;

use super::char_form::CharForm;
use super::simd::{self, VECTOR_BYTES, any, equal, load};
use super::unicode::Mode;
use crate::engine::first_char;
use crate::engine::{PADDING, Padded};

/// Beyond this the set-up no longer counts, and a failed try would.
const MOST_BYTES: usize = 512;

/// Room for a converted text and its padding.
pub(super) type Room = [u8; MOST_BYTES + PADDING];

/// The form of `text`, written to `out`, unless some character needs a closer look.
#[inline(always)]
pub(super) fn convert<'a>(mode: Mode, text: &[u8], out: &'a mut Room) -> Option<Padded<'a>> {
    if text.len() > MOST_BYTES {
        return None;
    }
    let short = Short { mode, text, out };
    match (mode.ignore_case, mode.normalizes()) {
        (true, false) => short.convert::<true, false>()?,
        (true, true) => short.convert::<true, true>()?,
        (false, _) => short.convert::<false, true>()?,
    }
    Some(Padded::new(out, text.len()))
}

struct Short<'a> {
    mode: Mode,
    text: &'a [u8],
    out: &'a mut Room,
}

impl Short<'_> {
    #[inline(never)]
    fn convert<const FOLD: bool, const NORMALIZE: bool>(mut self) -> Option<()> {
        let text = self.text;
        if text.len() <= VECTOR_BYTES {
            let bytes = gather(text);
            return self
                .put::<FOLD, NORMALIZE>(0, vector(bytes), || [vector(bytes << 8), vector(bytes >> 8)]);
        }
        self.put::<FOLD, NORMALIZE>(0, load(text, 0), || {
            [vector(gather(&text[..VECTOR_BYTES]) << 8), load(text, 1)]
        })?;
        let (mut at, last) = (VECTOR_BYTES, text.len() - VECTOR_BYTES);
        while at < last {
            let around = &text[at - 1..at + VECTOR_BYTES + 1];
            self.put::<FOLD, NORMALIZE>(at, load(around, 1), || [load(around, 0), load(around, 2)])?;
            at += VECTOR_BYTES;
        }
        // The last lanes overlap those before them.
        self.put::<FOLD, NORMALIZE>(last, load(text, last), || {
            [load(text, last - 1), vector(gather(&text[last..]) >> 8)]
        })
    }

    /// Converts the `bytes` that the text has from `at` on. `neighbours` gives the byte before and the byte
    /// after each of them.
    #[inline(always)]
    fn put<const FOLD: bool, const NORMALIZE: bool>(
        &mut self,
        at: usize,
        bytes: i8x16,
        neighbours: impl Fn() -> [i8x16; 2],
    ) -> Option<()> {
        let is_space = |bytes| equal(simd::convert_ascii::<false, true>(bytes), b' ');
        if NORMALIZE && any(is_space(bytes) & is_space(neighbours()[0])) {
            return None;
        }
        let mut converted = simd::convert_ascii::<FOLD, NORMALIZE>(bytes);
        if any(bytes) {
            let [before, after] = neighbours();
            let mut unchecked = simd::beyond_russian(bytes, after);
            if any(unchecked) {
                unchecked &= !simd::unchanging::<NORMALIZE>(bytes, after);
                if any(unchecked) && !are_plain(self.mode, &self.text[at..], unchecked.to_bitmask()) {
                    return None;
                }
            }
            if FOLD {
                converted = simd::fold_russian(before, converted, after);
            }
        }
        self.out[at..at + VECTOR_BYTES].copy_from_slice(bytemuck::bytes_of(&converted));
        Some(())
    }
}

/// Whether the characters that start at the set bits of `starts` all stay as they are.
#[inline(never)]
fn are_plain(mode: Mode, text: &[u8], mut starts: u32) -> bool {
    while starts != 0 {
        let rest = &text[starts.trailing_zeros() as usize..];
        let is_known = rest.first_chunk().is_some_and(|&bytes| CharForm::guess(bytes, mode).is_plain());
        if !is_known && first_char(rest).is_some_and(|c| !CharForm::of(c, mode).is_plain()) {
            return false;
        }
        starts &= starts - 1;
    }
    true
}

#[inline(always)]
fn vector(bytes: u128) -> i8x16 {
    bytemuck::cast(bytes.to_le_bytes())
}

/// Up to 16 bytes, the first in the lowest bits. Loads that overlap take the place of a loop.
#[inline(always)]
fn gather(text: &[u8]) -> u128 {
    let len = text.len();
    if let Some((&first, &last)) = text.first_chunk().zip(text.last_chunk()) {
        let beyond_first = u64::from_le_bytes(last).unbounded_shr(8 * (16 - len) as u32);
        u128::from(u64::from_le_bytes(first)) | u128::from(beyond_first) << 64
    } else if let Some((&first, &last)) = text.first_chunk().zip(text.last_chunk()) {
        u128::from(
            u64::from(u32::from_le_bytes(first)) | u64::from(u32::from_le_bytes(last)) << (8 * (len - 4)),
        )
    } else if len > 0 {
        let placed = |at: usize| u32::from(text[at]) << (8 * at);
        u128::from(placed(0) | placed(len / 2) | placed(len - 1))
    } else {
        0
    }
}
