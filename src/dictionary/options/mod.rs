//! The one description of the matching options. Flags, the server's words, stores, dumps and Python's
//! keywords are derived from it.

mod table;
mod text;

use std::collections::BTreeSet;

pub use table::{OptionInfo, OptionKind};

pub use crate::normalize::Fold;
use crate::normalize::{Mode, Normalization};

/// How a dictionary matches, as one value. [`Builder`](crate::Builder) has each option's rule.
///
/// A program that takes options from its users can go by [`Options::ALL`] and [`set`](Self::set), and so
/// needs no list of its own. The text form is one line, and can be stored.
///
/// ```
/// use wordsieve::{Dictionary, Options};
///
/// let mut options = Options::default();
/// options.ignore_case = true;
/// options.set("fold", "leet,kana")?;
/// options.check()?;
/// assert_eq!(options.to_string(), "ignore_case fold=leet,kana");
/// assert_eq!(options.to_string().parse(), Ok(options.clone()));
///
/// let dictionary = Dictionary::builder().options(options.clone()).build();
/// assert_eq!(dictionary.options(), &options);
/// # Ok::<(), wordsieve::OptionError>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Options {
    /// See [`Builder::ignore_case`](crate::Builder::ignore_case).
    pub ignore_case: bool,
    /// See [`Builder::whole_words`](crate::Builder::whole_words).
    pub whole_words: bool,
    /// See [`Builder::normalize`](crate::Builder::normalize).
    pub normalize: bool,
    /// See [`Builder::ignore_accents`](crate::Builder::ignore_accents).
    pub ignore_accents: bool,
    /// See [`Builder::skip`](crate::Builder::skip).
    pub skip: String,
    /// See [`Builder::word_chars`](crate::Builder::word_chars).
    pub word_chars: String,
    /// See [`Builder::wildcards`](crate::Builder::wildcards).
    pub wildcards: bool,
    /// See [`Builder::acronyms`](crate::Builder::acronyms).
    pub acronyms: bool,
    /// See [`Builder::domains`](crate::Builder::domains).
    pub domains: bool,
    /// One string for each class. See [`Builder::same`](crate::Builder::same).
    pub same: Vec<String>,
    /// See [`Builder::fold`](crate::Builder::fold).
    pub fold: BTreeSet<Fold>,
}

/// Why an option was refused. See [`Options`].
///
/// ```
/// let error = wordsieve::Options::default().set("fold", "l33t").unwrap_err();
/// assert!(error.to_string().contains("leet"));
/// ```
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum OptionError {
    /// No option has this name. A later release may know it.
    #[error("no matching option is called {name:?}")]
    Unknown {
        /// The name that was given.
        name: String,
    },
    /// The option does not take this value.
    #[error("{option} takes {expected}, not {value:?}")]
    Value {
        /// The option's name.
        option: &'static str,
        /// The value that was given.
        value: String,
        /// What it takes.
        expected: &'static str,
    },
    /// The option would have no effect without another.
    #[error("{option} needs {needs}")]
    Needs {
        /// The option's name.
        option: &'static str,
        /// The name of the one that is missing.
        needs: &'static str,
    },
    /// Normalising leaves no single character of this member of a class.
    #[error("{character:?} cannot be in a class of same, since normalising makes it {form:?}")]
    NotOneCharacter {
        /// The member.
        character: char,
        /// What it becomes.
        form: String,
    },
}

impl Options {
    /// Refuses an option that would have no effect. A [`Builder`](crate::Builder) ignores such an option,
    /// so call this on what a user typed.
    ///
    /// # Errors
    /// `wildcards` lacks `whole_words` or `domains`; `acronyms` lacks `ignore_case`; or a class of `same`
    /// has fewer than two characters, or one that normalising turns into several or none.
    ///
    /// ```
    /// let options: wordsieve::Options = "acronyms".parse()?;
    /// assert_eq!(options.check().unwrap_err().to_string(), "acronyms needs ignore_case");
    /// # Ok::<(), wordsieve::OptionError>(())
    /// ```
    pub fn check(&self) -> Result<(), OptionError> {
        if self.wildcards && !self.has_boundaries() {
            return Err(OptionError::Needs { option: "wildcards", needs: "whole_words" });
        }
        if self.acronyms && !self.ignore_case {
            return Err(OptionError::Needs { option: "acronyms", needs: "ignore_case" });
        }
        for class in &self.same {
            if class.chars().count() < 2 {
                let expected = "two or more characters";
                return Err(OptionError::Value { option: "same", value: class.clone(), expected });
            }
            for character in class.chars() {
                let form = self.mode().form_of(character);
                if form.chars().count() != 1 {
                    return Err(OptionError::NotOneCharacter { character, form });
                }
            }
        }
        Ok(())
    }

    pub(super) fn has_boundaries(&self) -> bool {
        self.whole_words || self.domains
    }

    pub(super) fn mode(&self) -> Mode {
        let normalization = match (self.ignore_accents, self.normalize) {
            (true, _) => Normalization::WithoutAccents,
            (false, true) => Normalization::Normalized,
            (false, false) => Normalization::AsWritten,
        };
        Mode { ignore_case: self.ignore_case, normalization }
    }
}
