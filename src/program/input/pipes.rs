//! Reads that wait, whatever kind of file or pipe they are on.

use std::fs::File;
use std::io::{self, Read};

/// Waits for at least one byte or the end, even on a pipe that its maker left non-blocking.
pub(super) struct Blocking(pub(super) File);

impl Read for Blocking {
    fn read(&mut self, into: &mut [u8]) -> io::Result<usize> {
        loop {
            match self.0.read(into) {
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                #[cfg(unix)]
                Err(error) if error.kind() == io::ErrorKind::WouldBlock => drop(poll_input(&self.0, None)),
                result => return result,
            }
        }
    }
}

#[cfg(unix)]
fn poll_input(file: &File, timeout: Option<&rustix::event::Timespec>) -> bool {
    use rustix::event::{PollFd, PollFlags, poll};
    poll(&mut [PollFd::new(file, PollFlags::IN)], timeout).is_ok_and(|ready| ready > 0)
}

pub(super) fn has_input(_file: &File) -> bool {
    #[cfg(unix)]
    return poll_input(_file, Some(&rustix::event::Timespec::default()));
    #[cfg(not(unix))]
    false
}

/// Asks for a 1 MiB pipe in place of the usual 64 KiB, so that each side sleeps and wakes less often.
pub(crate) fn widen_pipe(_pipe: &File) {
    #[cfg(target_os = "linux")]
    let _ = rustix::pipe::fcntl_setpipe_size(_pipe, 1 << 20);
}

/// Standard output without the line buffer of `io::Stdout`.
pub(crate) fn stdout_file() -> io::Result<File> {
    unbuffered(io::stdout()).inspect(widen_pipe)
}

#[cfg(unix)]
pub(super) fn unbuffered(stream: impl std::os::fd::AsFd) -> io::Result<File> {
    Ok(stream.as_fd().try_clone_to_owned()?.into())
}

#[cfg(windows)]
pub(super) fn unbuffered(stream: impl std::os::windows::io::AsHandle) -> io::Result<File> {
    Ok(stream.as_handle().try_clone_to_owned()?.into())
}
