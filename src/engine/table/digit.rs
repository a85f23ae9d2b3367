//! How any byte finds one of 26 columns.
//!
//! A byte is read as two digits: its *column*, and then its *group*. The letters a-z are group 0 and
//! have a column each. Other bytes share those columns, and a state that tests the group exists only
//! where two words differ in nothing else, so a wide alphabet adds no columns and few rows.

pub(crate) const COLUMNS: usize = 26;

/// Indexed by `2 * byte + half`.
static DIGITS: [u8; 512] = {
    let mut digits = [0; 512];
    let mut byte = 0;
    while byte < 256 {
        let is_letter = (byte as u8).is_ascii_lowercase();
        // The offset puts the space, the commonest other byte, in the column of the rare `q`.
        digits[2 * byte] = if is_letter { byte - b'a' as usize } else { (byte + 10) % COLUMNS } as u8;
        digits[2 * byte + 1] = if is_letter { 0 } else { 1 + byte / COLUMNS } as u8;
        byte += 1;
    }
    digits
};

/// A digit's position in a word: twice the byte's offset, plus one for the group.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Depth(pub(super) u32);

impl Depth {
    /// Just past a word of `len` bytes.
    #[inline]
    pub(super) fn end_of(len: usize) -> Self {
        Self(2 * len as u32)
    }

    /// The first digit in which two different bytes at `offset` differ.
    pub(super) fn between(offset: usize, a: u8, b: u8) -> Self {
        let column = Self::end_of(offset);
        Self(column.0 + u32::from(column.digit(a) == column.digit(b)))
    }

    #[inline(always)]
    pub(crate) fn offset(self) -> usize {
        self.0 as usize / 2
    }

    #[inline(always)]
    pub(crate) fn is_group(self) -> bool {
        self.0 % 2 == 1
    }

    /// This digit of `byte`, as a column of the table.
    #[inline(always)]
    pub(crate) fn digit(self, byte: u8) -> usize {
        usize::from(DIGITS[2 * usize::from(byte) + usize::from(self.is_group())])
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_byte_has_its_own_two_digits() {
        let digits: std::collections::HashSet<_> =
            (0..=255).map(|b| (Depth(0).digit(b), Depth(1).digit(b))).collect();
        assert_eq!(digits.len(), 256);
        assert!(digits.iter().all(|&(column, group)| column < COLUMNS && group < COLUMNS));
    }

    #[test]
    fn letters_take_the_columns_in_order() {
        assert!((b'a'..=b'z').map(|letter| Depth(0).digit(letter)).eq(0..COLUMNS));
    }
}
