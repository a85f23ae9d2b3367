//! A stretch of text on its way to the engine.

use std::ops::Range;

use super::rules::Rules;
use crate::engine::Padded;
use crate::normalize::{LetterCase, OffsetMap, Substitution};

/// A stretch of converted text. Boundaries are judged here, before classes make characters equal.
pub(super) struct Piece<'a> {
    /// The starts, with the lookbehind before them and the lookahead after them.
    pub(super) bytes: &'a [u8],
    /// `bytes`, and any padding that the engine may read after them.
    pub(super) readable: &'a [u8],
    pub(super) starts: Range<usize>,
    /// The offset of `bytes` in the whole converted text.
    pub(super) base: usize,
    /// From the whole converted text to the original.
    pub(super) offsets: &'a OffsetMap,
    /// Known only where words can be acronyms.
    pub(super) case: LetterCase<'a>,
}

/// A piece as the engine searches it: with the representative of each class.
#[derive(Clone, Copy)]
pub(super) struct Haystack<'a> {
    pub(super) piece: &'a Piece<'a>,
    pub(super) text: Padded<'a>,
    /// From `text` to the piece's bytes.
    pub(super) offsets: &'a OffsetMap,
    pub(super) is_substituted: bool,
}

impl<'a> Haystack<'a> {
    #[inline]
    pub(super) fn new(rules: &Rules, piece: &'a Piece<'a>, substitution: &'a mut Substitution) -> Self {
        match rules.classes.as_ref().and_then(|classes| substitution.apply(classes, piece.bytes)) {
            Some((text, offsets)) => Self { piece, text, offsets, is_substituted: true },
            None => Self {
                piece,
                text: Padded::new(piece.readable, piece.bytes.len()),
                offsets: OffsetMap::IDENTITY,
                is_substituted: false,
            },
        }
    }

    /// The offset here of one in the piece's bytes.
    #[inline]
    pub(super) fn offset_of(&self, in_piece: usize) -> usize {
        self.offsets.converted(in_piece)
    }

    #[inline]
    pub(super) fn in_piece(&self, range: Range<usize>) -> Range<usize> {
        self.offsets.original(range)
    }

    #[inline]
    pub(super) fn in_original(&self, range: Range<usize>) -> Range<usize> {
        let Range { start, end } = self.in_piece(range);
        self.piece.offsets.original(self.piece.base + start..self.piece.base + end)
    }

    /// Whether `text` alone says where the boundaries are, so that a word has the same ones inside it
    /// wherever it occurs.
    pub(super) fn shows_boundaries(&self) -> bool {
        !self.is_substituted && !self.piece.offsets.has_skipped()
    }
}
