//! Init states, which take many bytes of a word in one step.
//!
//! An init state's column is a hash. It leads to a bucket, where a tag byte picks one of five cells and
//! keys without a tag share a sixth. Keys that meet in one cell share the states below it as if they had
//! a common prefix, so there is no probing and no key is stored. Few keys meet, and most misses end here.

use std::sync::atomic::Ordering::Relaxed;

use super::rows::Cell;
use crate::Error;
use crate::engine::memory::{Bucket, Zeroed, prefetch};
use crate::engine::text::{KeyMask, Padded};

const TAGGED_CELLS: usize = 5;
const EACH_TAG: u64 = 0x01_0101_0101;
const FACTORS: [u64; 2] = [0x9E37_79B9_7F4A_7C15, 0xD6E8_FEB8_6659_FD93];

/// A key's bucket and its tag.
#[derive(Clone, Copy, Default)]
pub(crate) struct Column {
    bucket: u32,
    /// Never 0, which marks a free cell.
    tag: u8,
}

pub(crate) struct InitState {
    buckets: Zeroed<Bucket>,
}

impl InitState {
    /// With five keys for two buckets, one key in a hundred needs a row to part it from another.
    pub(crate) fn for_keys(keys: usize) -> Result<Self, Error> {
        // Small states get room to spare, since the cache holds them anyway.
        let buckets = (2 * keys / 5).max(keys.min(512)).max(1);
        Ok(Self { buckets: Zeroed::new(buckets)? })
    }

    pub(crate) fn heap_bytes(&self) -> usize {
        size_of_val(&*self.buckets)
    }

    #[inline(always)]
    pub(crate) fn view(&self) -> InitRow<'_> {
        InitRow { buckets: &self.buckets }
    }
}

#[derive(Clone, Copy)]
pub(crate) struct InitRow<'a> {
    buckets: &'a [Bucket],
}

impl<'a> InitRow<'a> {
    /// The column of the `len` bytes at `start`.
    #[inline(always)]
    pub(crate) fn column(self, text: Padded<'_>, start: usize, len: usize) -> Column {
        self.column_of(|at| text.unit(start + at), len)
    }

    /// [`Self::column`] for a key whose eight bytes from an offset are `unit_at` it. They may reach past a
    /// key of fewer bytes.
    #[inline(always)]
    pub(crate) fn column_of(self, unit_at: impl Fn(usize) -> u64, len: usize) -> Column {
        let (mut first, last) = (unit_at(0), unit_at(len.saturating_sub(8)));
        // Words from one template differ only in the middle.
        let mut at = 8;
        while at + 8 < len {
            first = folded_product(first ^ FACTORS[0], unit_at(at) ^ FACTORS[1]);
            at += 8;
        }
        let mask = KeyMask::first(len).0[0];
        let (first, last) = (first & mask, last & mask);
        let hash = folded_product(first ^ FACTORS[0], (last ^ FACTORS[1]).wrapping_add((len as u64) << 56));
        let bucket = (u64::from(hash as u32) * self.buckets.len() as u64) >> 32;
        Column { bucket: bucket as u32, tag: ((hash >> 32) as u8).max(1) }
    }

    /// Where the column's keys are, if there are any.
    #[inline(always)]
    pub(crate) fn cell(self, column: Column) -> Cell<'a> {
        let bucket = &self.buckets[column.bucket as usize];
        Cell(&bucket.cells[place_of(column.tag, bucket.tags.load(Relaxed))])
    }

    /// The column's cell, which gets its tag if it needs one. For the writer only.
    ///
    /// A key goes to the shared cell only when all tags are taken, so no key's cell ever changes.
    #[inline]
    pub(crate) fn claim(self, column: Column) -> Cell<'a> {
        let bucket = &self.buckets[column.bucket as usize];
        let tags = bucket.tags.load(Relaxed);
        let place = place_of(column.tag, tags).min(place_of(0, tags));
        if place < TAGGED_CELLS {
            bucket.tags.store(tags | u64::from(column.tag) << (8 * place), Relaxed);
        }
        Cell(&bucket.cells[place])
    }

    #[inline(always)]
    pub(crate) fn prefetch(self, column: Column) {
        prefetch(self.buckets, column.bucket as usize);
    }

    /// Every cell, in the order of the columns.
    pub(crate) fn cells(self) -> impl Iterator<Item = Cell<'a>> {
        self.buckets.iter().flat_map(|bucket| &bucket.cells).map(Cell)
    }
}

/// The two halves of the full product, joined by exclusive or, as in wyhash.
#[inline(always)]
fn folded_product(a: u64, b: u64) -> u64 {
    let product = u128::from(a) * u128::from(b);
    (product >> 64) as u64 ^ product as u64
}

/// The first cell with this tag, or else the shared one.
#[inline(always)]
fn place_of(tag: u8, tags: u64) -> usize {
    let differences = tags ^ (u64::from(tag) * EACH_TAG);
    let equal = differences.wrapping_sub(EACH_TAG) & !differences & (EACH_TAG << 7);
    let or_shared = equal | 1 << (8 * TAGGED_CELLS);
    or_shared.trailing_zeros() as usize / 8
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_key_keeps_its_cell_while_its_bucket_fills() {
        let state = InitState::for_keys(1).unwrap();
        let columns = [7, 1, 255, 7, 128, 6, 9, 200, 1].map(|tag| Column { bucket: 0, tag });
        let claimed = columns.map(|column| std::ptr::from_ref(state.view().claim(column).0));
        assert_eq!(claimed, columns.map(|column| std::ptr::from_ref(state.view().cell(column).0)));
        let place = |cell| state.view().cells().position(|other| std::ptr::eq(other.0, cell)).unwrap();
        assert_eq!(claimed.map(place), [0, 1, 2, 0, 3, 4, 5, 5, 1]);
    }
}
