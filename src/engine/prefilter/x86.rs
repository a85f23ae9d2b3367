//! AVX2 and AVX-512 as [`Vector`]s.
//!
//! A gather is eight loads and their blends, which on Zen 3 is faster than the instruction. They are assembly
//! because the writer sets filter bits meanwhile: to the compiler the intrinsic is a plain read, which would
//! make that a data race. AVX-512 uses the same code, since its own gather is slower on Zen 4.
#![allow(unsafe_code)]

use std::arch::asm;
use std::arch::x86_64::*;
use std::sync::atomic::AtomicU32;

use super::candidates::Candidates;
use super::gather::{self, VectorOfU32};
use super::task::{Prefilter, SimdTask};
use super::vector::{Proof, Vector, methods};
use crate::engine::text::Padded;

/// The two ways into a kernel, which give it its CPU features.
macro_rules! entrances {
    ($features:literal, $vector:ty, $filter:ident, $run:ident) => {
        #[target_feature(enable = $features)]
        pub(super) fn $filter(test: Prefilter<'_>, text: Padded<'_>, starts: usize, out: &mut Candidates) {
            // SAFETY: this function has the features.
            unsafe {
                match test {
                    Prefilter::Bloom(slots) => gather::filter::<__m256i>(slots, text, starts, out),
                    _ => Proof::<$vector>::new().filter(test, text, starts, out),
                }
            }
        }

        #[target_feature(enable = $features)]
        pub(super) fn $run<J: SimdTask>(task: J) -> J::Output {
            // SAFETY: this function has the features.
            task.run(unsafe { Proof::<$vector>::new() })
        }
    };
}

entrances!("avx2,bmi1,bmi2,lzcnt,popcnt", __m256i, filter_avx2, run_avx2);
entrances!("avx512f,avx512bw,bmi1,bmi2,lzcnt,popcnt", __m512i, filter_avx512, run_avx512);

impl Vector for __m256i {
    const BYTES: usize = 32;

    methods! { "avx2":
        fn load(bytes: &[u8]) -> Self { bytemuck::pod_read_unaligned(&bytes[..Self::BYTES]) }
        fn splat_byte(byte: u8) -> Self { _mm256_set1_epi8(byte as i8) }
        fn splat_table(table: [u64; 2]) -> Self {
            _mm256_broadcastsi128_si256(_mm_set_epi64x(table[1] as i64, table[0] as i64))
        }
        fn and(self, other: Self) -> Self { _mm256_and_si256(self, other) }
        fn or(self, other: Self) -> Self { _mm256_or_si256(self, other) }
        fn xor(self, other: Self) -> Self { _mm256_xor_si256(self, other) }
        fn equal(self, other: Self) -> Self { _mm256_cmpeq_epi8(self, other) }
        fn any(self) -> bool { _mm256_movemask_epi8(self) != 0 }
        fn high_nibbles(self) -> Self { _mm256_and_si256(_mm256_srli_epi16::<4>(self), _mm256_set1_epi8(15)) }
        fn look_up(self, indices: Self) -> Self { _mm256_shuffle_epi8(self, indices) }
        fn nonzero_bytes(self) -> u64 {
            u64::from(!(_mm256_movemask_epi8(_mm256_cmpeq_epi8(self, _mm256_setzero_si256())) as u32))
        }
    }
}

impl VectorOfU32 for __m256i {
    methods! { "avx2":
        fn splat(lane: u32) -> Self { _mm256_set1_epi32(lane as i32) }
        fn add(self, other: Self) -> Self { _mm256_add_epi32(self, other) }
        fn mul(self, other: Self) -> Self { _mm256_mullo_epi32(self, other) }
        fn shift_left(self, counts: Self) -> Self { _mm256_sllv_epi32(self, counts) }
        fn shift_right(self, counts: Self) -> Self { _mm256_srlv_epi32(self, counts) }
        fn spread_sign(self) -> Self { _mm256_srai_epi32::<31>(self) }
        fn store(self, bytes: &mut [u8]) -> () { bytes[..Self::BYTES].copy_from_slice(bytemuck::bytes_of(&self)) }
        fn gather(lanes: &[u8], slots: &[AtomicU32]) -> Self {
            let lanes = &lanes[..Self::BYTES];
            let pair = |first: usize| {
                let numbers = u64::from_le_bytes(*lanes[4 * first..].first_chunk().expect("two lanes"));
                let (even, odd): (Self, Self);
                // SAFETY: the caller keeps every lane within `slots`.
                unsafe {
                    asm!(
                        "vpbroadcastd {even}, [{slots} + 4*{low}]",
                        "vpbroadcastd {odd}, [{slots} + 4*{high}]",
                        even = out(ymm_reg) even,
                        odd = out(ymm_reg) odd,
                        slots = in(reg) slots.as_ptr(),
                        low = in(reg) numbers & u64::from(u32::MAX),
                        high = in(reg) numbers >> 32,
                        options(readonly, nostack, preserves_flags),
                    );
                }
                _mm256_blend_epi32::<0b1010_1010>(even, odd)
            };
            let low = _mm256_blend_epi32::<0b1100_1100>(pair(0), pair(2));
            let high = _mm256_blend_epi32::<0b1100_1100>(pair(4), pair(6));
            _mm256_blend_epi32::<0b1111_0000>(low, high)
        }
    }
}

impl Vector for __m512i {
    const BYTES: usize = 64;

    methods! { "avx512f,avx512bw":
        fn load(bytes: &[u8]) -> Self { bytemuck::pod_read_unaligned(&bytes[..Self::BYTES]) }
        fn splat_byte(byte: u8) -> Self { _mm512_set1_epi8(byte as i8) }
        fn splat_table(table: [u64; 2]) -> Self {
            _mm512_broadcast_i32x4(_mm_set_epi64x(table[1] as i64, table[0] as i64))
        }
        fn and(self, other: Self) -> Self { _mm512_and_si512(self, other) }
        fn or(self, other: Self) -> Self { _mm512_or_si512(self, other) }
        fn xor(self, other: Self) -> Self { _mm512_xor_si512(self, other) }
        fn equal(self, other: Self) -> Self { _mm512_movm_epi8(_mm512_cmpeq_epi8_mask(self, other)) }
        fn any(self) -> bool { _mm512_movepi8_mask(self) != 0 }
        fn high_nibbles(self) -> Self { _mm512_and_si512(_mm512_srli_epi16::<4>(self), _mm512_set1_epi8(15)) }
        fn look_up(self, indices: Self) -> Self { _mm512_shuffle_epi8(self, indices) }
        fn nonzero_bytes(self) -> u64 { _mm512_test_epi8_mask(self, self) }
    }
}
