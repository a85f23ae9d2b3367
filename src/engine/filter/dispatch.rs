//! Sends work to the chosen kernel.
#![allow(unsafe_code)]

use super::kernel::Kernel;
#[cfg(target_arch = "aarch64")]
use super::neon;
use super::portable::{self, Portable};
use super::supported::Supported;
use super::survivors::{MAX_BLOCK, Survivors};
use super::test::{Job, Test};
#[cfg(target_arch = "x86_64")]
use super::x86;
use crate::engine::text::Padded;

impl Supported {
    /// Leaves in `survivors` those of the first `starts` positions of `text` that pass `test`.
    #[inline]
    pub(crate) fn filter(self, test: Test<'_>, text: Padded<'_>, starts: usize, survivors: &mut Survivors) {
        assert!(starts <= text.len().min(MAX_BLOCK));
        match self.kernel() {
            #[cfg(target_arch = "x86_64")]
            // SAFETY: a `Supported` kernel's features were detected on this CPU.
            Kernel::Avx512 => unsafe { x86::filter_avx512(test, text, starts, survivors) },
            #[cfg(target_arch = "x86_64")]
            // SAFETY: as above.
            Kernel::Avx2 => unsafe { x86::filter_avx2(test, text, starts, survivors) },
            #[cfg(target_arch = "aarch64")]
            // SAFETY: as above.
            Kernel::Neon => unsafe { neon::filter(test, text, starts, survivors) },
            _ => portable::filter(test, text, starts, survivors),
        }
    }

    #[inline]
    pub(crate) fn run<J: Job>(self, job: J) -> J::Output {
        match self.kernel() {
            #[cfg(target_arch = "x86_64")]
            // SAFETY: a `Supported` kernel's features were detected on this CPU.
            Kernel::Avx512 => unsafe { x86::run_avx512(job) },
            #[cfg(target_arch = "x86_64")]
            // SAFETY: as above.
            Kernel::Avx2 => unsafe { x86::run_avx2(job) },
            #[cfg(target_arch = "aarch64")]
            // SAFETY: as above.
            Kernel::Neon => unsafe { neon::run(job) },
            _ => run_portable(job),
        }
    }
}

#[inline(never)]
fn run_portable<J: Job>(job: J) -> J::Output {
    job.run(Portable)
}
