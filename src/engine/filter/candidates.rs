//! The hashed test for scattered positions.

use super::Survivors;
use super::hashed::{Bits, Slots};
use crate::engine::text::Padded;

/// Where each candidate's bits are. All are fetched before the first is tested, so the misses overlap.
#[derive(Default)]
pub(crate) struct Candidates {
    places: Vec<Bits>,
}

impl Candidates {
    /// Keeps those of `survivors` that pass.
    pub(crate) fn filter(&mut self, slots: Slots<'_>, text: Padded<'_>, survivors: &mut Survivors) {
        let keys = survivors.positions().iter().map(|&position| text.key(usize::from(position)));
        self.places.clear();
        match slots.probe.key_bytes.div_ceil(4) {
            1 => self.places.extend(keys.map(|key| slots.fetch::<1>(key))),
            2 => self.places.extend(keys.map(|key| slots.fetch::<2>(key))),
            _ => self.places.extend(keys.map(|key| slots.fetch::<4>(key))),
        }
        let places = &self.places[..];
        survivors.retain(|index, _| slots.has(places[index]));
    }
}
