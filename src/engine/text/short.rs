//! Converts a short, ordinary text in one go, without the set-up of a pass.

use wide::i8x16;

use super::lanes::{self, LANES, any, equal, load};
use super::unicode::Mode;

/// Beyond this the set-up no longer counts, and a failed try would.
const MOST_BYTES: usize = 512;

/// Puts all of `text` in `out`, which is empty, unless some character needs a closer look.
#[inline]
pub(super) fn convert(mode: Mode, text: &[u8], out: &mut Vec<u8>) -> bool {
    let is_done = text.len() <= MOST_BYTES
        && match (mode.ignore_case, mode.normalizes()) {
            (true, false) => convert_as::<true, false>(text, out),
            (true, true) => convert_as::<true, true>(text, out),
            (false, _) => convert_as::<false, true>(text, out),
        };
    out.truncate(if is_done { text.len() } else { 0 });
    is_done
}

#[inline(always)]
fn convert_as<const FOLD: bool, const NORMALIZE: bool>(text: &[u8], out: &mut Vec<u8>) -> bool {
    if text.len() <= LANES {
        let bytes = gather(text);
        return append::<FOLD, NORMALIZE>(vector(bytes), || [vector(bytes << 8), vector(bytes >> 8)], out);
    }
    let first = || [vector(gather(&text[..LANES]) << 8), load(text, 1)];
    if !append::<FOLD, NORMALIZE>(load(text, 0), first, out) {
        return false;
    }
    let (mut at, last) = (LANES, text.len() - LANES);
    while at < last {
        let around = &text[at - 1..at + LANES + 1];
        if !append::<FOLD, NORMALIZE>(load(around, 1), || [load(around, 0), load(around, 2)], out) {
            return false;
        }
        at += LANES;
    }
    // The last lanes overlap those before them.
    out.truncate(last);
    append::<FOLD, NORMALIZE>(
        load(text, last),
        || [load(text, last - 1), vector(gather(&text[last..]) >> 8)],
        out,
    )
}

/// `neighbours` gives the byte before and the byte after each of `bytes`.
#[inline(always)]
fn append<const FOLD: bool, const NORMALIZE: bool>(
    bytes: i8x16,
    neighbours: impl Fn() -> [i8x16; 2],
    out: &mut Vec<u8>,
) -> bool {
    let is_space = |bytes| equal(lanes::convert_ascii::<false, true>(bytes), b' ');
    if NORMALIZE && any(is_space(bytes) & is_space(neighbours()[0])) {
        return false;
    }
    let mut converted = lanes::convert_ascii::<FOLD, NORMALIZE>(bytes);
    if any(bytes) {
        let [before, after] = neighbours();
        let doubtful = lanes::beyond_russian(bytes, after);
        if any(doubtful) && any(doubtful & !lanes::unchanging::<NORMALIZE>(bytes, after)) {
            return false;
        }
        if FOLD {
            converted = lanes::fold_russian(before, converted, after);
        }
    }
    out.extend_from_slice(bytemuck::bytes_of(&converted));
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
