//! Where a whole word or a host name may start and end, by the characters as they are written.

use std::ops::Range;

use smallvec::SmallVec;

use super::piece::Piece;
use crate::engine::{Boundary, first_char};

const LONGEST_ADDRESS: usize = "255.255.255.255".len();

pub(super) struct Edges {
    pub(super) boundary: Boundary,
    pub(super) is_for_domains: bool,
}

impl Edges {
    /// The most bytes that a rule reads on either side of a match: a dot and a character.
    pub(super) const CONTEXT: usize = 1 + Boundary::CONTEXT;

    pub(super) fn new(mut word_chars: Vec<char>, is_for_domains: bool) -> Self {
        if is_for_domains {
            word_chars.push('-');
        }
        Self { boundary: Boundary::whole_words(word_chars), is_for_domains }
    }

    /// Whether a match may start at `at`, with any skipped character before it back in its place.
    #[inline(always)]
    pub(super) fn allows_start(&self, piece: &Piece<'_>, at: usize) -> bool {
        let Some([_, last]) = piece.offsets.skipped_at(piece.base + at) else {
            return self.boundary.allows_start(piece.bytes, at);
        };
        let after = &piece.bytes[at..piece.bytes.len().min(at + Boundary::CONTEXT)];
        self.boundary.allows_start(&joined(last.encode_utf8(&mut [0; 4]).as_bytes(), after), last.len_utf8())
    }

    /// Whether a match may end at `at`, with any skipped character after it back in its place.
    #[inline(always)]
    pub(super) fn allows_end(&self, piece: &Piece<'_>, at: usize) -> bool {
        if self.is_for_domains && self.starts_with_label(&piece.bytes[at..]) {
            return false;
        }
        let Some([first, _]) = piece.offsets.skipped_at(piece.base + at) else {
            return self.boundary.allows_end(piece.bytes, at);
        };
        let before = &piece.bytes[at.saturating_sub(Boundary::CONTEXT)..at];
        self.boundary.allows_end(&joined(before, first.encode_utf8(&mut [0; 4]).as_bytes()), before.len())
    }

    /// Whether `range` is an IPv4 address that only ends a longer row of numbers. An address has no subdomains.
    #[inline(always)]
    pub(super) fn is_end_of_number(&self, piece: &Piece<'_>, range: Range<usize>) -> bool {
        self.is_for_domains
            && matches!(piece.bytes[..range.start], [.., b'0'..=b'9', b'.'])
            && range.len() <= LONGEST_ADDRESS
            && piece.bytes[range].iter().all(|&byte| byte.is_ascii_digit() || byte == b'.')
    }

    /// Whether a host name goes on with `text`.
    #[inline]
    fn starts_with_label(&self, text: &[u8]) -> bool {
        let after_dot = text.strip_prefix(b".").and_then(first_char);
        after_dot.is_some_and(|c| c != '-' && c != '.' && self.boundary.is_word_char(c))
    }
}

/// `word` without the marks that lists put on a host name: `.` or `*.` before it, and the root's `.` after it.
pub(super) fn host_name(word: &[u8]) -> &[u8] {
    let name = word.strip_prefix(b"*.").or_else(|| word.strip_prefix(b".")).unwrap_or(word);
    name.strip_suffix(b".").unwrap_or(name)
}

fn joined(before: &[u8], after: &[u8]) -> SmallVec<[u8; 2 * Boundary::CONTEXT]> {
    before.iter().chain(after).copied().collect()
}
