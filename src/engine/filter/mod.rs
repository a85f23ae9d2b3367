//! The filters in front of the table: which positions of a block could start a word, and of what length?
//!
//! They never drop a word that was inserted before the query's version was taken. An add only sets
//! bits, and a delete leaves them set.

mod candidates;
mod classes;
mod dispatch;
mod few;
mod gate;
#[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
mod gather;
mod hashed;
mod heads;
mod kernel;
mod lengths;
#[cfg(target_arch = "aarch64")]
mod neon;
mod portable;
mod positions;
mod rare;
mod supported;
mod survivors;
mod test;
#[cfg(test)]
mod tests;
#[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
mod vector;
#[cfg(target_arch = "x86_64")]
mod x86;

pub(crate) use candidates::Candidates;
pub(crate) use classes::{Classes, GroupMarks, Marks};
pub(crate) use few::{BUCKETS, Buckets, Few, MAX_FEW, Taps, banks_for};
pub(crate) use gate::{Edges, Gate};
pub(crate) use hashed::{Hashed, Probe, Stride};
pub(crate) use heads::{HeadLengths, Heads, MAX_HEAD};
pub use kernel::Kernel;
pub(crate) use lengths::{LONG_LENGTH, LengthSet, Lengths, LevelPlan, Start};
pub(crate) use positions::Positions;
pub(crate) use supported::Supported;
pub(crate) use survivors::{GROUP, MAX_BLOCK, Survivors};
pub(crate) use test::{Job, Simd, Test};
