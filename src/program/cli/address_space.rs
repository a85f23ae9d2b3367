//! Keeps the allocator from spending limited memory or address space on nothing.
#![allow(unsafe_code)]

use rustix::process::{Resource, getrlimit};

/// The GNU allocator reserves 64 MiB for each thread, so four idle threads would fill `ulimit -v 300000`.
/// Under such a limit the threads share one arena. Call this before any is started.
pub(super) fn spend_sparingly() {
    if getrlimit(Resource::As).current.is_some() {
        // SAFETY: the call takes plain numbers, and no other thread is using the allocator yet.
        unsafe { libc::mallopt(libc::M_ARENA_MAX, 1) };
    }
}

/// Once it has freed a large block, the GNU allocator keeps later ones of up to 32 MiB in each thread's arena.
/// With fixed thresholds it gives them back. Call this before any thread is started.
#[cfg(feature = "server")]
pub(super) fn return_large_blocks() {
    for (parameter, bytes) in [(libc::M_MMAP_THRESHOLD, 512 << 10), (libc::M_TRIM_THRESHOLD, 1 << 20)] {
        // SAFETY: the call takes plain numbers, and no other thread is using the allocator yet.
        unsafe { libc::mallopt(parameter, bytes) };
    }
}
