//! A dictionary's options.

use std::num::NonZeroUsize;

use super::Dictionary;
use crate::engine::Supported;
use crate::engine::{Boundary, Case};
use crate::engine::{Settings, Shared};
use crate::{Engine, Error, Kernel};

/// The options of a [`Dictionary`], which are fixed for its life.
///
/// ```
/// let dictionary = wordsieve::Dictionary::builder().whole_words(true).ignore_case(true).build();
/// dictionary.add("Café")?;
/// assert!(dictionary.is_match("un CAFÉ noir") && !dictionary.is_match("cafés"));
/// # Ok::<(), wordsieve::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Builder {
    settings: Settings,
    case: Case,
    threads: Option<NonZeroUsize>,
}

impl Builder {
    /// Matches only where no letter, digit, combining mark or `_` is next to the word. Scripts that are
    /// written without spaces, such as Chinese, Japanese and Thai, have a boundary at every character.
    ///
    /// ```
    /// let dictionary = wordsieve::Dictionary::builder().whole_words(true).build();
    /// dictionary.add("caf")?;
    /// dictionary.add("東京")?;
    /// assert!(!dictionary.is_match("café") && dictionary.is_match("東京都"));
    /// # Ok::<(), wordsieve::Error>(())
    /// ```
    pub fn whole_words(mut self, yes: bool) -> Self {
        self.settings.boundary = if yes { Boundary::whole_words([]) } else { Boundary::default() };
        self
    }

    /// Compares words and texts after Unicode simple case folding. Words that differ only in case are
    /// then one word, and offsets still refer to the original text.
    ///
    /// ```
    /// let dictionary = wordsieve::Dictionary::builder().ignore_case(true).build();
    /// assert!(dictionary.add("ΟΔΟΣ")?);
    /// assert!(!dictionary.add("οδος")?);
    /// # Ok::<(), wordsieve::Error>(())
    /// ```
    pub fn ignore_case(mut self, yes: bool) -> Self {
        self.case = if yes { Case::Folded } else { Case::Exact };
        self
    }

    /// The most threads that [`Dictionary::find_many`] uses. The default is the available cores.
    ///
    /// ```
    /// let on_this_thread = wordsieve::Dictionary::builder().threads(std::num::NonZero::<usize>::MIN).build();
    /// ```
    pub fn threads(mut self, threads: NonZeroUsize) -> Self {
        self.threads = Some(threads);
        self
    }

    /// Forces one path for every query, for tests and comparisons.
    ///
    /// ```
    /// let dictionary = wordsieve::Dictionary::builder().engine(wordsieve::Engine::Table).build();
    /// ```
    pub fn engine(mut self, engine: Engine) -> Self {
        self.settings.engine = engine;
        self
    }

    /// Forces a kernel. The default is the fastest that the CPU has.
    ///
    /// # Errors
    /// [`Error::UnsupportedKernel`] if the CPU lacks it.
    ///
    /// ```
    /// let dictionary = wordsieve::Dictionary::builder().kernel(wordsieve::Kernel::Portable)?.build();
    /// # Ok::<(), wordsieve::Error>(())
    /// ```
    pub fn kernel(mut self, kernel: Kernel) -> Result<Self, Error> {
        self.settings.cpu = Supported::new(kernel)?;
        Ok(self)
    }

    /// An empty dictionary with these options.
    ///
    /// ```
    /// assert!(wordsieve::Dictionary::builder().build().is_empty());
    /// ```
    pub fn build(&self) -> Dictionary {
        Dictionary { case: self.case, threads: self.threads, words: Shared::new(self.settings.clone()) }
    }
}
