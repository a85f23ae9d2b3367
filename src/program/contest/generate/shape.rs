//! The counts and lengths of a workload, and the named sets of them.

use std::str::FromStr;

use crate::program::stream::Protocol;

#[derive(Clone)]
pub(crate) struct Shape {
    pub(crate) protocol: Protocol,
    pub(crate) words: usize,
    /// In characters, for each token of a word.
    pub(crate) word_length: Bounds,
    /// How many tokens, joined by spaces, make a word. `None` is one, not bound to spaces in the text.
    pub(crate) tokens: Option<Bounds>,
    pub(crate) commands: usize,
    pub(crate) mix: Mix,
    /// In bytes.
    pub(crate) query_length: Bounds,
    /// The mean number of bytes between the words that are planted in a text; 0 plants none.
    pub(crate) plant_every: usize,
    pub(crate) alphabet: Alphabet,
    /// Words and texts are runs of the first letter, some with another letter at the end.
    pub(crate) overlaps_itself: bool,
}

#[derive(Clone, Copy, Default, clap::ValueEnum)]
pub(crate) enum Preset {
    /// 250 words of 1-128 letters, queries up to 1 MB
    #[default]
    Contest,
    /// 100,000 words, queries up to 10 KB
    Signal,
    /// A million words
    Million,
    /// A million updates between a million short queries
    #[value(alias = "update-heavy")]
    Churn,
    /// 100 words
    Few,
    /// Queries of 10-20 MB
    #[value(alias = "huge-queries")]
    Giant,
    /// Words of 100-2,000 letters
    Long,
    /// Four letters
    Dna,
    /// Runs of one letter, which overlap themselves
    #[value(alias = "self-overlapping")]
    Nested,
}

impl Preset {
    pub(crate) fn shape(self, protocol: Protocol) -> Shape {
        let (words, word_length, commands, queries, query_length, plant_every) = match self {
            Self::Contest => (250, [1, 128], 400, 60, [1, 1_000_000], 1000),
            Self::Signal => (100_000, [4, 20], 40_000, 60, [1, 10_000], 100),
            Self::Million => (1_000_000, [6, 24], 40_000, 60, [1, 10_000], 100),
            Self::Churn => (100_000, [4, 20], 2_000_000, 50, [1, 100], 20),
            Self::Few => (100, [5, 12], 20_000, 98, [1, 20_000], 2000),
            Self::Giant => (10_000, [6, 20], 20, 60, [10_000_000, 20_000_000], 1000),
            Self::Long => (5000, [100, 2000], 4000, 60, [1, 100_000], 5000),
            Self::Dna => (100_000, [16, 40], 20_000, 60, [1, 10_000], 200),
            Self::Nested => (500, [1, 10_000], 300, 34, [1, 200_000], 0),
        };
        let bounds = |[least, most]: [usize; 2]| Bounds { least, most };
        let updates = (100 - queries) / 2;
        Shape {
            protocol,
            words,
            word_length: bounds(word_length),
            tokens: (protocol == Protocol::Ngram).then_some(bounds([1, 5])),
            commands,
            mix: Mix { queries, adds: updates, deletes: updates },
            query_length: bounds(query_length),
            plant_every,
            alphabet: Alphabet(match self {
                Self::Dna => "acgt".chars().collect(),
                _ => ('a'..='z').collect(),
            }),
            overlaps_itself: matches!(self, Self::Nested),
        }
    }
}

/// A range with both ends, written `4-20` or `7`.
#[derive(Clone, Copy)]
pub(crate) struct Bounds {
    pub(super) least: usize,
    pub(super) most: usize,
}

impl Bounds {
    pub(crate) fn parse(text: &str, allowed: std::ops::RangeInclusive<usize>) -> Result<Self, String> {
        let (least, most) = text.split_once('-').or(text.split_once("..")).unwrap_or((text, text));
        let number = |text: &str| text.parse().ok().filter(|number| allowed.contains(number));
        match (number(least), number(most)) {
            (Some(least), Some(most)) if least <= most => Ok(Self { least, most }),
            _ => Err(format!("expected N or MIN-MAX, from {} to {}", allowed.start(), allowed.end())),
        }
    }
}

/// The shares of the three commands, written `60:20:20`.
#[derive(Clone, Copy)]
pub(crate) struct Mix {
    pub(super) queries: u16,
    pub(super) adds: u16,
    pub(super) deletes: u16,
}

impl FromStr for Mix {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        match text.split(':').map(str::parse).collect::<Result<Vec<u16>, _>>().as_deref() {
            Ok(&[queries, adds, deletes]) if queries | adds | deletes != 0 => {
                Ok(Self { queries, adds, deletes })
            }
            _ => Err("expected the shares of queries, adds and deletes, such as 60:20:20"),
        }
    }
}

/// At least one character, written `acgt` or `a-z0-9`. One that is listed twice is drawn twice as often.
#[derive(Clone)]
pub(crate) struct Alphabet(pub(super) Vec<char>);

impl FromStr for Alphabet {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let (written, mut letters) = (Vec::from_iter(text.chars()), Vec::new());
        let mut rest = &written[..];
        loop {
            rest = match *rest {
                [first, '-', last, ..] if first > last => return Err("a range of letters runs backwards"),
                [first, '-', last, ..] => {
                    letters.extend(first..=last);
                    &rest[3..]
                }
                [letter, ..] => {
                    letters.push(letter);
                    &rest[1..]
                }
                [] => break,
            };
        }
        if letters.is_empty() || letters.iter().any(|letter| matches!(letter, '|' | '\n' | '\r')) {
            return Err("expected letters such as acgt or a-z0-9, without | and line ends");
        }
        Ok(Self(letters))
    }
}
