//! Where a match may start and end.

use icu_properties::CodePointMapData;
use icu_properties::props::{GeneralCategory, GeneralCategoryGroup, LineBreak, Script};

/// The rule for the two edges of a match.
///
/// Every rule looks only at the character on each side of a position. The automaton depends on that:
/// the edges inside a word are then the same in any text that holds it.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Boundary {
    is_whole_words: bool,
    /// Further characters that are part of a word, sorted.
    word_chars: Vec<char>,
}

impl Boundary {
    /// The most bytes that a rule reads on either side of a position.
    pub(crate) const CONTEXT: usize = 4;

    /// The default rule allows a match anywhere. This one needs the edges of words.
    pub(crate) fn whole_words(word_chars: impl IntoIterator<Item = char>) -> Self {
        let mut word_chars = Vec::from_iter(word_chars);
        word_chars.sort_unstable();
        Self { is_whole_words: true, word_chars }
    }

    #[inline]
    pub(crate) fn is_whole_words(&self) -> bool {
        self.is_whole_words
    }

    /// For whole words: whether no match starts right after this ASCII byte, or ends right before it,
    /// where the match's own outermost byte is ASCII too.
    #[inline]
    pub(crate) fn is_word_byte(&self, byte: u8) -> bool {
        ascii_class(byte) == Class::Word
    }

    #[inline]
    pub(crate) fn allows_start(&self, text: &[u8], at: usize) -> bool {
        !self.is_whole_words || sides(text, at).is_some_and(|(before, after)| separates(before, after))
    }

    #[inline]
    pub(crate) fn allows_end(&self, text: &[u8], at: usize) -> bool {
        !self.is_whole_words || sides(text, at).is_some_and(|(before, after)| separates(after, before))
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Class {
    /// Nothing: the text starts or ends here.
    Edge,
    /// Spaces, punctuation, symbols, and bytes that are not UTF-8.
    Separator,
    /// Letters, digits and `_`, and marks on them.
    Word,
    /// A character of a script that is written without spaces.
    Unspaced,
}

/// Whether a match can have `inside` as its outermost character when `outside` is next to it.
#[inline]
fn separates(outside: Class, inside: Class) -> bool {
    outside != Class::Word || inside == Class::Unspaced
}

/// The characters around `at`, or `None` inside a character or between one and its combining mark.
#[inline]
fn sides(text: &[u8], at: usize) -> Option<(Class, Class)> {
    let ascii = |byte: Option<&u8>| match byte {
        None => Some(Class::Edge),
        Some(byte) => byte.is_ascii().then(|| ascii_class(*byte)),
    };
    match (ascii(text.get(at.wrapping_sub(1))), ascii(text.get(at))) {
        (Some(before), Some(after)) => Some((before, after)),
        _ => unicode_sides(text, at),
    }
}

fn unicode_sides(text: &[u8], at: usize) -> Option<(Class, Class)> {
    let char_at = |start: usize| {
        let bytes = &text[start..text.len().min(start + Boundary::CONTEXT)];
        bytes.utf8_chunks().next().and_then(|chunk| chunk.valid().chars().next())
    };
    let mut before = if at == 0 { Class::Edge } else { Class::Separator };
    for back in 1..=at.min(Boundary::CONTEXT) {
        match char_at(at - back) {
            Some(c) if c.len_utf8() > back => return None,
            Some(c) if c.len_utf8() == back => before = class(c),
            Some(_) => {}
            None => continue,
        }
        break;
    }
    match char_at(at) {
        Some(c) if at > 0 && is_mark(c) && !is_variation_selector(c) => None,
        Some(c) => Some((before, class(c))),
        None => Some((before, if at == text.len() { Class::Edge } else { Class::Separator })),
    }
}

#[inline]
fn ascii_class(byte: u8) -> Class {
    if byte.is_ascii_alphanumeric() || byte == b'_' { Class::Word } else { Class::Separator }
}

fn class(c: char) -> Class {
    const WORD: GeneralCategoryGroup = GeneralCategoryGroup::Letter
        .union(GeneralCategoryGroup::Mark)
        .union(GeneralCategoryGroup::DecimalNumber)
        .union(GeneralCategoryGroup::LetterNumber)
        .union(GeneralCategoryGroup::ConnectorPunctuation);
    if !WORD.contains(category(c)) || is_variation_selector(c) {
        Class::Separator
    } else if is_unspaced(c) {
        Class::Unspaced
    } else {
        Class::Word
    }
}

fn category(c: char) -> GeneralCategory {
    CodePointMapData::<GeneralCategory>::new().get(c)
}

fn is_mark(c: char) -> bool {
    GeneralCategoryGroup::Mark.contains(category(c))
}

/// These are marks to Unicode, but they mostly follow emoji, which are not part of a word.
fn is_variation_selector(c: char) -> bool {
    icu_properties::CodePointSetData::new::<icu_properties::props::VariationSelector>().contains(c)
}

fn is_unspaced(c: char) -> bool {
    // Signs that both kana share, such as the long-vowel mark, belong to no single script.
    const SHARED_KANA_SIGNS: [std::ops::RangeInclusive<char>; 4] =
        ['\u{3031}'..='\u{3035}', '\u{3099}'..='\u{30FE}', '\u{FF70}'..='\u{FF70}', '\u{FF9E}'..='\u{FF9F}'];
    matches!(
        CodePointMapData::<Script>::new().get(c),
        Script::Han | Script::Hiragana | Script::Katakana | Script::Bopomofo | Script::Yi | Script::Tibetan
    ) || CodePointMapData::<LineBreak>::new().get(c) == LineBreak::ComplexContext
        || SHARED_KANA_SIGNS.iter().any(|signs| signs.contains(&c))
}
