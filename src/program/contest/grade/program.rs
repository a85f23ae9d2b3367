//! The process under test, with all that it starts.

use std::fs::{self, File};
use std::io;
use std::os::fd::OwnedFd;
use std::os::unix::process::CommandExt;
use std::process::{Child, Command, ExitStatus, Stdio};

use rustix::process::{Pid, Signal, WaitId, WaitIdOptions, kill_process_group, waitid};

use crate::program::input::widen_pipe;

/// Dropping it kills its process group.
pub(super) struct Program {
    child: Child,
    is_reaped: bool,
    /// Both pipes are non-blocking, and `None` once closed.
    pub(super) input: Option<File>,
    pub(super) output: Option<File>,
}

impl Program {
    pub(super) fn start(command: &mut Command) -> io::Result<Self> {
        let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).process_group(0).spawn()?;
        let input = child.stdin.take().map(|pipe| File::from(OwnedFd::from(pipe)));
        let output = child.stdout.take().map(|pipe| File::from(OwnedFd::from(pipe)));
        let program = Self { child, is_reaped: false, input, output };
        for pipe in program.input.iter().chain(&program.output) {
            widen_pipe(pipe);
            rustix::io::ioctl_fionbio(pipe, true)?;
        }
        Ok(program)
    }

    /// The process is left unreaped, so that its number still names its group.
    pub(super) fn has_exited(&self) -> bool {
        let options = WaitIdOptions::EXITED | WaitIdOptions::NOHANG | WaitIdOptions::NOWAIT;
        !matches!(waitid(WaitId::Pid(Pid::from_child(&self.child)), options), Ok(None))
    }

    /// Kills what is left. Returns the status if the program had ended by itself.
    pub(super) fn stop(&mut self) -> Option<ExitStatus> {
        if std::mem::replace(&mut self.is_reaped, true) {
            return None;
        }
        let had_exited = self.has_exited();
        let _ = kill_process_group(Pid::from_child(&self.child), Signal::KILL);
        // In case it has left its group.
        let _ = self.child.kill();
        self.child.wait().ok().filter(|_| had_exited)
    }

    /// The sum of the peak resident sizes of the group's living processes, where `/proc` tells them.
    ///
    /// The figure that `wait` reports will not do: it starts from the peak of the harness itself.
    pub(super) fn peak_memory(&self) -> Option<u64> {
        let group = self.child.id().to_string();
        let peak = |process: fs::DirEntry| {
            let stat = fs::read_to_string(process.path().join("stat")).ok()?;
            stat.rsplit_once(')')?.1.split_whitespace().nth(2).filter(|its_group| *its_group == group)?;
            let status = fs::read_to_string(process.path().join("status")).ok()?;
            let kibibytes = status.split_once("VmHWM:")?.1.split_whitespace().next()?;
            Some(kibibytes.parse::<u64>().ok()? << 10)
        };
        fs::read_dir("/proc").ok()?.flatten().filter_map(peak).reduce(|sum, peak| sum + peak)
    }
}

impl Drop for Program {
    fn drop(&mut self) {
        self.stop();
    }
}
