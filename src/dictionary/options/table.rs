//! The options by name.

use std::collections::BTreeSet;
use std::str::FromStr;

use super::{Fold, OptionError, Options};

/// What an option takes in [`Options::set`]. See [`Options::ALL`] for an example.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum OptionKind {
    /// `true` or `false`.
    Switch,
    /// A set of characters, which replaces the one before.
    Chars,
    /// The characters of one class, which joins the classes before.
    Classes,
    /// Names of [`Fold`]s with commas between them, which join those before.
    Folds,
}

/// The description of one option. See [`Options::ALL`] for an example.
#[derive(Clone, Copy, Debug)]
pub struct OptionInfo {
    /// The name of the field in [`Options`]. A flag has `-` for its `_`.
    pub name: &'static str,
    /// The letter of its short flag.
    pub short: Option<char>,
    /// One line of help.
    pub help: &'static str,
    /// What it takes.
    pub kind: OptionKind,
    field: Field,
}

/// The way to an option's field.
#[derive(Clone, Copy, Debug)]
enum Field {
    Switch(fn(&mut Options) -> &mut bool),
    Chars(fn(&mut Options) -> &mut String),
    Classes(fn(&mut Options) -> &mut Vec<String>),
    Folds(fn(&mut Options) -> &mut BTreeSet<Fold>),
}

impl OptionInfo {
    const fn new(name: &'static str, field: Field, help: &'static str) -> Self {
        let kind = match field {
            Field::Switch(_) => OptionKind::Switch,
            Field::Chars(_) => OptionKind::Chars,
            Field::Classes(_) => OptionKind::Classes,
            Field::Folds(_) => OptionKind::Folds,
        };
        Self { name, short: None, help, kind, field }
    }

    const fn with_short(self, letter: char) -> Self {
        Self { short: Some(letter), ..self }
    }

    pub(super) fn named(name: &str) -> Result<&'static Self, OptionError> {
        let known = Options::ALL.iter().find(|option| option.name == name);
        known.ok_or_else(|| OptionError::Unknown { name: name.to_owned() })
    }

    pub(super) fn refuse(&self, value: &str, expected: &'static str) -> OptionError {
        OptionError::Value { option: self.name, value: value.to_owned(), expected }
    }
}

impl Options {
    /// Every option.
    ///
    /// ```
    /// use wordsieve::{OptionKind, Options};
    ///
    /// for option in Options::ALL {
    ///     let value = if option.kind == OptionKind::Switch { "" } else { " VALUE" };
    ///     println!("--{}{value}  {}", option.name.replace('_', "-"), option.help);
    /// }
    /// ```
    pub const ALL: &'static [OptionInfo] = &[
        OptionInfo::new(
            "ignore_case",
            Field::Switch(|options| &mut options.ignore_case),
            "Ignore case, by Unicode case folding",
        )
        .with_short('i'),
        OptionInfo::new(
            "whole_words",
            Field::Switch(|options| &mut options.whole_words),
            "Match whole words only",
        )
        .with_short('w'),
        OptionInfo::new(
            "normalize",
            Field::Switch(|options| &mut options.normalize),
            "Compare after NFKC, without invisible characters, and with any run of white space as one space",
        ),
        OptionInfo::new(
            "ignore_accents",
            Field::Switch(|options| &mut options.ignore_accents),
            "Normalize, and drop accents too",
        ),
        OptionInfo::new(
            "skip",
            Field::Chars(|options| &mut options.skip),
            "Pass over these characters inside a match",
        ),
        OptionInfo::new(
            "word_chars",
            Field::Chars(|options| &mut options.word_chars),
            "With -w, count these characters as part of a word too",
        ),
        OptionInfo::new(
            "wildcards",
            Field::Switch(|options| &mut options.wildcards),
            "With -w, a * at a word's start or end lifts the boundary on that side; \\* is a star",
        ),
        OptionInfo::new(
            "acronyms",
            Field::Switch(|options| &mut options.acronyms),
            "With -i, a word with two or more capitals and no small letter matches only in capitals",
        ),
        OptionInfo::new(
            "domains",
            Field::Switch(|options| &mut options.domains),
            "Match whole host names, with their subdomains",
        ),
        OptionInfo::new(
            "same",
            Field::Classes(|options| &mut options.same),
            "Let these characters match one another; may be repeated",
        ),
        OptionInfo::new(
            "fold",
            Field::Folds(|options| &mut options.fold),
            "Ready classes of characters that match one another: punctuation, lookalikes, leet, kana",
        ),
    ];

    /// Gives the option called `name` a value, as its [`OptionKind`] says. See [`Options`] for an example.
    ///
    /// # Errors
    /// The name is unknown, or the option does not take the value. Nothing is then changed.
    pub fn set(&mut self, name: &str, value: &str) -> Result<(), OptionError> {
        let option = OptionInfo::named(name)?;
        match option.field {
            Field::Switch(field) => {
                *field(self) = value.parse().map_err(|_| option.refuse(value, "true or false"))?;
            }
            Field::Chars(field) => value.clone_into(field(self)),
            Field::Classes(field) => field(self).push(value.to_owned()),
            Field::Folds(field) => {
                let folds: Result<Vec<Fold>, _> = value.split(',').map(|name| name.trim().parse()).collect();
                field(self).extend(folds?);
            }
        }
        Ok(())
    }

    /// The calls of [`set`](Self::set) that lead from the default to these options.
    ///
    /// ```
    /// let options: wordsieve::Options = "same=ab whole_words same=cd".parse()?;
    /// let entries = options.entries().into_iter().map(|(option, value)| format!("{} {value}", option.name));
    /// assert!(entries.eq(["whole_words true", "same ab", "same cd"]));
    /// # Ok::<(), wordsieve::OptionError>(())
    /// ```
    pub fn entries(&self) -> Vec<(&'static OptionInfo, String)> {
        let mut copy = self.clone();
        let mut entries = Vec::new();
        for option in Self::ALL {
            let value = match option.field {
                Field::Switch(field) if *field(&mut copy) => "true".to_owned(),
                Field::Switch(_) => continue,
                Field::Chars(field) => std::mem::take(field(&mut copy)),
                Field::Folds(field) => {
                    Vec::from_iter(field(&mut copy).iter().map(|fold| fold.name())).join(",")
                }
                Field::Classes(field) => {
                    entries.extend(field(&mut copy).drain(..).map(|class| (option, class)));
                    continue;
                }
            };
            if !value.is_empty() {
                entries.push((option, value));
            }
        }
        entries
    }
}

impl FromStr for Fold {
    type Err = OptionError;

    fn from_str(name: &str) -> Result<Self, OptionError> {
        let known = Self::ALL.iter().copied().find(|fold| fold.name().eq_ignore_ascii_case(name));
        known.ok_or_else(|| OptionError::Value {
            option: "fold",
            value: name.to_owned(),
            expected: "punctuation, lookalikes, leet or kana",
        })
    }
}
