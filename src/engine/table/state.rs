//! State numbers and their ranges.

use crate::engine::words::WordId;

/// What a cell holds. The ranges are reserved up front, so nothing is ever renumbered:
///
/// | numbers | range |
/// |---|---|
/// | 0 | dead |
/// | 1 to 31 | init: one for each band, in no cell |
/// | 32 to 2³⁰ - 1 | normal: a row |
/// | 2³⁰ to 2³¹ - 1 | final: a row where a word ends |
/// | from 2³¹ | tail: no row, only the one word that can still match |
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct State(pub(super) u32);

/// A row's position in the table.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct RowId(pub(crate) u32);

impl State {
    pub(crate) const DEAD: Self = Self(0);
    pub(crate) const FIRST_NORMAL: u32 = 32;
    pub(crate) const FIRST_FINAL: u32 = 1 << 30;
    pub(crate) const FIRST_TAIL: u32 = 1 << 31;

    pub(super) fn normal(row: RowId) -> Self {
        Self(Self::FIRST_NORMAL + row.0)
    }

    pub(super) fn to_final(self) -> Self {
        Self(self.0 | Self::FIRST_FINAL)
    }

    #[inline(always)]
    pub(crate) fn tail(word: WordId) -> Self {
        Self(Self::FIRST_TAIL | word.0)
    }

    #[inline(always)]
    pub(crate) fn is_tail(self) -> bool {
        self.0 >= Self::FIRST_TAIL
    }

    #[inline(always)]
    pub(crate) fn has_row(self) -> bool {
        self.0 as i32 > 0
    }

    /// For a state with a row.
    #[inline(always)]
    pub(crate) fn is_final(self) -> bool {
        self.0 >= Self::FIRST_FINAL
    }

    /// For a state with a row.
    #[inline(always)]
    pub(crate) fn row(self) -> RowId {
        RowId((self.0 % Self::FIRST_FINAL).wrapping_sub(Self::FIRST_NORMAL))
    }

    /// For a tail.
    #[inline(always)]
    pub(crate) fn word(self) -> WordId {
        WordId(self.0 % Self::FIRST_TAIL)
    }
}
