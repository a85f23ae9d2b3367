//! What folding and normalising mean, straight from ICU4X. The fast paths remember these answers.

use icu_casemap::CaseMapper;
use icu_normalizer::{ComposingNormalizer, DecomposingNormalizer};
use icu_properties::CodePointSetData;
use icu_properties::props::DefaultIgnorableCodePoint;
use smallvec::{SmallVec, smallvec};

use crate::engine::is_mark;

/// How far characters are normalised.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Normalization {
    #[default]
    AsWritten,
    Normalized,
    WithoutAccents,
}

/// Which differences between characters do not count.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Mode {
    pub(crate) ignore_case: bool,
    pub(crate) normalization: Normalization,
}

impl Mode {
    pub(super) const COUNT: usize = 6;

    #[inline]
    pub(super) fn number(self) -> usize {
        2 * self.normalization as usize + usize::from(self.ignore_case)
    }

    #[inline]
    pub(crate) fn normalizes(self) -> bool {
        self.normalization != Normalization::AsWritten
    }

    /// What `c` becomes on its own.
    pub(crate) fn form_of(self, c: char) -> String {
        let mut form = String::new();
        self.write(c.encode_utf8(&mut [0; 4]), &mut form);
        form
    }

    /// Appends `text` as it is matched. Each character of white space becomes a space of its own.
    pub(super) fn write(self, text: &str, out: &mut String) {
        if !self.normalizes() {
            let fold = |c| if self.ignore_case { CaseMapper::new().simple_fold(c) } else { c };
            return out.extend(text.chars().map(fold));
        }
        let visible = text.chars().filter(|&c| !is_ignorable(c));
        let mut parts = SmallVec::<[char; 64]>::new();
        for c in DecomposingNormalizer::new_nfkd().normalize_iter(visible) {
            let c = match self.normalization {
                _ if c.is_whitespace() => ' ',
                Normalization::WithoutAccents if is_accent_on(parts.last().copied(), c) => continue,
                Normalization::WithoutAccents => without_stroke(c),
                _ => c,
            };
            if self.ignore_case {
                parts.extend(full_fold(c));
            } else {
                parts.push(c);
            }
        }
        out.extend(ComposingNormalizer::new_nfkc().normalize_iter(parts.iter().copied()));
    }
}

fn full_fold(c: char) -> SmallVec<[char; 3]> {
    if c.is_ascii() {
        return smallvec![c.to_ascii_lowercase()];
    }
    CaseMapper::new().fold_string(c.encode_utf8(&mut [0; 4])).chars().collect()
}

pub(super) fn is_composed(text: &str) -> bool {
    ComposingNormalizer::new_nfkc().is_normalized(text)
}

pub(super) fn is_ignorable(c: char) -> bool {
    !c.is_ascii() && CodePointSetData::new::<DefaultIgnorableCodePoint>().contains(c)
}

/// Whether normalising may join `c` to the character before it, or move it past that one.
pub(super) fn attaches(c: char) -> bool {
    let first = DecomposingNormalizer::new_nfkd().normalize_iter([c].into_iter()).next().unwrap_or(c);
    // The only letters that compose: Hangul's vowels and final consonants, and a vowel of Kirat Rai.
    is_mark(first) || matches!(first, '\u{1161}'..='\u{11C2}' | '\u{16D67}')
}

/// Whether `c` is a mark that writers of its script often leave out.
fn is_accent_on(base: Option<char>, c: char) -> bool {
    match c {
        // Unicode takes the Cyrillic short i apart, but it is a letter of its own.
        '\u{306}' => !matches!(base, Some('и' | 'И')),
        // The marks that all scripts share.
        '\u{300}'..='\u{36F}' | '\u{1AB0}'..='\u{1AFF}' | '\u{1DC0}'..='\u{1DFF}' => true,
        '\u{20D0}'..='\u{20FF}' | '\u{FE20}'..='\u{FE2F}' => true,
        // Cyrillic signs, and the points of Hebrew, Arabic and Syriac.
        '\u{483}'..='\u{74A}' | '\u{898}'..='\u{8FF}' | '\u{FB1E}' => is_mark(c),
        _ => false,
    }
}

/// Unicode does not take these letters apart, but people type them without the stroke.
fn without_stroke(c: char) -> char {
    match c {
        'Đ' => 'D',
        'đ' => 'd',
        'Ħ' => 'H',
        'ħ' => 'h',
        'ı' => 'i',
        'Ł' => 'L',
        'ł' => 'l',
        'Ø' => 'O',
        'ø' => 'o',
        'Ŧ' => 'T',
        'ŧ' => 't',
        _ => c,
    }
}
