//! The ready classes of characters that match one another.

/// A ready set of classes, for [`Builder::fold`](crate::Builder::fold). None makes two ASCII letters equal.
///
/// ```
/// assert_eq!("leet".parse(), Ok(wordsieve::Fold::Leet));
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Fold {
    /// Curly quotes, apostrophes and dashes match `"`, `'` and `-`.
    Punctuation,
    /// The one-character confusables of Unicode's UTS #39 match one another, such as Cyrillic `а` and `a`.
    Lookalikes,
    /// `4` and `@` match `a`, `3` matches `e`, `1` `i`, `0` `o`, `5` and `$` `s`, and `7` `t`.
    Leet,
    /// Hiragana match katakana.
    Kana,
}

impl Fold {
    /// Every set.
    pub const ALL: &'static [Self] = &[Self::Punctuation, Self::Lookalikes, Self::Leet, Self::Kana];

    /// The name in a flag, which [`str::parse`] reads. See [`Fold`] for an example.
    pub fn name(self) -> &'static str {
        match self {
            Self::Punctuation => "punctuation",
            Self::Lookalikes => "lookalikes",
            Self::Leet => "leet",
            Self::Kana => "kana",
        }
    }
}
