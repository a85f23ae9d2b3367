//! JSON strings and their escapes, many bytes at a time.

use wide::u8x16;

use super::parse::Fault;
use super::{Anchor, Values};

/// So many bytes are examined and copied at once. Most runs between escapes then take one step.
pub(super) const STEP_BYTES: usize = 32;

/// `at` follows a string's opening quote. Returns the offset after the closing one.
#[inline(always)]
pub(super) fn skip_string(text: &[u8], mut at: usize) -> Result<usize, Fault> {
    loop {
        let plain = plain_bytes(&load(text, at));
        at += plain;
        if plain < STEP_BYTES {
            match escape_or_end(text, at)? {
                Some((_, len)) => at += len,
                None => return Ok(at + 1),
            }
        }
    }
}

/// As [`skip_string`], and appends the string to `values`.
#[inline(always)]
pub(super) fn decode_string(text: &[u8], mut at: usize, values: &mut Values) -> Result<usize, Fault> {
    let (buffer, mut len) = (&mut values.buffer[..], values.len);
    values.anchors.push(Anchor { decoded: len, written: at });
    loop {
        // A whole step is copied, and what lies beyond the run is overwritten later.
        let bytes = load(text, at);
        *buffer[len..].first_chunk_mut().expect("a step of room beyond the text") = bytes;
        let plain = plain_bytes(&bytes);
        at += plain;
        len += plain;
        if plain < STEP_BYTES {
            let Some((character, escape_len)) = escape_or_end(text, at)? else {
                values.len = len;
                return Ok(at + 1);
            };
            at += escape_len;
            len += character.encode_utf8(&mut buffer[len..len + 4]).len();
            values.anchors.push(Anchor { decoded: len, written: at });
        }
    }
}

/// Beyond the end of the text there are line ends.
#[inline(always)]
fn load(text: &[u8], at: usize) -> [u8; STEP_BYTES] {
    let rest = &text[at..];
    rest.first_chunk().copied().unwrap_or_else(|| {
        let mut padded = [b'\n'; STEP_BYTES];
        padded[..rest.len()].copy_from_slice(rest);
        padded
    })
}

/// The number of bytes before the first quote, backslash or control character.
#[inline(always)]
fn plain_bytes(bytes: &[u8; STEP_BYTES]) -> usize {
    let [low, high] = bytemuck::cast::<_, [u8x16; 2]>(*bytes);
    (special_bytes(low) | special_bytes(high) << 16).trailing_zeros() as usize
}

#[inline(always)]
fn special_bytes(bytes: u8x16) -> u32 {
    let is_control = bytes.min(u8x16::splat(0x1F)).simd_eq(bytes);
    (is_control | bytes.simd_eq(u8x16::splat(b'"')) | bytes.simd_eq(u8x16::splat(b'\\'))).to_bitmask()
}

/// Reads what ends a plain run: an escape, or else the closing quote.
#[inline(always)]
fn escape_or_end(text: &[u8], at: usize) -> Result<Option<(char, usize)>, Fault> {
    match text.get(at) {
        Some(b'"') => Ok(None),
        Some(b'\\') => read_escape(&text[at..]).map(Some).ok_or("an escape is unknown"),
        Some(b'\n') | None => Err("a string is not closed"),
        Some(_) => Err("a string holds a control character"),
    }
}

/// The character that the escape at the start of `text` stands for, and the escape's length.
#[inline(always)]
pub(super) fn read_escape(text: &[u8]) -> Option<(char, usize)> {
    let c = match *text.get(1)? {
        b'n' => '\n',
        b't' => '\t',
        b'r' => '\r',
        b'b' => '\x08',
        b'f' => '\x0C',
        same @ (b'"' | b'\\' | b'/') => char::from(same),
        _ => return read_unicode_escape(text),
    };
    Some((c, 2))
}

/// Half a surrogate pair is valid JSON, and is read as U+FFFD.
fn read_unicode_escape(text: &[u8]) -> Option<(char, usize)> {
    const LEN: usize = 6;
    let first = code_unit(text)?;
    if let Some(c) = char::from_u32(first.into()) {
        return Some((c, LEN));
    }
    let pair = code_unit(&text[LEN..]).and_then(|second| char::decode_utf16([first, second]).next()?.ok());
    Some(pair.map_or((char::REPLACEMENT_CHARACTER, LEN), |c| (c, 2 * LEN)))
}

fn code_unit(text: &[u8]) -> Option<u16> {
    let mut unit = 0;
    for &digit in text.strip_prefix(b"\\u")?.first_chunk::<4>()? {
        unit = 16 * unit + char::from(digit).to_digit(16)? as u16;
    }
    Some(unit)
}
