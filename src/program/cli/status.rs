//! Exit statuses, which are grep's.

/// The exit status for no match, and for a program that fails its grading.
pub(super) const NEGATIVE: u8 = 1;
/// The exit status for bad input, bad usage and the program's own failures.
pub(super) const TROUBLE: u8 = 2;
