//! A bit set of characters.

use std::iter;

/// Unlike a `char`, this may be a lone surrogate, as in a Python `str`.
pub type CodePoint = u32;

const PAGE_BITS: CodePoint = u128::BITS;

/// A set of ASCII characters needs no allocation.
#[derive(Clone, Default)]
pub struct CharSet {
    ascii: u128,
    /// A word for each 128 characters after ASCII, up to the greatest member.
    pages: Vec<u128>,
}

impl CharSet {
    pub fn of_ascii(bits: u128) -> Self {
        Self { ascii: bits, pages: Vec::new() }
    }

    #[inline]
    pub fn ascii(&self) -> u128 {
        self.ascii
    }

    #[inline]
    pub fn is_empty(&self) -> bool {
        self.ascii == 0 && self.pages.iter().all(|&page| page == 0)
    }

    #[inline]
    pub fn contains(&self, code: CodePoint) -> bool {
        let page = match (code / PAGE_BITS) as usize {
            0 => self.ascii,
            number => self.pages.get(number - 1).copied().unwrap_or(0),
        };
        page >> (code % PAGE_BITS) & 1 == 1
    }

    #[inline]
    pub fn set(&mut self, code: CodePoint, is_member: bool) {
        let number = (code / PAGE_BITS) as usize;
        if number > self.pages.len() {
            self.pages.resize(number, 0);
        }
        let page = if number == 0 { &mut self.ascii } else { &mut self.pages[number - 1] };
        let bit = 1 << (code % PAGE_BITS);
        *page = if is_member { *page | bit } else { *page & !bit };
    }

    pub fn iter(&self) -> impl Iterator<Item = CodePoint> {
        let pages = iter::once(&self.ascii).chain(&self.pages);
        pages.zip(0..).flat_map(|(&page, number)| set_bits(page).map(move |bit| number * PAGE_BITS + bit))
    }
}

fn set_bits(mut bits: u128) -> impl Iterator<Item = u32> {
    iter::from_fn(move || {
        let lowest = (bits != 0).then(|| bits.trailing_zeros())?;
        bits &= bits - 1;
        Some(lowest)
    })
}

impl Extend<CodePoint> for CharSet {
    fn extend<I: IntoIterator<Item = CodePoint>>(&mut self, codes: I) {
        for code in codes {
            self.set(code, true);
        }
    }
}
