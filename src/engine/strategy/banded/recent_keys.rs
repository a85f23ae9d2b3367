//! Common words come again and again in prose, and a query for distinct words need not look them up twice.

use crate::engine::prefilter::Candidates;
use crate::engine::text::{KeyMask, Padded};

/// The rest of a slot is the query's number.
pub(super) const RECENT_BYTES: usize = 5;
const SLOTS: usize = 2048;
const QUERY_STEP: u64 = 1 << (8 * RECENT_BYTES + 3);

/// Keys that the query has met. One that loses its slot is merely looked up again.
#[derive(Default)]
pub(super) struct RecentKeys {
    /// The query, the key's length and the key. Empty until it is first needed.
    slots: Vec<u64>,
    query: u64,
}

impl RecentKeys {
    pub(super) fn heap_bytes(&self) -> usize {
        size_of_val(&*self.slots)
    }

    #[inline]
    pub(super) fn begin_query(&mut self) {
        self.query = self.query.wrapping_add(QUERY_STEP);
        if self.query == 0 {
            self.slots.clear();
        }
    }

    /// Drops the candidates whose next `len` bytes are known to have come before.
    pub(super) fn drop_repeats(&mut self, len: usize, text: Padded<'_>, candidates: &mut Candidates) {
        self.slots.resize(SLOTS, 0);
        let (slots, mask) = (&mut self.slots[..SLOTS], KeyMask::first(len).0[0]);
        let stamp = self.query | (len as u64) << (8 * RECENT_BYTES);
        candidates.retain(|start| {
            let key = text.unit(start) & mask | stamp;
            let slot = key.wrapping_mul(0x9E37_79B9_7F4A_7C15) >> (u64::BITS - SLOTS.ilog2());
            std::mem::replace(&mut slots[slot as usize], key) != key
        });
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_key_is_new_to_each_query_even_when_the_query_numbers_wrap() {
        let (mut recent, mut candidates) = (RecentKeys::default(), Candidates::default());
        for queries_between in [0, u64::MAX / QUERY_STEP, 0] {
            (0..=queries_between).for_each(|_| recent.begin_query());
            candidates.collect_bits(6, |_| u64::MAX);
            recent.drop_repeats(3, Padded::bare(b"abcabcab"), &mut candidates);
            assert_eq!(candidates.positions(), [0, 1, 2]);
        }
    }
}
