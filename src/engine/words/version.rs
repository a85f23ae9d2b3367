//! Places and moments in the array of records.

/// A record's position in units. Later adds have greater numbers.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct WordId(pub(crate) u32);

impl WordId {
    pub(crate) const FIRST: Self = Self(0);

    #[inline(always)]
    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }
}

/// A moment in the life of one array of records: how far the adds and the deletes had come.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Version {
    pub(crate) end: WordId,
    pub(super) deletes: u32,
}

impl Version {
    /// The version as one number, which one store can publish.
    #[inline]
    pub(crate) fn to_bits(self) -> u64 {
        u64::from(self.deletes) << 32 | u64::from(self.end.0)
    }

    #[inline]
    pub(crate) fn from_bits(bits: u64) -> Self {
        Self { end: WordId(bits as u32), deletes: (bits >> 32) as u32 }
    }
}
