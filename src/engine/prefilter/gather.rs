//! The Bloom filter on vectors, written once for any width.
#![allow(unsafe_code)]

use std::sync::atomic::AtomicU32;

use super::bloom::{BIT_FACTOR, BloomView, QUAD_FACTORS, for_shape};
use super::candidates::{Candidates, GROUP, Notes, Window};
use super::vector::Vector;
use crate::engine::text::Padded;

/// A register of 32-bit lanes.
///
/// # Safety
/// Every method needs the CPU features of the implementing type.
pub(super) trait VectorOfU32: Vector {
    unsafe fn splat(lane: u32) -> Self;
    unsafe fn add(self, other: Self) -> Self;
    unsafe fn mul(self, other: Self) -> Self;
    unsafe fn shift_left(self, counts: Self) -> Self;
    unsafe fn shift_right(self, counts: Self) -> Self;
    /// Copies each lane's top bit to all of its bits.
    unsafe fn spread_sign(self) -> Self;
    /// Panics unless `bytes` holds a whole vector.
    unsafe fn store(self, bytes: &mut [u8]);
    /// Loads `slots[lane]` for each lane of a stored vector, as relaxed atomic loads would. They must be
    /// in range.
    unsafe fn gather(lanes: &[u8], slots: &[AtomicU32]) -> Self;
}

/// # Safety
/// The CPU has the features of `V`.
#[inline(always)]
pub(super) unsafe fn filter<V: VectorOfU32>(
    slots: BloomView<'_>,
    text: Padded<'_>,
    starts: usize,
    out: &mut Candidates,
) {
    // SAFETY: the caller vouches for the CPU.
    unsafe { for_shape!(slots.shape, bloom<V>(slots, text, starts, out)) }
}

/// A plain load puts every fourth position's next four bytes in a lane, so the loads at `4 / STRIDE`
/// offsets reach every probe without a shuffle. Each lane then marks the bytes that its probe stands for.
///
/// # Safety
/// The CPU has the features of `V`.
#[inline(always)]
unsafe fn bloom<V: VectorOfU32, const STRIDE: usize, const QUADS: usize>(
    slots: BloomView<'_>,
    text: Padded<'_>,
    starts: usize,
    candidates: &mut Candidates,
) {
    assert!((u32::MAX >> slots.shift) < slots.slots.len() as u32);
    let last_quad = (slots.mask.0[(QUADS - 1) / 2] >> (32 * ((QUADS - 1) % 2))) as u32;
    let phases = 4 / STRIDE;
    candidates.collect_noted(
        text,
        starts,
        #[inline(always)]
        // SAFETY: the caller vouches for the CPU.
        |window: &Window, notes: &mut Notes| unsafe {
            for part in 0..GROUP / V::BYTES {
                for phase in 0..phases {
                    let probe = part * V::BYTES + phase * STRIDE + STRIDE - 1;
                    let mut hash = V::splat(0);
                    for (quad, factor) in QUAD_FACTORS[..QUADS].iter().enumerate() {
                        let mask = if quad + 1 == QUADS { last_quad } else { u32::MAX };
                        let bytes = V::load(&window[probe + 4 * quad..]).and(V::splat(mask));
                        hash = hash.add(bytes.mul(V::splat(*factor)));
                    }
                    let place = (part * phases + phase) * V::BYTES;
                    hash.shift_right(V::splat(slots.shift)).store(&mut notes.slots[place..]);
                    hash.mul(V::splat(BIT_FACTOR)).store(&mut notes.picks[place..]);
                }
            }
        },
        #[inline(always)]
        // SAFETY: the caller vouches for the CPU. The noted slots are shifted hashes, which the assertion
        // shows to be in range.
        |notes: &Notes| unsafe {
            let mut passed = 0;
            for part in 0..GROUP / V::BYTES {
                let mut masks = V::splat(0);
                for phase in 0..phases {
                    let place = (part * phases + phase) * V::BYTES;
                    let slot = V::gather(&notes.slots[place..], slots.slots);
                    let picks = V::load(&notes.picks[place..]);
                    let first = slot.shift_left(picks.shift_right(V::splat(27)));
                    let second = slot.shift_left(picks.shift_right(V::splat(22)).and(V::splat(31)));
                    let covered = u32::MAX >> (32 - 8 * STRIDE) << (8 * STRIDE * phase);
                    masks = masks.or(first.and(second).spread_sign().and(V::splat(covered)));
                }
                passed |= masks.nonzero_bytes() << (part * V::BYTES);
            }
            passed
        },
    );
}
