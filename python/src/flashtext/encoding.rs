//! An encoding of texts under which the library's whole words are flashtext's.
//!
//! In flashtext a match has no word character next to it, and the word characters are any set. The library
//! has the same rule with a set of its own. So each character is encoded as something of the same class to
//! the library:
//!
//! - An ASCII character on whose class both agree is itself.
//! - So is a word character among the common letters of two bytes, which keeps their texts short.
//! - Another word character is two Hangul syllables, which are letters, with 12 bits in each.
//! - Another separator is four bytes that are not UTF-8, with 3 bits in the first and 6 in the others.
//!
//! The first byte of an encoded form occurs nowhere else in one, so a match never starts or ends inside it.

use std::ops::Range;

use super::char_set::{CharSet, CodePoint};

const FIRST_SYLLABLES: u32 = 0xB000;
const SECOND_SYLLABLES: u32 = 0xC000;
/// The UTF-8 of every first syllable starts with this.
const WORD_LEAD: u8 = 0xEB;
const SEPARATOR_LEAD: u8 = 0xF8;

const DEFAULT_ASCII_WORD_CHARS: u128 = {
    let (mut bits, mut byte) = (0, 0_u8);
    while byte < 128 {
        bits |= ((byte.is_ascii_alphanumeric() || byte == b'_') as u128) << byte;
        byte += 1;
    }
    bits
};

#[derive(Clone)]
pub struct Encoding {
    pub word_chars: CharSet,
}

impl Default for Encoding {
    fn default() -> Self {
        Self { word_chars: CharSet::of_ascii(DEFAULT_ASCII_WORD_CHARS) }
    }
}

impl Encoding {
    /// Whether an ASCII text is its own encoded form.
    #[inline]
    pub fn keeps_ascii(&self) -> bool {
        self.word_chars.ascii() == DEFAULT_ASCII_WORD_CHARS
    }

    #[inline]
    pub fn encode(&self, code: CodePoint, out: &mut Vec<u8>) {
        let is_word_char = self.word_chars.contains(code);
        if code < 128 && is_word_char == (DEFAULT_ASCII_WORD_CHARS >> code & 1 == 1) {
            out.push(code as u8);
        } else if is_word_char && is_two_byte_letter(code) {
            out.extend([0xC0 | (code >> 6) as u8, trail(code)]);
        } else if is_word_char {
            for syllable in [FIRST_SYLLABLES + (code >> 12), SECOND_SYLLABLES + (code & 0xFFF)] {
                out.extend([0xE0 | (syllable >> 12) as u8, trail(syllable >> 6), trail(syllable)]);
            }
        } else {
            out.extend([
                SEPARATOR_LEAD | (code >> 18) as u8,
                trail(code >> 12),
                trail(code >> 6),
                trail(code),
            ]);
        }
    }

    /// This encoding's encoded form of what any encoding has encoded.
    pub fn reencode(&self, mut encoded: &[u8]) -> Vec<u8> {
        let mut reencoded = Vec::with_capacity(encoded.len());
        loop {
            let (code, rest) = match *encoded {
                [WORD_LEAD, a, b, _, c, d, ref rest @ ..] => (join_trails([a, b, c, d]), rest),
                [lead @ SEPARATOR_LEAD..=u8::MAX, b, c, d, ref rest @ ..] => {
                    (join_trails([lead & 7, b, c, d]), rest)
                }
                [lead @ 0xC0..0xE0, b, ref rest @ ..] => (join_trails([0, 0, lead & 0x1F, b]), rest),
                [ascii, ref rest @ ..] => (ascii.into(), rest),
                [] => return reencoded,
            };
            self.encode(code, &mut reencoded);
            encoded = rest;
        }
    }
}

/// Latin, Greek, Cyrillic, Hebrew and Arabic letters.
#[inline]
fn is_two_byte_letter(code: CodePoint) -> bool {
    matches!(code, 0xC0..=0xD6 | 0xD8..=0xF6 | 0xF8..=0x24F | 0x3AC..=0x3CE | 0x400..=0x481 | 0x5D0..=0x5EA | 0x621..=0x64A)
}

/// A UTF-8 continuation byte with the lowest six of `bits`.
fn trail(bits: u32) -> u8 {
    0x80 | (bits & 0x3F) as u8
}

fn join_trails(trails: [u8; 4]) -> CodePoint {
    trails.iter().fold(0, |code, trail| code << 6 | CodePoint::from(trail & 0x3F))
}

/// Turns the byte ranges of an encoded form's matches, in order and without overlap, into characters.
pub struct CharCounter<'a> {
    encoded: &'a [u8],
    bytes: usize,
    chars: usize,
}

impl<'a> CharCounter<'a> {
    pub fn new(encoded: &'a [u8]) -> Self {
        Self { encoded, bytes: 0, chars: 0 }
    }

    pub fn range(&mut self, bytes: Range<usize>) -> Range<usize> {
        self.advance(bytes.start)..self.advance(bytes.end)
    }

    fn advance(&mut self, to: usize) -> usize {
        let starts_char = |byte: &&u8| matches!(**byte, 0..0x80 | 0xC0..0xE0 | WORD_LEAD | SEPARATOR_LEAD..);
        self.chars += self.encoded[self.bytes..to].iter().filter(starts_char).count();
        self.bytes = to;
        self.chars
    }
}
