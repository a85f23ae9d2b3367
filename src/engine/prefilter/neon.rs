//! NEON as a [`Vector`]: four registers, since one bit for each byte is cheapest to get from four at once.
#![allow(unsafe_code)]

use std::arch::aarch64::*;
use std::sync::atomic::AtomicU32;
use std::sync::atomic::Ordering::Relaxed;

use super::candidates::Candidates;
use super::gather::{self, VectorOfU32};
use super::task::{Prefilter, SimdTask};
use super::vector::{Proof, Vector, methods};
use crate::engine::text::Padded;

#[target_feature(enable = "neon")]
pub(super) fn filter(test: Prefilter<'_>, text: Padded<'_>, starts: usize, out: &mut Candidates) {
    // SAFETY: this function has the feature.
    unsafe {
        match test {
            Prefilter::Bloom(slots) => gather::filter::<Quad>(slots, text, starts, out),
            _ => Proof::<Quad>::new().filter(test, text, starts, out),
        }
    }
}

#[target_feature(enable = "neon")]
pub(super) fn run<J: SimdTask>(task: J) -> J::Output {
    // SAFETY: this function has the feature.
    task.run(unsafe { Proof::<Quad>::new() })
}

#[derive(Clone, Copy)]
struct Quad([uint8x16_t; 4]);

/// Applies an instruction to the registers of two [`Quad`]s, pair by pair.
macro_rules! each {
    ($instruction:ident($left:expr, $right:expr)) => {{
        let (Quad([a, b, c, d]), Quad([w, x, y, z])) = ($left, $right);
        Quad([$instruction(a, w), $instruction(b, x), $instruction(c, y), $instruction(d, z)])
    }};
}

impl Vector for Quad {
    const BYTES: usize = 64;

    methods! { "neon":
        fn load(bytes: &[u8]) -> Self { Self(bytemuck::pod_read_unaligned(&bytes[..Self::BYTES])) }
        fn splat_byte(byte: u8) -> Self { Self([vdupq_n_u8(byte); 4]) }
        fn splat_table(table: [u64; 2]) -> Self { Self([bytemuck::cast(table); 4]) }
        fn and(self, other: Self) -> Self { each!(vandq_u8(self, other)) }
        fn or(self, other: Self) -> Self { each!(vorrq_u8(self, other)) }
        fn xor(self, other: Self) -> Self { each!(veorq_u8(self, other)) }
        fn equal(self, other: Self) -> Self { each!(vceqq_u8(self, other)) }
        fn any(self) -> bool {
            let Self([a, b, c, d]) = self;
            vmaxvq_u8(vorrq_u8(vorrq_u8(a, b), vorrq_u8(c, d))) != 0
        }
        fn high_nibbles(self) -> Self { Self(self.0.map(|bytes| vshrq_n_u8::<4>(bytes))) }
        fn look_up(self, indices: Self) -> Self { each!(vqtbl1q_u8(self, indices)) }
        fn nonzero_bytes(self) -> u64 {
            let places = Self([bytemuck::cast([0x8040_2010_0804_0201_u64; 2]); 4]);
            let Self([a, b, c, d]) = each!(vandq_u8(each!(vtstq_u8(self, self)), places));
            let pairs = vpaddq_u8(vpaddq_u8(a, b), vpaddq_u8(c, d));
            vgetq_lane_u64::<0>(vreinterpretq_u64_u8(vpaddq_u8(pairs, pairs)))
        }
    }
}

/// [`each`] for an instruction on 32-bit lanes.
macro_rules! each_lane {
    ($instruction:ident($left:expr, $right:expr)) => {{
        let lanes = |left, right| bytemuck::cast($instruction(bytemuck::cast(left), bytemuck::cast(right)));
        each!(lanes($left, $right))
    }};
}

impl VectorOfU32 for Quad {
    methods! { "neon":
        fn splat(lane: u32) -> Self { Self([vreinterpretq_u8_u32(vdupq_n_u32(lane)); 4]) }
        fn add(self, other: Self) -> Self { each_lane!(vaddq_u32(self, other)) }
        fn mul(self, other: Self) -> Self { each_lane!(vmulq_u32(self, other)) }
        fn shift_left(self, counts: Self) -> Self { each_lane!(vshlq_u32(self, counts)) }
        fn shift_right(self, counts: Self) -> Self {
            let negated = each_lane!(vsubq_s32(Self([vdupq_n_u8(0); 4]), counts));
            each_lane!(vshlq_u32(self, negated))
        }
        fn spread_sign(self) -> Self { each_lane!(vcltq_s32(self, Self([vdupq_n_u8(0); 4]))) }
        fn store(self, bytes: &mut [u8]) -> () { bytes[..Self::BYTES].copy_from_slice(bytemuck::bytes_of(&self.0)) }
        fn gather(lanes: &[u8], slots: &[AtomicU32]) -> Self {
            let mut gathered = [0; 16];
            for (slot, lane) in gathered.iter_mut().zip(lanes[..Self::BYTES].as_chunks().0) {
                // SAFETY: the caller keeps every lane within `slots`.
                *slot = unsafe { slots.get_unchecked(u32::from_ne_bytes(*lane) as usize) }.load(Relaxed);
            }
            Self(bytemuck::cast(gathered))
        }
    }
}
