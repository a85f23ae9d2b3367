//! The library's errors.

use crate::kernel::Kernel;

/// Why a word, an update or a setting was refused. The dictionary is unchanged and stays usable.
///
/// ```
/// use wordsieve::{Dictionary, Error};
///
/// assert_eq!(Dictionary::new().add(""), Err(Error::EmptyWord));
/// ```
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The empty word would match everywhere.
    #[error("the word is empty")]
    EmptyWord,
    /// A word is longer than 16 MiB.
    #[error("the word has {length} bytes, over the limit of {limit}")]
    WordTooLong {
        /// The word's length in bytes.
        length: usize,
        /// The greatest length allowed.
        limit: usize,
    },
    /// The present words and the new ones together need more than 8 GiB of word storage.
    #[error("the dictionary would hold {bytes} bytes of words, over the limit of {limit}")]
    DictionaryFull {
        /// The storage that the update needs.
        bytes: u64,
        /// The most that a dictionary can hold.
        limit: u64,
    },
    /// The system refused the memory for an update.
    #[error("memory ran out: the system refused {bytes} more bytes")]
    OutOfMemory {
        /// The size of the request that was refused.
        bytes: usize,
    },
    /// A kernel's name is not known.
    #[error("no kernel is called {name:?}: the kernels are avx512, avx2, neon and portable")]
    UnknownKernel {
        /// The name that was given.
        name: String,
    },
    /// The processor lacks a kernel's instructions.
    #[error("this CPU cannot run the {kernel} kernel")]
    UnsupportedKernel {
        /// The kernel that was asked for.
        kernel: Kernel,
    },
}
