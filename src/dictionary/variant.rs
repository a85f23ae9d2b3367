//! Words that the engine finds by one pattern, but that match under different conditions.
//!
//! `spam`, `spam*` and `SPAM` all have the pattern `spam`. One search for the patterns then serves every
//! kind of word, where a list for each kind would take up to eight.

/// The conditions under which a word matches where its pattern occurs. The stricter variant is the greater.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Variant(u8);

impl Variant {
    const BOUNDED_END: u8 = 1;
    const BOUNDED_START: u8 = 2;
    const ACRONYM: u8 = 4;
    pub(super) const PLAIN: Self = Self(Self::BOUNDED_START | Self::BOUNDED_END);

    /// Writes `word` without its wildcards and escapes to `literal`.
    pub(super) fn of_wildcards(word: &[u8], literal: &mut Vec<u8>) -> Self {
        let (mut variant, mut rest) = (Self::PLAIN, word);
        if let Some(after_star) = rest.strip_prefix(b"*") {
            variant.0 &= !Self::BOUNDED_START;
            rest = after_star;
        }
        if let Some(before_star) = rest.strip_suffix(b"*").filter(|before| !before.ends_with(b"\\")) {
            variant.0 &= !Self::BOUNDED_END;
            rest = before_star;
        }
        for (at, &byte) in rest.iter().enumerate() {
            if !rest[at..].starts_with(b"\\*") {
                literal.push(byte);
            }
        }
        variant
    }

    pub(super) fn as_acronym(self) -> Self {
        Self(self.0 | Self::ACRONYM)
    }

    /// The byte that follows the pattern in a word's key.
    #[inline]
    pub(super) fn tag(self) -> u8 {
        self.0
    }

    pub(super) fn group(self) -> Group {
        Group(self.0 >> 1)
    }
}

/// A set of variants.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Variants(u8);

impl Variants {
    pub(super) const NONE: Self = Self(0);
    pub(super) const PLAIN: Self = Self::of(Variant::PLAIN);
    pub(super) const BOUNDED_END: Self = Self(0b1010_1010);
    pub(super) const BOUNDED_START: Self = Self(0b1100_1100);
    pub(super) const ACRONYMS: Self = Self(0b1111_0000);

    pub(super) fn possible(wildcards: bool, acronyms: bool) -> Self {
        let by_stars = if wildcards { 0b1111 } else { Self::PLAIN.0 };
        Self(if acronyms { by_stars << 4 | by_stars } else { by_stars })
    }

    #[inline]
    pub(super) const fn of(variant: Variant) -> Self {
        Self(1 << variant.0)
    }

    /// The set that a pattern has as its value. The usual one is 0, which takes no room.
    #[inline]
    pub(super) fn from_value(value: u64) -> Self {
        Self(value as u8 ^ Self::PLAIN.0)
    }

    pub(super) fn to_value(self) -> u64 {
        u64::from(self.0 ^ Self::PLAIN.0)
    }

    /// Turns a pattern into a word's key, where words can have these variants.
    #[inline]
    pub(super) fn append_tag(self, variant: Variant, key: &mut Vec<u8>) {
        if self != Self::PLAIN {
            key.push(variant.tag());
        }
    }

    pub(super) fn has_wildcards(self) -> bool {
        self.without(Self::BOUNDED_START) != Self::NONE
    }

    #[inline]
    pub(super) fn intersects(self, other: Self) -> bool {
        self.0 & other.0 != 0
    }

    pub(super) fn within(self, group: Group) -> Self {
        Self(self.0 & group.variants().0)
    }

    pub(super) fn with(self, variant: Variant) -> Self {
        Self(self.0 | Self::of(variant).0)
    }

    #[inline]
    pub(super) fn without(self, other: Self) -> Self {
        Self(self.0 & !other.0)
    }

    /// The stricter ones come later.
    #[inline]
    pub(super) fn iter(self) -> impl Iterator<Item = Variant> {
        let mut left = self.0;
        std::iter::from_fn(move || {
            let lowest = (left != 0).then(|| Variant(left.trailing_zeros() as u8))?;
            left &= left - 1;
            Some(lowest)
        })
    }
}

/// The variants that differ only in their end. A place in a text can rule out a whole group.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Group(u8);

impl Group {
    pub(super) const ALL: [Self; 4] = [Self(0), Self(1), Self(2), Self(3)];

    pub(super) fn index(self) -> usize {
        usize::from(self.0)
    }

    pub(super) fn variants(self) -> Variants {
        Variants(0b11 << (2 * self.0))
    }

    pub(super) fn has_bounded_start(self) -> bool {
        self.variants().intersects(Variants::BOUNDED_START)
    }

    pub(super) fn is_of_acronyms(self) -> bool {
        self.variants().intersects(Variants::ACRONYMS)
    }
}
