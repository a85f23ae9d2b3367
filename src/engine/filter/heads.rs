//! A bit for the first bytes of each word. Where matches are few, this drops most starts in a few
//! instructions, before the length filter sees them.

use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU64};

use super::few::set_bits;
use crate::Error;
use crate::engine::memory::{Zeroed, prefetch};
use crate::engine::text::{KeyMask, Padded};

/// A head is read in one load.
pub(crate) const MAX_HEAD: usize = 8;
const SLOT_BITS: usize = u64::BITS as usize;

/// How many bytes of a word its head has: `usual`, or `short` if the word has fewer.
#[derive(Clone, Copy, Debug)]
pub(crate) struct HeadLengths {
    pub(crate) short: usize,
    pub(crate) usual: usize,
}

pub(crate) struct Heads {
    /// A power of two of them.
    slots: Zeroed<AtomicU64>,
    lengths: HeadLengths,
    /// Some word is too short to have a head.
    is_void: AtomicBool,
}

impl Heads {
    pub(crate) fn new(lengths: HeadLengths, words: usize) -> Result<Self, Error> {
        // Small arrays get room to spare, since the cache holds them anyway.
        let slots = (words / 4).max(words.min(1024)).max(1).next_power_of_two();
        Ok(Self { slots: Zeroed::new(slots)?, lengths, is_void: AtomicBool::new(false) })
    }

    pub(crate) fn heap_bytes(&self) -> usize {
        size_of_val(&*self.slots)
    }

    /// The test, unless it would drop a word.
    #[inline(always)]
    pub(crate) fn view(&self) -> Option<HeadFilter<'_>> {
        assert!(!self.slots.is_empty());
        let HeadLengths { short, usual } = self.lengths;
        let filter = HeadFilter {
            slots: &self.slots,
            shortest: short,
            short: KeyMask::first(short).0[0],
            usual: KeyMask::first(usual).0[0],
        };
        (!self.is_void.load(Relaxed)).then_some(filter)
    }

    #[inline]
    fn bit_for(&self, word: Padded<'_>) -> Bit {
        let HeadLengths { short, usual } = self.lengths;
        let head = KeyMask::first(if word.len() < usual { short } else { usual });
        Bit::of(word.unit(0) & head.0[0], self.slots.len())
    }

    #[inline]
    pub(crate) fn prefetch(&self, word: Padded<'_>) {
        prefetch(&self.slots, self.bit_for(word).slot);
    }

    /// For the writer only.
    #[inline]
    pub(crate) fn insert(&self, word: Padded<'_>) {
        if word.len() < self.lengths.short {
            return self.is_void.store(true, Relaxed);
        }
        let Bit { slot, place } = self.bit_for(word);
        set_bits(&self.slots[slot], 1 << place);
    }
}

struct Bit {
    slot: usize,
    place: usize,
}

impl Bit {
    /// For a power of two of `slots`.
    #[inline(always)]
    fn of(head: u64, slots: usize) -> Self {
        // Only the top bits of a product depend on every byte.
        let number = (head.wrapping_mul(0x9E37_79B9_7F4A_7C15) >> (58 - slots.trailing_zeros())) as usize;
        Self { slot: (number / SLOT_BITS) & (slots - 1), place: number % SLOT_BITS }
    }
}

#[derive(Clone, Copy)]
pub(crate) struct HeadFilter<'a> {
    slots: &'a [AtomicU64],
    shortest: usize,
    short: u64,
    usual: u64,
}

impl HeadFilter<'_> {
    /// If not, [`Self::has_usual`] is the whole test.
    #[inline(always)]
    pub(crate) fn has_two_lengths(self) -> bool {
        self.short != self.usual
    }

    /// A bit for each position of a text of up to 64 bytes where a word may start. It reads the text in
    /// place and needs no padding.
    #[inline(always)]
    pub(crate) fn starts_in(self, text: &[u8]) -> u64 {
        if self.has_two_lengths() {
            self.positions_where(text, |unit| self.has_usual(unit) | self.has_short(unit))
        } else {
            self.positions_where(text, |unit| self.has_usual(unit))
        }
    }

    #[inline(always)]
    fn positions_where(self, text: &[u8], passes: impl Fn(u64) -> bool) -> u64 {
        // The positions are visited backward, so each shifts one more byte into the unit.
        let mut unit = 0;
        let mut positions = 0;
        let (starts, too_late) = text.split_at((text.len() + 1).saturating_sub(self.shortest));
        for &byte in too_late.iter().rev() {
            unit = unit << 8 | u64::from(byte);
        }
        for &byte in starts.iter().rev() {
            unit = unit << 8 | u64::from(byte);
            positions = positions << 1 | u64::from(passes(unit));
        }
        positions
    }

    /// Whether a word of the usual length or more may start with these eight bytes.
    #[inline(always)]
    pub(crate) fn has_usual(self, unit: u64) -> bool {
        self.has(unit & self.usual)
    }

    #[inline(always)]
    pub(crate) fn has_short(self, unit: u64) -> bool {
        self.has(unit & self.short)
    }

    #[inline(always)]
    fn has(self, head: u64) -> bool {
        let Bit { slot, place } = Bit::of(head, self.slots.len());
        self.slots[slot].load(Relaxed) >> place & 1 == 1
    }
}
