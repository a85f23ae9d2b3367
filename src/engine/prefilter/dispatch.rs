//! Sends work to the chosen kernel.
#![allow(unsafe_code)]

use super::candidates::{Candidates, MAX_BLOCK};
#[cfg(target_arch = "aarch64")]
use super::neon;
use super::portable::{self, Portable};
use super::supported::Supported;
use super::task::{Prefilter, SimdTask};
#[cfg(target_arch = "x86_64")]
use super::x86;
use crate::Kernel;
use crate::engine::text::Padded;

impl Supported {
    /// Leaves in `candidates` those of the first `starts` positions of `text` that pass `test`.
    #[inline]
    pub(crate) fn filter(
        self,
        test: Prefilter<'_>,
        text: Padded<'_>,
        starts: usize,
        candidates: &mut Candidates,
    ) {
        assert!(starts <= text.len().min(MAX_BLOCK));
        match self.kernel() {
            #[cfg(target_arch = "x86_64")]
            // SAFETY: a `Supported` kernel's features were detected on this CPU.
            Kernel::Avx512 => unsafe { x86::filter_avx512(test, text, starts, candidates) },
            #[cfg(target_arch = "x86_64")]
            // SAFETY: as above.
            Kernel::Avx2 => unsafe { x86::filter_avx2(test, text, starts, candidates) },
            #[cfg(target_arch = "aarch64")]
            // SAFETY: as above.
            Kernel::Neon => unsafe { neon::filter(test, text, starts, candidates) },
            _ => portable::filter(test, text, starts, candidates),
        }
    }

    #[inline]
    pub(crate) fn run<J: SimdTask>(self, task: J) -> J::Output {
        match self.kernel() {
            #[cfg(target_arch = "x86_64")]
            // SAFETY: a `Supported` kernel's features were detected on this CPU.
            Kernel::Avx512 => unsafe { x86::run_avx512(task) },
            #[cfg(target_arch = "x86_64")]
            // SAFETY: as above.
            Kernel::Avx2 => unsafe { x86::run_avx2(task) },
            #[cfg(target_arch = "aarch64")]
            // SAFETY: as above.
            Kernel::Neon => unsafe { neon::run(task) },
            _ => run_portable(task),
        }
    }
}

#[inline(never)]
fn run_portable<J: SimdTask>(task: J) -> J::Output {
    task.run(Portable)
}
