//! Where the original text has small letters, which case folding hides and acronyms depend on.

use std::ops::Range;

use icu_properties::CodePointMapData;
use icu_properties::props::GeneralCategory;

use crate::engine::{first_char, incomplete_tail};

/// Original text of this size is remembered as it is, however little is left of it once converted.
const VERBATIM_BYTES: usize = 64 << 10;

/// Whether `word` has two or more capitals and no small letter.
pub(crate) fn is_acronym(word: &[u8]) -> bool {
    let chars = || word.utf8_chunks().flat_map(|chunk| chunk.valid().chars());
    !chars().any(is_small) && chars().filter(|c| c.is_uppercase()).nth(1).is_some()
}

/// A letter such as `ǅ` is small in part.
#[inline]
fn is_small(c: char) -> bool {
    if c.is_ascii() {
        return c.is_ascii_lowercase();
    }
    c.is_lowercase() || CodePointMapData::<GeneralCategory>::new().get(c) == GeneralCategory::TitlecaseLetter
}

/// The case of the latest part of a text. Offsets count from the start of the whole original text.
#[derive(Clone, Copy, Default)]
pub(crate) struct LetterCase<'a> {
    text: &'a [u8],
    base: usize,
    /// The offsets of the small letters before `base`.
    earlier: &'a [usize],
}

impl<'a> LetterCase<'a> {
    #[inline]
    pub(crate) fn of_whole(text: &'a [u8]) -> Self {
        Self { text, ..Self::default() }
    }

    /// The offset of the first small letter that starts in `range`.
    #[inline]
    pub(crate) fn first_small(&self, range: Range<usize>) -> Option<usize> {
        if range.start < self.base
            && let Some(&at) = self.earlier.get(self.earlier.partition_point(|&at| at < range.start))
        {
            return (at < range.end).then_some(at);
        }
        (range.start.max(self.base)..range.end).find(|&at| self.is_small_at(at))
    }

    #[inline]
    fn is_small_at(&self, at: usize) -> bool {
        first_char(&self.text[at - self.base..]).is_some_and(is_small)
    }
}

/// Remembers the case of a text that arrives in chunks.
#[derive(Default)]
pub(crate) struct CaseHistory {
    text: Vec<u8>,
    base: usize,
    earlier: Vec<usize>,
}

impl CaseHistory {
    #[inline]
    pub(crate) fn get(&self) -> LetterCase<'_> {
        LetterCase { text: &self.text, base: self.base, earlier: &self.earlier }
    }

    #[inline]
    pub(crate) fn clear(&mut self) {
        self.text.clear();
        self.earlier.clear();
        self.base = 0;
    }

    /// Takes the next chunk. What came before it is now `converted_len` bytes of converted text.
    pub(crate) fn push(&mut self, chunk: &[u8], converted_len: usize) {
        // A long run of dropped characters must not pile up.
        if self.text.len() > VERBATIM_BYTES + 8 * converted_len {
            let end = self.base + self.text.len() - incomplete_tail(&self.text);
            let small = Vec::from_iter((self.base..end).filter(|&at| self.get().is_small_at(at)));
            self.earlier.extend(small);
            self.text.drain(..end - self.base);
            self.base = end;
        }
        self.text.extend_from_slice(chunk);
    }

    pub(crate) fn forget_before(&mut self, at: usize) {
        self.earlier.drain(..self.earlier.partition_point(|&small| small < at));
        if at > self.base {
            self.text.drain(..at - self.base);
            self.base = at;
        }
    }

    pub(crate) fn heap_bytes(&self) -> usize {
        self.text.capacity() + self.earlier.capacity() * size_of::<usize>()
    }
}
