//! The combinations of options that the naive matcher knows, and the letters to try them on.

use std::sync::OnceLock;

use wordsieve::{Builder, Dictionary, Fold};

/// Letters that reach every rule, in groups that are drawn from together.
pub const ALPHABETS: [&[&str]; 7] = [
    &["a", "b", "A", " ", " ", "\n", "\t", ".", "-", "+", "\0"],
    &["e", "E", "é", "É", "\u{301}", "\u{323}", "ẹ", "\u{200B}", "\u{AD}", " ", ".", "´", "ø", "o"],
    &["s", "S", "ß", "ẞ", "ſ", "f", "i", "ﬁ", "İ", "ı", "\u{212A}", "k", "Ⱥ", "ⱥ", " ", "-"],
    &["и", "И", "й", "Й", "\u{306}", "е", "ё", "Ё", "р", "Р", "я", "Я", "А", "ѐ", " ", "\u{A0}", "—"],
    &[
        "東", "京", "，", ",", "．", ".", "…", "ａ", "Ａ", "a", "\u{3000}", "＋", "か", "が", "\u{3099}",
        "\u{FF9E}",
    ],
    &[
        "\u{1100}", "\u{1161}", "\u{11A8}", "가", "각", "ㅏ", "ก", "\u{E34}", "\u{E48}", "क", "\u{93F}",
        "\u{200D}", " ",
    ],
    &[
        "Σ",
        "ς",
        "ά",
        "α",
        "\u{345}",
        "ι",
        "𐐀",
        "𐐨",
        "𝐀",
        "❤",
        "\u{FE0F}",
        "\u{FDFA}",
        "\u{2028}",
        "\u{E0041}",
        "a",
    ],
];

/// Letters for stars, capitals, host names and classes. The naive matcher knows their look-alikes.
pub const CLASS_ALPHABETS: [&[&str]; 3] = [
    &["a", "A", "A", "S", "s", "@", "$", "4", "*", "*", "\\", " ", "."],
    &["a", "A", "B", "1", "1", ".", ".", "-", " ", "*"],
    &["a", "а", "A", "А", "b", "B", "в", "В", "'", "’", "-", "—", "か", "カ", "x", "×", " ", "*", "."],
];

#[derive(Clone, Debug, Default)]
pub struct Options {
    pub ignore_case: bool,
    pub whole_words: bool,
    pub normalize: bool,
    pub ignore_accents: bool,
    pub skip: &'static str,
    pub word_chars: &'static str,
    pub wildcards: bool,
    pub acronyms: bool,
    pub domains: bool,
    pub same: &'static [&'static str],
    pub fold: &'static [Fold],
    /// The classes as they are converted, once that has been worked out.
    pub converted_classes: OnceLock<Vec<String>>,
}

impl Options {
    /// The first so many combinations have no wildcards, acronyms, domains or classes.
    pub const SIMPLE_COMBINATIONS: usize = 72;
    pub const COMBINATIONS: usize = Self::SIMPLE_COMBINATIONS * 8 * 6;

    pub fn combination(number: usize) -> Self {
        let (further, classes) = (number / Self::SIMPLE_COMBINATIONS, number / Self::SIMPLE_COMBINATIONS / 8);
        let folds: [&[Fold]; 6] =
            [&[], &[], &[Fold::Punctuation, Fold::Kana], &[Fold::Leet], &[Fold::Lookalikes], Fold::ALL];
        Self {
            ignore_case: number % 2 == 1,
            normalize: number / 2 % 3 == 1,
            ignore_accents: number / 2 % 3 == 2,
            whole_words: [false, true, true][number / 6 % 3],
            word_chars: ["", "", "+.—"][number / 6 % 3],
            skip: ["", ".-\n", " …Р\0", "S\u{200B}東ά"][number / 18 % 4],
            wildcards: further & 1 != 0,
            acronyms: further & 2 != 0,
            domains: further & 4 != 0,
            same: if matches!(classes, 1 | 5) { &["Bカ", "x.", "é東"] } else { &[] },
            fold: folds[classes],
            converted_classes: OnceLock::new(),
        }
    }

    /// Whether some option lacks the one that it needs, so that another combination matches alike.
    pub fn is_redundant(&self) -> bool {
        (self.wildcards && !self.has_boundaries()) || (self.acronyms && !self.ignore_case)
    }

    pub fn has_boundaries(&self) -> bool {
        self.whole_words || self.domains
    }

    pub fn has_classes(&self) -> bool {
        !self.same.is_empty() || !self.fold.is_empty()
    }

    /// The classes, as far as the alphabets have their members.
    pub fn classes(&self) -> Vec<&'static str> {
        let mut classes = self.same.to_vec();
        for fold in self.fold {
            classes.extend(match fold {
                Fold::Punctuation => &["'’", "-—"][..],
                Fold::Lookalikes => &["aа", "AА", "BВ", "'’", "x×"],
                Fold::Leet => &["a4@", "i1", "s$"],
                Fold::Kana => &["かカ"],
                _ => panic!("the naive matcher does not know {fold:?}"),
            });
        }
        classes
    }

    /// One of the alphabets whose rules the naive matcher knows under these options.
    pub fn alphabet(&self, choice: usize) -> &'static [&'static str] {
        let general = if self.fold.is_empty() { &ALPHABETS[..] } else { &[] };
        let all = [&CLASS_ALPHABETS[..], &CLASS_ALPHABETS, general].concat();
        all[choice % all.len()]
    }

    /// Bytes that are not UTF-8. None joins another to a character, and under classes none is part of one.
    pub fn broken_letters(&self) -> &'static [&'static [u8]] {
        if self.has_classes() { &[b"\xFF"] } else { &[b"\xFF", b"\xD0", b"\xE6\x9D"] }
    }

    pub fn builder(&self) -> Builder {
        let builder = Dictionary::builder()
            .ignore_case(self.ignore_case)
            .whole_words(self.whole_words)
            .normalize(self.normalize)
            .ignore_accents(self.ignore_accents)
            .skip(self.skip)
            .word_chars(self.word_chars)
            .wildcards(self.wildcards)
            .acronyms(self.acronyms)
            .domains(self.domains);
        let builder = self.same.iter().copied().fold(builder, Builder::same);
        self.fold.iter().copied().fold(builder, Builder::fold)
    }
}
