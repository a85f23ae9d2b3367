//! The length filter. Which lengths can a word have that starts here? Its first bytes tell.
//!
//! The first byte has a set of lengths of its own. Each *level* answers for a range of lengths, from a
//! hash of as many bytes as the shortest of them has. A prefix owns a 64-bit slot rotated by some bits of
//! its hash, where bit 0 says that it occurs and bit `n` that a word of `n` bytes starts with it. Each
//! level has its own slots, so those of the few short words stay in the cache.

use std::hint::select_unpredictable;
use std::ops::BitAnd;
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;

use super::teddy::set_bits;
use crate::Error;
use crate::engine::memory::{Zeroed, prefetch};
use crate::engine::text::{KeyMask, Padded};

/// Stands for this length and all greater ones. A 64-bit load at a byte offset has 57 usable bits after
/// its shift, so a mask of lengths can go no further.
pub(crate) const LONG_LENGTH: usize = 56;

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
    pub(crate) fn without(self, other: Self) -> Self {
        Self(self.0 & !other.0)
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

/// A place in a block where a word may start.
#[derive(Clone, Copy, Default)]
pub(crate) struct Start {
    pub(crate) offset: usize,
    pub(crate) lengths: LengthSet,
    key: [u64; 2],
}

/// A level's shortest length, and how many words it is made for.
#[derive(Clone, Copy, Debug)]
pub(crate) struct LevelPlan {
    pub(crate) prefix: usize,
    pub(crate) words: usize,
}

struct LengthLevel {
    prefix: KeyMask,
    covers: LengthSet,
    /// A power of two of them.
    slots: Zeroed<AtomicU64>,
}

/// A prefix's slot, and how far it is rotated.
#[derive(Clone, Copy)]
struct RotatedSlot {
    slot: usize,
    rotation: u32,
}

impl RotatedSlot {
    /// For a power of two of `slots`.
    #[inline(always)]
    fn of([low, high]: [u64; 2], slots: usize) -> Self {
        let hash =
            low.wrapping_mul(0x9E37_79B9_7F4A_7C15).wrapping_add(high.wrapping_mul(0xD6E8_FEB8_6659_FD93));
        // Only the top bits of a product depend on every byte.
        let below_rotation = 58 - slots.trailing_zeros();
        Self { slot: (hash >> below_rotation) as usize & (slots - 1), rotation: (hash >> 58) as u32 }
    }
}

impl LengthLevel {
    #[inline]
    fn place(&self, word: Padded<'_>) -> RotatedSlot {
        RotatedSlot::of(self.prefix.apply(word.key(0)), self.slots.len())
    }

    /// `prefix` is the level's own, in a form that lets the compiler drop half the hash for a short one.
    #[inline(always)]
    fn narrow(&self, prefix: KeyMask, starts: &mut [Start]) {
        let (slots, others) = (&*self.slots, !self.covers.0);
        assert!(!slots.is_empty());
        for start in starts {
            let RotatedSlot { slot, rotation } = RotatedSlot::of(prefix.apply(start.key), slots.len());
            let bits = slots[slot].load(Relaxed).rotate_right(rotation);
            start.lengths.0 &= others | select_unpredictable(bits & 1 == 1, bits, 0);
        }
    }
}

pub(crate) struct LengthFilter {
    by_first_byte: [AtomicU64; 256],
    /// The shortest prefix first.
    levels: Vec<LengthLevel>,
}

impl LengthFilter {
    /// `plans` ascend.
    pub(crate) fn new(plans: &[LevelPlan]) -> Result<Self, Error> {
        let mut levels = Vec::with_capacity(plans.len());
        let mut rest = LengthSet::ALL;
        for &LevelPlan { prefix, words } in plans.iter().rev() {
            let shorter = LengthSet::up_to(prefix - 1);
            // A word sets two bits at most. Small arrays get room to spare, since the cache holds them anyway.
            let slots = (words / 3).max(words.min(1024)).max(1).next_power_of_two();
            levels.push(LengthLevel {
                prefix: KeyMask::first(prefix),
                covers: LengthSet(rest.0 & !shorter.0),
                slots: Zeroed::new(slots)?,
            });
            rest = shorter;
        }
        levels.reverse();
        Ok(Self { by_first_byte: [const { AtomicU64::new(0) }; 256], levels })
    }

    /// The bytes that each level hashes.
    pub(crate) fn prefixes(&self) -> impl Iterator<Item = u32> {
        self.levels.iter().map(|level| level.covers.0.trailing_zeros())
    }

    pub(crate) fn heap_bytes(&self) -> usize {
        self.levels.iter().map(|level| size_of::<LengthLevel>() + size_of_val(&*level.slots)).sum()
    }

    /// A start whose text begins with `key`, with those of the `fitting` lengths that its first byte allows.
    #[inline(always)]
    pub(crate) fn start(&self, offset: usize, key: [u64; 2], fitting: LengthSet) -> Start {
        let by_first_byte = LengthSet(self.by_first_byte[usize::from(key[0] as u8)].load(Relaxed));
        Start { offset, lengths: fitting & by_first_byte, key }
    }

    /// Drops most of the lengths that no word has which begins as the start does. A level goes over all
    /// starts before the next begins, so that their cache misses overlap.
    #[inline(always)]
    pub(crate) fn narrow(&self, starts: &mut [Start]) {
        for level in &self.levels {
            match level.prefix {
                KeyMask([low, 0]) => level.narrow(KeyMask([low, 0]), starts),
                prefix => level.narrow(prefix, starts),
            }
        }
    }

    /// [`Self::start`] and [`Self::narrow`] in one, for a start that is probed at once.
    #[inline(always)]
    pub(crate) fn at(&self, key: [u64; 2], fitting: LengthSet) -> LengthSet {
        let mut start = [self.start(0, key, fitting)];
        for level in &self.levels {
            level.narrow(level.prefix, &mut start);
        }
        start[0].lengths
    }

    /// Which level answers for a length, if any does.
    #[inline]
    fn level_number(&self, length: usize) -> Option<usize> {
        self.levels.iter().position(|level| !(level.covers & LengthSet::of(length)).is_empty())
    }

    #[inline]
    pub(crate) fn prefetch(&self, word: Padded<'_>) {
        if let Some(number) = self.level_number(word.len()) {
            let level = &self.levels[number];
            prefetch(&level.slots, level.place(word).slot);
        }
    }

    /// For the writer only.
    #[inline]
    pub(crate) fn insert(&self, word: Padded<'_>) {
        let length = LengthSet::of(word.len());
        set_bits(&self.by_first_byte[usize::from(word.byte(0))], length.0);
        if let Some(number) = self.level_number(word.len()) {
            let level = &self.levels[number];
            let RotatedSlot { slot, rotation } = level.place(word);
            set_bits(&level.slots[slot], (length.0 | 1).rotate_left(rotation));
        }
    }
}
