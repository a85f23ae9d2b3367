//! The instruction sets.

use std::fmt;

/// The instruction set that the prefilters run on. All kernels give the same matches.
///
/// ```
/// use wordsieve::{Dictionary, Kernel};
///
/// let dictionary = Dictionary::builder().kernel(Kernel::Portable)?.build();
/// assert_eq!(dictionary.kernel(), "portable".parse()?);
/// # Ok::<(), wordsieve::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Kernel {
    /// AVX-512 F and BW, on x86-64.
    Avx512,
    /// AVX2, on x86-64.
    Avx2,
    /// Plain integer code, on any processor.
    Portable,
    /// NEON, on 64-bit ARM.
    Neon,
}

impl Kernel {
    /// Fastest first.
    pub(crate) const ALL: [Self; 4] = [Self::Avx512, Self::Avx2, Self::Neon, Self::Portable];

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Avx512 => "avx512",
            Self::Avx2 => "avx2",
            Self::Neon => "neon",
            Self::Portable => "portable",
        }
    }
}

impl fmt::Display for Kernel {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}
