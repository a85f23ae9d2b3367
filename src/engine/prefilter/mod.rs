//! The prefilters in front of the table: which positions of a block could start a word, and of what length?
//!
//! They never drop a word that was inserted before the query's version was taken. An add only sets
//! bits, and a delete leaves them set.

mod bloom;
mod byte_classes;
mod candidates;
mod delimiter;
mod dispatch;
#[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
mod gather;
mod lengths;
#[cfg(target_arch = "aarch64")]
mod neon;
mod portable;
mod positions;
mod prefixes;
mod rare_bytes;
mod required_bytes;
mod scattered;
mod shift_or;
mod supported;
mod task;
mod teddy;
#[cfg(test)]
mod tests;
#[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
mod vector;
#[cfg(target_arch = "x86_64")]
mod x86;

pub(crate) use bloom::{Bloom, BloomShape, Stride};
pub(crate) use byte_classes::{BlockMasks, ByteClasses, GroupMasks};
pub(crate) use candidates::{Candidates, GROUP, MAX_BLOCK};
pub(crate) use delimiter::{Delimiter, DelimiterMasks};
pub(crate) use lengths::{LONG_LENGTH, LengthFilter, LengthSet, LevelPlan, Start};
pub(crate) use prefixes::{MAX_PREFIX, PrefixFilter, PrefixLengths, PrefixView};
pub(crate) use required_bytes::RequiredBytes;
pub(crate) use scattered::ScatteredBloom;
pub(crate) use shift_or::ShiftOr;
pub(crate) use supported::Supported;
pub(crate) use task::{Prefilter, Simd, SimdTask};
pub(crate) use teddy::{BUCKETS, Buckets, MAX_TEDDY_WORDS, Nibbles, Teddy};
