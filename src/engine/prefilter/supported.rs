//! Choosing a kernel: by its name, and by what this CPU has.

use std::str::FromStr;

use crate::Error;
use crate::Kernel;

impl FromStr for Kernel {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        let known = Self::ALL.into_iter().find(|kernel| kernel.name().eq_ignore_ascii_case(name));
        known.ok_or_else(|| Error::UnknownKernel { name: name.to_owned() })
    }
}

/// A kernel that this CPU has: holding the value is the proof.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Supported(Kernel);

impl Supported {
    pub(crate) fn new(kernel: Kernel) -> Result<Self, Error> {
        let supported = match kernel {
            Kernel::Portable => true,
            #[cfg(target_arch = "x86_64")]
            Kernel::Avx2 => {
                is_x86_feature_detected!("avx2")
                    && is_x86_feature_detected!("bmi1")
                    && is_x86_feature_detected!("bmi2")
                    && is_x86_feature_detected!("lzcnt")
                    && is_x86_feature_detected!("popcnt")
            }
            #[cfg(target_arch = "x86_64")]
            Kernel::Avx512 => {
                is_x86_feature_detected!("avx512f")
                    && is_x86_feature_detected!("avx512bw")
                    && Self::new(Kernel::Avx2).is_ok()
            }
            #[cfg(target_arch = "aarch64")]
            Kernel::Neon => cfg!(target_endian = "little") && std::arch::is_aarch64_feature_detected!("neon"),
            _ => false,
        };
        if supported { Ok(Self(kernel)) } else { Err(Error::UnsupportedKernel { kernel }) }
    }

    /// The kernels that this CPU has, fastest first.
    pub(crate) fn all() -> impl Iterator<Item = Self> {
        Kernel::ALL.into_iter().filter_map(|kernel| Self::new(kernel).ok())
    }

    #[inline]
    pub(crate) fn kernel(self) -> Kernel {
        self.0
    }
}

impl Default for Supported {
    fn default() -> Self {
        Self::all().next().unwrap_or(Self(Kernel::Portable))
    }
}
