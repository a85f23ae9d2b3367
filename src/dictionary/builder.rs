//! A dictionary's options.

use std::num::NonZeroUsize;
use std::sync::Arc;

use super::handle::Dictionary;
use super::lists::Lists;
use super::options::Options;
use super::rules::Rules;
use crate::engine::{Boundary, Settings, Supported};
use crate::normalize::Form;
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
    options: Options,
    engine: Engine,
    cpu: Supported,
    threads: Option<NonZeroUsize>,
}

impl Dictionary {
    /// An empty dictionary that matches bytes exactly, anywhere in a text.
    ///
    /// ```
    /// assert!(wordsieve::Dictionary::new().is_empty());
    /// ```
    pub fn new() -> Self {
        Self::builder().build()
    }

    /// Starts a dictionary with options.
    ///
    /// ```
    /// let dictionary = wordsieve::Dictionary::builder().ignore_case(true).build();
    /// dictionary.add("port")?;
    /// assert!(dictionary.is_match("PORT"));
    /// # Ok::<(), wordsieve::Error>(())
    /// ```
    pub fn builder() -> Builder {
        Builder::default()
    }
}

impl Default for Dictionary {
    fn default() -> Self {
        Self::new()
    }
}

impl Builder {
    /// Sets all the matching options at once. See [`Options`] for an example.
    pub fn options(mut self, options: Options) -> Self {
        self.options = options;
        self
    }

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
        self.options.whole_words = yes;
        self
    }

    /// With [`whole_words`](Self::whole_words), these characters are part of a word too.
    ///
    /// ```
    /// let dictionary = wordsieve::Dictionary::builder().whole_words(true).word_chars("+#").build();
    /// dictionary.add("c")?;
    /// assert!(dictionary.is_match("in c, or") && !dictionary.is_match("in c++"));
    /// # Ok::<(), wordsieve::Error>(())
    /// ```
    pub fn word_chars(mut self, chars: &str) -> Self {
        chars.clone_into(&mut self.options.word_chars);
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
        self.options.ignore_case = yes;
        self
    }

    /// Compares words and texts after compatibility normalisation (NFKC), without default-ignorable
    /// characters, and with any run of white space as one space. [`ignore_case`](Self::ignore_case) then
    /// uses full case folding. Offsets still refer to the original text.
    ///
    /// ```
    /// let dictionary = wordsieve::Dictionary::builder().normalize(true).build();
    /// dictionary.add("new york")?;
    /// assert!(dictionary.is_match("ｎｅｗ\r\n  yo\u{200B}rk"));
    /// # Ok::<(), wordsieve::Error>(())
    /// ```
    pub fn normalize(mut self, yes: bool) -> Self {
        self.options.normalize = yes;
        self
    }

    /// Drops accents, and implies [`normalize`](Self::normalize). Marks that are letters of their script,
    /// such as Indic and Thai vowel signs, stay.
    ///
    /// ```
    /// let dictionary = wordsieve::Dictionary::builder().ignore_accents(true).build();
    /// dictionary.add("resume")?;
    /// assert!(dictionary.is_match("my résumé"));
    /// # Ok::<(), wordsieve::Error>(())
    /// ```
    pub fn ignore_accents(mut self, yes: bool) -> Self {
        self.options.ignore_accents = yes;
        self
    }

    /// Passes over these characters inside a match, and in words. Beside a whole word they count as usual.
    ///
    /// ```
    /// let dictionary = wordsieve::Dictionary::builder().skip(".*-").build();
    /// dictionary.add("spam")?;
    /// assert_eq!(dictionary.redact("-s.p*a-m-", "#"), b"-#-");
    /// # Ok::<(), wordsieve::Error>(())
    /// ```
    pub fn skip(mut self, chars: &str) -> Self {
        chars.clone_into(&mut self.options.skip);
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
        self.engine = engine;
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
        self.cpu = Supported::new(kernel)?;
        Ok(self)
    }

    /// An empty dictionary with these options.
    ///
    /// ```
    /// assert!(wordsieve::Dictionary::builder().build().is_empty());
    /// ```
    pub fn build(&self) -> Dictionary {
        let form = Form::new(self.options.mode(), &self.options.skip);
        let mut edges = self
            .options
            .whole_words
            .then(|| Boundary::whole_words(form.with_forms(&self.options.word_chars)));
        let boundary = edges.take_if(|_| !form.skips_any()).unwrap_or_default();
        Dictionary {
            rules: Arc::new(Rules { options: self.options.clone(), form, edges, threads: self.threads }),
            lists: Lists::new(Settings {
                cpu: self.cpu,
                engine: self.engine,
                boundary,
                ..Settings::default()
            }),
        }
    }
}
