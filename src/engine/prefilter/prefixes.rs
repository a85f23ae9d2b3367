//! The prefix filter: a blocked Bloom filter on the first bytes of each word, with both bits in one slot. Where
//! matches are few, it drops most starts before the length filter sees them.
//!
//! It is the twin of `bloom.rs` for single positions. Its one 64-bit multiplication has no vector form, and a hash
//! that has one was no faster in vectors on short texts.

use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU64};

use super::candidates::GROUP;
use super::positions::Positions;
use super::teddy::set_bits;
use crate::Error;
use crate::engine::memory::{Zeroed, prefetch};
use crate::engine::text::Padded;

/// A prefix is read in one load.
pub(crate) const MAX_PREFIX: usize = 8;
/// These choose one bit of a slot.
const PLACE_BITS: u32 = u64::BITS.ilog2();

/// How many bytes of a word its prefix has: `usual`, or `short` if the word has fewer.
#[derive(Clone, Copy, Debug)]
pub(crate) struct PrefixLengths {
    pub(crate) short: usize,
    pub(crate) usual: usize,
}

impl PrefixLengths {
    /// How many tests a position takes.
    #[inline(always)]
    pub(crate) fn count(self) -> usize {
        1 + usize::from(self.short != self.usual)
    }
}

pub(crate) struct PrefixFilter {
    /// A power of two of them.
    slots: Zeroed<AtomicU64>,
    lengths: PrefixLengths,
    short: PrefixHash,
    usual: PrefixHash,
    /// Some word is too short to have a prefix.
    is_void: AtomicBool,
}

impl PrefixFilter {
    pub(crate) fn new(lengths: PrefixLengths, words: usize) -> Result<Self, Error> {
        // Small arrays get room to spare, since the cache holds them anyway.
        let slots = (words / 4).max(words.min(1024)).max(1).next_power_of_two();
        Ok(Self {
            slots: Zeroed::new(slots)?,
            lengths,
            short: PrefixHash::of_length(lengths.short),
            usual: PrefixHash::of_length(lengths.usual),
            is_void: AtomicBool::new(false),
        })
    }

    pub(crate) fn lengths(&self) -> PrefixLengths {
        self.lengths
    }

    pub(crate) fn heap_bytes(&self) -> usize {
        size_of_val(&*self.slots)
    }

    /// The test, unless it would drop a word.
    #[inline(always)]
    pub(crate) fn view(&self) -> Option<PrefixView<'_>> {
        assert!(!self.slots.is_empty());
        let filter = PrefixView {
            slots: &self.slots,
            shortest: self.lengths.short,
            short: self.short,
            usual: self.usual,
        };
        (!self.is_void.load(Relaxed)).then_some(filter)
    }

    #[inline]
    fn bits_for(&self, word: Padded<'_>) -> Bits {
        let hash = if word.len() < self.lengths.usual { self.short } else { self.usual };
        hash.bits(word.unit(0), self.slots.len())
    }

    #[inline]
    pub(crate) fn prefetch(&self, word: Padded<'_>) {
        prefetch(&self.slots, self.bits_for(word).slot);
    }

    /// For the writer only.
    #[inline]
    pub(crate) fn insert(&self, word: Padded<'_>) {
        if word.len() < self.lengths.short {
            return self.is_void.store(true, Relaxed);
        }
        let Bits { slot, places: [first, second] } = self.bits_for(word);
        set_bits(&self.slots[slot], 1 << first | 1 << second);
    }
}

/// Hashes the first bytes of a unit, by one multiplication in which the later ones overflow.
#[derive(Clone, Copy)]
struct PrefixHash {
    factor: u64,
}

impl PrefixHash {
    fn of_length(bytes: usize) -> Self {
        Self { factor: 0x9E37_79B9_7F4A_7C15 << (8 * (MAX_PREFIX - bytes)) }
    }

    /// For a power of two of `slots`.
    #[inline(always)]
    fn bits(self, unit: u64, slots: usize) -> Bits {
        // Only the top bits of a product depend on every byte.
        let product = unit.wrapping_mul(self.factor);
        let below_first = u64::BITS - PLACE_BITS;
        let below_slot = below_first - slots.trailing_zeros();
        let (first, second) = (product >> below_first, product >> (below_slot - PLACE_BITS));
        Bits {
            slot: (product >> below_slot) as usize & (slots - 1),
            places: [first as u32, second as u32 % u64::BITS],
        }
    }
}

struct Bits {
    slot: usize,
    places: [u32; 2],
}

#[derive(Clone, Copy)]
pub(crate) struct PrefixView<'a> {
    slots: &'a [AtomicU64],
    shortest: usize,
    short: PrefixHash,
    usual: PrefixHash,
}

impl PrefixView<'_> {
    /// If not, [`Self::has_usual`] is the whole test.
    #[inline(always)]
    pub(crate) fn has_two_lengths(self) -> bool {
        self.short.factor != self.usual.factor
    }

    /// Whether a word may start anywhere in a text. It reads the text in place and needs no padding.
    #[inline(always)]
    pub(crate) fn may_match(self, text: &[u8]) -> bool {
        let Some(last_start) = text.len().checked_sub(self.shortest) else { return false };
        // The positions are visited backward, so each shifts one more byte into the unit.
        let (starts, too_late) = text.split_at(last_start + 1);
        let mut unit = 0;
        for &byte in too_late.iter().rev() {
            unit = unit << 8 | u64::from(byte);
        }
        let mut may_match = false;
        for &byte in starts.iter().rev() {
            unit = unit << 8 | u64::from(byte);
            may_match |= self.passes(unit);
        }
        may_match
    }

    /// Those of `starts` where a word may start, in a text with padding.
    #[inline(always)]
    pub(crate) fn narrow(self, starts: Positions, text: Padded<'_>) -> Positions {
        if self.has_two_lengths() {
            keep_where(starts, text, |unit| self.has_usual(unit) | self.has_short(unit))
        } else {
            keep_where(starts, text, |unit| self.has_usual(unit))
        }
    }

    /// Whether a word may start with these eight bytes.
    #[inline(always)]
    pub(crate) fn passes(self, unit: u64) -> bool {
        self.has_usual(unit) | (self.has_two_lengths() && self.has_short(unit))
    }

    /// Whether a word of the usual length or more may start with these eight bytes.
    #[inline(always)]
    pub(crate) fn has_usual(self, unit: u64) -> bool {
        self.has(self.usual, unit)
    }

    #[inline(always)]
    pub(crate) fn has_short(self, unit: u64) -> bool {
        self.has(self.short, unit)
    }

    #[inline(always)]
    fn has(self, hash: PrefixHash, unit: u64) -> bool {
        let Bits { slot, places: [first, second] } = hash.bits(unit, self.slots.len());
        let bits = self.slots[slot].load(Relaxed);
        bits >> first & bits >> second & 1 == 1
    }
}

#[inline(always)]
fn keep_where(starts: Positions, text: Padded<'_>, passes: impl Fn(u64) -> bool) -> Positions {
    let bytes: &[u8; GROUP + MAX_PREFIX] = text.readable().first_chunk().expect("the text has padding");
    let mut kept = 0;
    for start in starts {
        let unit = u64::from_le_bytes(*bytes[start..].first_chunk().expect("eight bytes"));
        kept |= u64::from(passes(unit)) << start;
    }
    Positions(kept)
}
