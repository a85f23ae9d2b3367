//! Which lengths can a word have that starts here? Its first bytes tell.
//!
//! The first byte has a set of lengths of its own. Each *level* answers for a range of lengths, from a
//! hash of as many bytes as the shortest of them has. All levels share one array of 64-bit slots: a
//! prefix owns its slot rotated by some bits of its hash, where bit 0 says that it occurs and bit `n`
//! that a word of `n` bytes starts with it.

use std::hint::select_unpredictable;
use std::ops::{BitAnd, BitOr};
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;

use super::few::set_bits;
use crate::Error;
use crate::engine::memory::{Zeroed, prefetch};
use crate::engine::text::{KeyMask, Padded};

/// Stands for this length and all greater ones. An unaligned load of a bit array has this many bits and one.
pub(crate) const LONG_LENGTH: usize = 56;
pub(crate) const MAX_LEVELS: usize = 4;

/// Lengths from 1 to [`LONG_LENGTH`], a bit for each.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct LengthSet(pub(super) u64);

impl LengthSet {
    pub(crate) const ALL: Self = Self(u64::MAX);

    #[inline(always)]
    pub(crate) fn up_to(longest: usize) -> Self {
        Self((2 << longest.min(LONG_LENGTH)) - 1)
    }

    #[inline(always)]
    fn of(length: usize) -> Self {
        Self(1 << length.min(LONG_LENGTH))
    }

    #[inline(always)]
    pub(crate) fn is_empty(self) -> bool {
        self.0 == 0
    }

    #[inline(always)]
    pub(crate) fn count(self) -> usize {
        self.0.count_ones() as usize
    }

    /// Removes the least length and returns it, or 64 if there is none.
    #[inline(always)]
    pub(crate) fn take_shortest(&mut self) -> usize {
        let length = self.0.trailing_zeros() as usize;
        self.0 &= self.0.wrapping_sub(1);
        length
    }

    /// Removes the greatest length and returns it, or 0 if there is none.
    #[inline(always)]
    pub(crate) fn take_longest(&mut self) -> usize {
        let length = (self.0 | 1).ilog2() as usize;
        self.0 &= !(1 << length);
        length
    }
}

impl BitAnd for LengthSet {
    type Output = Self;

    #[inline(always)]
    fn bitand(self, other: Self) -> Self {
        Self(self.0 & other.0)
    }
}

impl BitOr for LengthSet {
    type Output = Self;

    #[inline(always)]
    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

#[derive(Clone, Copy, Default)]
struct Level {
    prefix: KeyMask,
    covers: LengthSet,
}

/// A prefix's slot, and how far it is rotated.
#[derive(Clone, Copy)]
struct Place {
    slot: usize,
    rotation: u32,
}

impl Level {
    /// For a power of two of `slots`.
    #[inline(always)]
    fn place(self, key: [u64; 2], slots: usize) -> Place {
        let [low, high] = self.prefix.apply(key);
        let hash =
            low.wrapping_mul(0x9E37_79B9_7F4A_7C15).wrapping_add(high.wrapping_mul(0xD6E8_FEB8_6659_FD93));
        // Only the top bits of a product depend on every byte.
        let below_rotation = 58 - slots.trailing_zeros();
        Place { slot: (hash >> below_rotation) as usize & (slots - 1), rotation: (hash >> 58) as u32 }
    }
}

pub(crate) struct Lengths {
    by_first_byte: [AtomicU64; 256],
    /// The lengths below the first level.
    unfiltered: LengthSet,
    levels: [Level; MAX_LEVELS],
    level_count: usize,
    slots: Zeroed<AtomicU64>,
}

impl Lengths {
    /// `prefixes` has each level's shortest length, ascending.
    pub(crate) fn new(prefixes: &[usize], words: usize) -> Result<Self, Error> {
        let mut levels = [Level::default(); MAX_LEVELS];
        let mut rest = LengthSet::ALL;
        for (level, &prefix) in levels.iter_mut().zip(prefixes).rev() {
            let shorter = LengthSet::up_to(prefix - 1);
            *level = Level { prefix: KeyMask::first(prefix), covers: LengthSet(rest.0 & !shorter.0) };
            rest = shorter;
        }
        // A word sets two bits at most. Small arrays get room to spare, since the cache holds them anyway.
        let slots = if prefixes.is_empty() { 1 } else { (words / 3).max(words.min(2048)).max(1) };
        Ok(Self {
            by_first_byte: [const { AtomicU64::new(0) }; 256],
            unfiltered: rest,
            levels,
            level_count: prefixes.len(),
            slots: Zeroed::new(slots.next_power_of_two())?,
        })
    }

    pub(crate) fn heap_bytes(&self) -> usize {
        size_of::<Self>() + size_of_val(&*self.slots)
    }

    #[inline(always)]
    pub(crate) fn level_count(&self) -> usize {
        self.level_count
    }

    /// `LEVELS` is the [`Self::level_count`].
    #[inline(always)]
    pub(crate) fn view<const LEVELS: usize>(&self) -> LengthFilter<'_, LEVELS> {
        debug_assert_eq!(LEVELS, self.level_count);
        assert!(!self.slots.is_empty());
        LengthFilter { lengths: self, slots: &self.slots }
    }

    #[inline]
    fn place_of(&self, word: Padded<'_>) -> Option<Place> {
        let length = LengthSet::of(word.len());
        let level = self.levels.iter().find(|level| !(level.covers & length).is_empty())?;
        Some(level.place(word.key(0), self.slots.len()))
    }

    #[inline]
    pub(crate) fn prefetch(&self, word: Padded<'_>) {
        if let Some(place) = self.place_of(word) {
            prefetch(&self.slots, place.slot);
        }
    }

    /// For the writer only.
    #[inline]
    pub(crate) fn insert(&self, word: Padded<'_>) {
        let length = LengthSet::of(word.len());
        set_bits(&self.by_first_byte[usize::from(word.byte(0))], length.0);
        if let Some(Place { slot, rotation }) = self.place_of(word) {
            set_bits(&self.slots[slot], (length.0 | 1).rotate_left(rotation));
        }
    }
}

#[derive(Clone, Copy)]
pub(crate) struct LengthFilter<'a, const LEVELS: usize> {
    lengths: &'a Lengths,
    slots: &'a [AtomicU64],
}

impl<const LEVELS: usize> LengthFilter<'_, LEVELS> {
    /// The lengths of the words that start as `key` does, and a few more.
    #[inline(always)]
    pub(crate) fn of(self, key: [u64; 2]) -> LengthSet {
        let mut allowed = self.lengths.unfiltered;
        for level in &self.lengths.levels[..LEVELS] {
            let Place { slot, rotation } = level.place(key, self.slots.len());
            let bits = self.slots[slot].load(Relaxed).rotate_right(rotation);
            allowed = allowed | level.covers & LengthSet(select_unpredictable(bits & 1 == 1, bits, 0));
        }
        allowed & LengthSet(self.lengths.by_first_byte[usize::from(key[0] as u8)].load(Relaxed))
    }
}
