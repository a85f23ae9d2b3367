//! Where a match may start and end.

use std::sync::atomic::AtomicU8;
use std::sync::atomic::Ordering::Relaxed;

use icu_properties::CodePointMapData;
use icu_properties::props::{GeneralCategory, GeneralCategoryGroup, LineBreak, Script};

use super::utf8::{char_before, first_char};

/// The rule for the two edges of a match.
///
/// Every rule looks only at the character on each side of a position. The automaton depends on that:
/// the edges inside a word are then the same in any text that holds it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Boundary {
    is_whole_words: bool,
    /// False beyond ASCII.
    is_word_byte: [bool; 256],
    /// Further characters beyond ASCII that are part of a word, sorted.
    word_chars: Vec<char>,
}

/// Allows a match anywhere.
impl Default for Boundary {
    fn default() -> Self {
        Self { is_whole_words: false, ..Self::whole_words([]) }
    }
}

impl Boundary {
    /// The most bytes that a rule reads on either side of a position.
    pub(crate) const CONTEXT: usize = 4;

    /// Allows a match only at the edges of words, of which `word_chars` are part too.
    pub(crate) fn whole_words(word_chars: impl IntoIterator<Item = char>) -> Self {
        let mut is_word_byte = [false; 256];
        for byte in 0..0x80u8 {
            is_word_byte[usize::from(byte)] = byte.is_ascii_alphanumeric() || byte == b'_';
        }
        let mut beyond_ascii = Vec::new();
        for c in word_chars {
            if c.is_ascii() {
                is_word_byte[c as usize] = true;
            } else {
                beyond_ascii.push(c);
            }
        }
        beyond_ascii.sort_unstable();
        Self { is_whole_words: true, is_word_byte, word_chars: beyond_ascii }
    }

    #[inline]
    pub(crate) fn is_whole_words(&self) -> bool {
        self.is_whole_words
    }

    /// For whole words: whether no match starts right after this ASCII byte, or ends right before it,
    /// where the match's own outermost byte is ASCII too.
    #[inline]
    pub(crate) fn is_word_byte(&self, byte: u8) -> bool {
        self.is_word_byte[usize::from(byte)]
    }

    /// Whether `c` goes on with a word that it follows.
    pub(crate) fn is_word_char(&self, c: char) -> bool {
        self.class(c) == Class::Word
    }

    /// Whether putting one of these characters for the other moves no boundary.
    pub(crate) fn treats_alike(&self, a: char, b: char) -> bool {
        self.class(a) == self.class(b) && Class::of(a).is_mark() == Class::of(b).is_mark()
    }

    /// A rule for a text in which the second of each pair was put for the first. It allows every match that
    /// this one allows in the text as it was, and may allow more.
    pub(crate) fn after_substituting(&self, pairs: &[(char, char)]) -> Self {
        let mut loosened = self.clone();
        for &(written, substitute) in pairs {
            match (self.class(written), self.class(substitute)) {
                _ if self.treats_alike(written, substitute) => {}
                _ if Class::of(substitute).is_mark() => return Self::default(),
                (Class::Word | Class::Mark, _) | (Class::Separator, Class::Unspaced) => {}
                (Class::Separator, Class::Word) if substitute.is_ascii() => {
                    loosened.is_word_byte[substitute as usize] = false;
                }
                _ => return Self::default(),
            }
        }
        loosened
    }

    #[inline]
    pub(crate) fn allows_start(&self, text: &[u8], at: usize) -> bool {
        if !self.is_whole_words {
            return true;
        }
        match ascii_sides(text, at) {
            Some([before, _]) => !self.is_word_byte(before),
            None => self.sides(text, at).is_some_and(|[before, after]| separates(before, after)),
        }
    }

    #[inline]
    pub(crate) fn allows_end(&self, text: &[u8], at: usize) -> bool {
        if !self.is_whole_words {
            return true;
        }
        match ascii_sides(text, at) {
            Some([_, after]) => !self.is_word_byte(after),
            None => self.sides(text, at).is_some_and(|[before, after]| separates(after, before)),
        }
    }

