//! Fills the program's input pipe without copying.
#![allow(unsafe_code)]

use std::fs::File;
use std::io;

/// Writes what fits of `bytes`, without waiting. They must not change until the program has read them.
///
/// The pipe is lent the pages, which leaves the harness almost no work to take from the program's cores.
#[cfg(target_os = "linux")]
pub(super) fn send(pipe: &File, bytes: &[u8]) -> io::Result<usize> {
    use rustix::pipe::{IoSliceRaw, SpliceFlags, vmsplice};
    /// Less than this is cheaper to copy than to lend.
    const LENT_FROM: usize = 8 << 10;
    if bytes.len() >= LENT_FROM {
        // SAFETY: this is a pipe's writing end, so the kernel only reads the slice, and without
        // `SpliceFlags::GIFT` the pages stay ours.
        match unsafe { vmsplice(pipe, &[IoSliceRaw::from_slice(bytes)], SpliceFlags::NONBLOCK) } {
            // Some sandboxes lack the call.
            Err(rustix::io::Errno::NOSYS | rustix::io::Errno::PERM) => {}
            sent => return Ok(sent?),
        }
    }
    Ok(rustix::io::write(pipe, bytes)?)
}

#[cfg(not(target_os = "linux"))]
pub(super) fn send(pipe: &File, bytes: &[u8]) -> io::Result<usize> {
    Ok(rustix::io::write(pipe, bytes)?)
}
