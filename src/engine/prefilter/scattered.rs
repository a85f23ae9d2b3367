//! The Bloom filter for scattered positions.

use super::Candidates;
use super::bloom::{Bits, BloomView};
use crate::engine::memory::capacity_bytes;
use crate::engine::text::Padded;

/// Where each candidate's bits are. All are fetched before the first is tested, so the misses overlap.
#[derive(Default)]
pub(crate) struct ScatteredBloom {
    places: Vec<Bits>,
}

impl ScatteredBloom {
    pub(crate) fn heap_bytes(&self) -> usize {
        capacity_bytes(&self.places)
    }

    /// Keeps those of `candidates` that pass.
    pub(crate) fn filter(&mut self, slots: BloomView<'_>, text: Padded<'_>, candidates: &mut Candidates) {
        let keys = candidates.positions().iter().map(|&position| text.key(usize::from(position)));
        self.places.clear();
        match slots.shape.key_bytes.div_ceil(4) {
            1 => self.places.extend(keys.map(|key| slots.fetch::<1>(key))),
            2 => self.places.extend(keys.map(|key| slots.fetch::<2>(key))),
            _ => self.places.extend(keys.map(|key| slots.fetch::<4>(key))),
        }
        let mut places = self.places.iter();
        candidates.retain(|_| places.next().is_some_and(|&bits| slots.has(bits)));
    }
}
