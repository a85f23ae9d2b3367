//! The ready classes of characters that match one another.

use std::collections::BTreeSet;

use super::lookalikes;
use super::unicode::Mode;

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

/// Each starts with its ASCII character.
const PUNCTUATION: [&str; 3] = ["'‘’‚‛ʼ′＇", "\"“”„‟″＂", "-‐‑‒–—―−﹘﹣－"];
const LEET: [&str; 6] = ["a4@", "e3", "i1", "o0", "s5$", "t7"];

/// The pairs of characters that `folds` make equal. Where two pairs cannot both hold, the earlier one does.
pub(super) fn pairs(mode: Mode, folds: &BTreeSet<Fold>) -> Vec<(char, char)> {
    let mut pairs = Vec::new();
    if folds.contains(&Fold::Leet) {
        pairs.extend(LEET.into_iter().flat_map(pairs_of_class));
    }
    if folds.contains(&Fold::Punctuation) {
        pairs.extend(PUNCTUATION.into_iter().flat_map(pairs_of_class));
    }
    if folds.contains(&Fold::Kana) {
        pairs.extend(('ぁ'..='ゖ').zip('ァ'..='ヶ'));
        pairs.extend([('ゝ', 'ヽ'), ('ゞ', 'ヾ')]);
    }
    if folds.contains(&Fold::Lookalikes) {
        // A low quote looks like a comma, and a dash like the ideograph for one. They stay punctuation.
        let is_taken = |c: char| {
            !c.is_ascii()
                && folds.contains(&Fold::Punctuation)
                && PUNCTUATION.iter().any(|class| class.contains(c))
        };
        pairs
            .extend(lookalikes::pairs(mode).filter(|&(model, member)| !is_taken(model) && !is_taken(member)));
    }
    pairs
}

/// The first character with each of the others.
pub(super) fn pairs_of_class(class: &str) -> impl Iterator<Item = (char, char)> {
    let first = class.chars().next().unwrap_or_default();
    class.chars().skip(1).map(move |member| (first, member))
}