    /// The characters around `at`, or `None` inside a character or between one and its combining mark.
    fn sides(&self, text: &[u8], at: usize) -> Option<[Class; 2]> {
        let before = match char_before(text, at) {
            Some((start, c)) if start + c.len_utf8() > at => return None,
            Some((_, c)) => self.class(c),
            None => Class::Separator,
        };
        match first_char(&text[at..]) {
            Some(c) if at > 0 && !c.is_ascii() && Class::of(c).is_mark() => None,
            Some(c) => Some([before, self.class(c)]),
            None => Some([before, Class::Separator]),
        }
    }

    #[inline(always)]
    fn class(&self, c: char) -> Class {
        if c.is_ascii() {
            if self.is_word_byte(c as u8) { Class::Word } else { Class::Separator }
        } else if self.word_chars.binary_search(&c).is_ok() {
            Class::Word
        } else {
            Class::of(c)
        }
    }
}

#[inline(always)]
fn ascii_sides(text: &[u8], at: usize) -> Option<[u8; 2]> {
    let (&before, &after) = (text.get(at.wrapping_sub(1))?, text.get(at)?);
    (before | after).is_ascii().then_some([before, after])
}

/// Whether a match can have `inside` as its outermost character when `outside` is next to it.
#[inline(always)]
fn separates(outside: Class, inside: Class) -> bool {
    !matches!(outside, Class::Word | Class::Mark) || matches!(inside, Class::Unspaced | Class::UnspacedMark)
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Class {
    /// Spaces, punctuation, symbols, bytes that are not UTF-8, and the ends of the text.
    Separator = 1,
    /// Letters, digits, `_`, the soft hyphen and the joiners.
    Word,
    Mark,
    /// A character of a script that is written without spaces.
    Unspaced,
    UnspacedMark,
}

/// The classes of planes 0 and 1. Each is zero until its character is met.
static CLASSES: [AtomicU8; 0x2_0000] = [const { AtomicU8::new(0) }; 0x2_0000];

impl Class {
    #[inline(always)]
    fn of(c: char) -> Self {
        match CLASSES.get(c as usize).map_or(0, |class| class.load(Relaxed)) {
            1 => Self::Separator,
            2 => Self::Word,
            3 => Self::Mark,
            4 => Self::Unspaced,
            5 => Self::UnspacedMark,
            _ => Self::work_out(c),
        }
    }

    #[cold]
    fn work_out(c: char) -> Self {
        const WORD: GeneralCategoryGroup = GeneralCategoryGroup::Letter
            .union(GeneralCategoryGroup::Mark)
            .union(GeneralCategoryGroup::DecimalNumber)
            .union(GeneralCategoryGroup::LetterNumber)
            .union(GeneralCategoryGroup::ConnectorPunctuation);
        let class = match c {
            // The soft hyphen, the non-joiner, the joiner and the word joiner.
            '\u{AD}' | '\u{200C}' | '\u{200D}' | '\u{2060}' => Self::Word,
            _ if !WORD.contains(category(c)) || is_variation_selector(c) => Self::Separator,
            _ if is_unspaced(c) && is_mark(c) => Self::UnspacedMark,
            _ if is_unspaced(c) => Self::Unspaced,
            _ if is_mark(c) => Self::Mark,
            _ => Self::Word,
        };
        if let Some(remembered) = CLASSES.get(c as usize) {
            remembered.store(class as u8, Relaxed);
        }
        class
    }

    #[inline(always)]
    fn is_mark(self) -> bool {
        matches!(self, Self::Mark | Self::UnspacedMark)
    }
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

fn category(c: char) -> GeneralCategory {
    CodePointMapData::<GeneralCategory>::new().get(c)
}

pub(crate) fn is_mark(c: char) -> bool {
    GeneralCategoryGroup::Mark.contains(category(c))
}
