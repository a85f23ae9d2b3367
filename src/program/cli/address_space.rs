//! Keeps the allocator from spending a limited address space on nothing.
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
