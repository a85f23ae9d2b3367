//! AVX2 and AVX-512 as [`Vector`]s.
//!
//! The gathers are assembly because the writer sets filter bits meanwhile. To the compiler the intrinsic
//! is a plain read, which would make that a data race; the instruction reads each aligned slot atomically.
#![allow(unsafe_code)]

use std::arch::asm;
use std::arch::x86_64::*;
use std::sync::atomic::AtomicU32;

use super::vector::{self, Vector};
use super::{Kernel, Supported, Survivors, Test};
use crate::engine::text::Padded;

/// Runs the kernel if it is one of these two.
#[inline]
pub(super) fn filter(
    cpu: Supported,
    test: Test<'_>,
    text: Padded<'_>,
    starts: usize,
    out: &mut Survivors,
) -> bool {
    match cpu.kernel() {
        // SAFETY: a `Supported` kernel's features were detected on this CPU.
        Kernel::Avx512 => unsafe { filter_avx512(test, text, starts, out) },
        // SAFETY: as above.
        Kernel::Avx2 => unsafe { filter_avx2(test, text, starts, out) },
        Kernel::Portable => return false,
    }
    true
}

#[target_feature(enable = "avx2,bmi1,popcnt")]
fn filter_avx2(test: Test<'_>, text: Padded<'_>, starts: usize, out: &mut Survivors) {
    // SAFETY: this function has the features.
    unsafe { vector::filter::<__m256i>(test, text, starts, out) }
}

#[target_feature(enable = "avx512f,avx512bw,bmi1,popcnt")]
fn filter_avx512(test: Test<'_>, text: Padded<'_>, starts: usize, out: &mut Survivors) {
    // SAFETY: this function has the features.
    unsafe { vector::filter::<__m512i>(test, text, starts, out) }
}

/// Gives each method the type's CPU features.
macro_rules! methods {
    ($features:literal: $(fn $name:ident($($parameters:tt)*) -> $result:ty $body:block)*) => {$(
        #[inline]
        #[target_feature(enable = $features)]
        unsafe fn $name($($parameters)*) -> $result $body
    )*};
}

impl Vector for __m256i {
    const BYTES: usize = 32;

    methods! { "avx2":
        fn load(bytes: &[u8]) -> Self { bytemuck::pod_read_unaligned(&bytes[..Self::BYTES]) }
        fn splat(lane: u32) -> Self { _mm256_set1_epi32(lane as i32) }
        fn splat_table(table: [u8; 16]) -> Self { _mm256_broadcastsi128_si256(bytemuck::cast(table)) }
        fn and(self, other: Self) -> Self { _mm256_and_si256(self, other) }
        fn or(self, other: Self) -> Self { _mm256_or_si256(self, other) }
        fn add(self, other: Self) -> Self { _mm256_add_epi32(self, other) }
        fn mul(self, other: Self) -> Self { _mm256_mullo_epi32(self, other) }
        fn shift_left(self, counts: Self) -> Self { _mm256_sllv_epi32(self, counts) }
        fn shift_right(self, counts: Self) -> Self { _mm256_srlv_epi32(self, counts) }
        fn spread_sign(self) -> Self { _mm256_srai_epi32::<31>(self) }
        fn look_up(self, nibbles: Self) -> Self { _mm256_shuffle_epi8(self, nibbles) }
        fn nonzero_bytes(self) -> u64 {
            u64::from(!(_mm256_movemask_epi8(_mm256_cmpeq_epi8(self, _mm256_setzero_si256())) as u32))
        }
        fn gather(self, slots: &[AtomicU32]) -> Self {
            let gathered;
            // SAFETY: the caller keeps every lane within `slots`, and the three registers are distinct.
            unsafe {
                asm!(
                    "vpcmpeqd {mask}, {mask}, {mask}",
                    "vpxor {gathered}, {gathered}, {gathered}",
                    "vpgatherdd {gathered}, [{slots} + 4*{lanes}], {mask}",
                    gathered = out(ymm_reg) gathered,
                    slots = in(reg) slots.as_ptr(),
                    lanes = in(ymm_reg) self,
                    mask = out(ymm_reg) _,
                    options(readonly, nostack, preserves_flags),
                );
            }
            gathered
        }
    }
}

impl Vector for __m512i {
    const BYTES: usize = 64;

    methods! { "avx512f,avx512bw":
        fn load(bytes: &[u8]) -> Self { bytemuck::pod_read_unaligned(&bytes[..Self::BYTES]) }
        fn splat(lane: u32) -> Self { _mm512_set1_epi32(lane as i32) }
        fn splat_table(table: [u8; 16]) -> Self { _mm512_broadcast_i32x4(bytemuck::cast(table)) }
        fn and(self, other: Self) -> Self { _mm512_and_si512(self, other) }
        fn or(self, other: Self) -> Self { _mm512_or_si512(self, other) }
        fn add(self, other: Self) -> Self { _mm512_add_epi32(self, other) }
        fn mul(self, other: Self) -> Self { _mm512_mullo_epi32(self, other) }
        fn shift_left(self, counts: Self) -> Self { _mm512_sllv_epi32(self, counts) }
        fn shift_right(self, counts: Self) -> Self { _mm512_srlv_epi32(self, counts) }
        fn spread_sign(self) -> Self { _mm512_srai_epi32::<31>(self) }
        fn look_up(self, nibbles: Self) -> Self { _mm512_shuffle_epi8(self, nibbles) }
        fn nonzero_bytes(self) -> u64 { _mm512_test_epi8_mask(self, self) }
        fn gather(self, slots: &[AtomicU32]) -> Self {
            let gathered;
            // SAFETY: the caller keeps every lane within `slots`, and the two registers are distinct.
            unsafe {
                asm!(
                    "kxnorw {mask}, k0, k0",
                    "vpxord {gathered}, {gathered}, {gathered}",
                    "vpgatherdd {gathered} {{{mask}}}, [{slots} + 4*{lanes}]",
                    gathered = out(zmm_reg) gathered,
                    slots = in(reg) slots.as_ptr(),
                    lanes = in(zmm_reg) self,
                    mask = out(kreg) _,
                    options(readonly, nostack, preserves_flags),
                );
            }
            gathered
        }
    }
}
