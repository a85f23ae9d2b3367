//! Fits the GNU C library's allocator to a limit on address space.
#![allow(unsafe_code)]

use std::ffi::c_int;

use rustix::process::{Resource, getrlimit};

const M_ARENA_MAX: c_int = -8;

unsafe extern "C" {
    fn mallopt(parameter: c_int, value: c_int) -> c_int;
}

/// Each thread's own arena reserves 64 MiB, and a thread that gets none takes a page for every allocation.
/// Either would use up the limit. Call it before any thread is started.
pub(super) fn share_arena_under_limit() {
    if getrlimit(Resource::As).current.is_some() {
        // SAFETY: it takes two integers, and no other thread is in the allocator.
        unsafe { mallopt(M_ARENA_MAX, 1) };
    }
}
