//! A dictionary's options.

use std::num::NonZeroUsize;
use std::sync::Arc;

use super::handle::Dictionary;
use super::lists::Lists;
use super::options::{Fold, Options};
use super::rules::Rules;
use crate::engine::{Settings, Supported};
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

    /// With [`whole_words`](Self::whole_words) or [`domains`](Self::domains), a `*` at a word's start or end
    /// lifts the boundary on that side. The match covers the word without its stars, and `\*` is a star.
    ///
    /// ```
    /// let mut dictionary = wordsieve::Dictionary::builder().whole_words(true).wildcards(true).build();
    /// dictionary.extend(["spam*", "ham"]);
    /// assert_eq!(dictionary.mask_str("spammers hamper", '#'), "####mers hamper");
    /// ```
    pub fn wildcards(mut self, yes: bool) -> Self {
        self.options.wildcards = yes;
        self
    }

    /// With [`ignore_case`](Self::ignore_case), a word with two or more capitals and no small letter matches
    /// only text without a small letter. `US` and `us` are then two words.
    ///
    /// ```
    /// let mut dictionary = wordsieve::Dictionary::builder().ignore_case(true).acronyms(true).build();
    /// dictionary.extend(["US", "paris"]);
    /// assert_eq!(dictionary.mask_str("tell us of PARIS, US", '#'), "tell us of #####, ##");
    /// ```
    pub fn acronyms(mut self, yes: bool) -> Self {
        self.options.acronyms = yes;
        self
    }

    /// Matches whole host names, in their subdomains too, and whole IPv4 addresses. A word loses a `.` or `*.`
    /// at its start and a `.` at its end. Case counts unless it is [ignored](Self::ignore_case).
    ///
    /// ```
    /// let dictionary = wordsieve::Dictionary::builder().domains(true).build();
    /// dictionary.add("bad.example")?;
    /// assert!(dictionary.is_match("See a.bad.example."));
    /// assert!(!dictionary.is_match("not-bad.example bad.example.org"));
    /// # Ok::<(), wordsieve::Error>(())
    /// ```
    pub fn domains(mut self, yes: bool) -> Self {
        self.options.domains = yes;
        self
    }

    /// Adds a class of characters that match one another. Classes that share a character are one. A character
    /// that normalising turns into several or none is left out, which [`Options::check`] reports.
    ///
    /// ```
    /// let dictionary = wordsieve::Dictionary::builder().same("赌賭").build();
    /// dictionary.add("赌博")?;
    /// assert!(dictionary.is_match("賭博"));
    /// # Ok::<(), wordsieve::Error>(())
    /// ```
    pub fn same(mut self, class: &str) -> Self {
        self.options.same.push(class.to_owned());
        self
    }

    /// Adds a ready set of classes. Boundaries still go by the characters as they are written.
    ///
    /// ```
    /// use wordsieve::{Dictionary, Fold};
    ///
    /// let dictionary = Dictionary::builder().whole_words(true).fold(Fold::Leet).build();
    /// dictionary.add("spam")?;
    /// assert!(dictionary.is_match("$p4m") && dictionary.is_match("@spam"));
    /// # Ok::<(), wordsieve::Error>(())
    /// ```
    pub fn fold(mut self, fold: Fold) -> Self {
        self.options.fold.insert(fold);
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
        let settings = Settings { cpu: self.cpu, engine: self.engine, ..Settings::default() };
        Dictionary::with(&self.options, self.threads, settings)
    }
}

impl Dictionary {
    pub(super) fn with(options: &Options, threads: Option<NonZeroUsize>, settings: Settings) -> Self {
        let (rules, layout) = Rules::new(options, threads);
        Self { lists: Lists::new(settings, layout), rules: Arc::new(rules) }
    }
}
