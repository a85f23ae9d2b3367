//! Byte offsets in the units that other languages index strings by.

use std::fmt;
use std::ops::Range;

use crate::engine::incomplete_tail;

/// No more bytes than about this are counted for one offset, apart from the first count of the text.
const STRIDE: usize = 128;

/// What an offset counts. Bytes that are not UTF-8 count as the U+FFFD characters that
/// [`String::from_utf8_lossy`] puts for them. See [`Offsets`] for an example.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Unit {
    /// Bytes, as Rust and Go index strings.
    #[default]
    Bytes,
    /// Code points, as Python does.
    Chars,
    /// UTF-16 code units, as Java, C# and JavaScript do.
    Utf16,
}

impl Unit {
    /// The length of `text` in this unit.
    ///
    /// ```
    /// use wordsieve::Unit;
    ///
    /// assert_eq!([Unit::Bytes, Unit::Chars, Unit::Utf16].map(|unit| unit.count("é🍇")), [6, 2, 3]);
    /// ```
    pub fn count(self, text: impl AsRef<[u8]>) -> usize {
        let mut rest = text.as_ref();
        if self == Self::Bytes || rest.is_ascii() {
            return rest.len();
        }
        let mut count = 0;
        while let Err(error) = str::from_utf8(rest) {
            let (valid, invalid) = rest.split_at(error.valid_up_to());
            count += self.count_valid(valid) + 1;
            rest = &invalid[error.error_len().unwrap_or(invalid.len())..];
        }
        count + self.count_valid(rest)
    }

    fn count_valid(self, text: &[u8]) -> usize {
        let pair = u8::from(self == Self::Utf16);
        let mut count = 0;
        // Sums that fit a byte are vectorised best.
        for run in text.chunks(96) {
            let mut sum = 0;
            for &byte in run {
                sum += u8::from(byte & 0xC0 != 0x80) + (u8::from(byte >= 0xF0) & pair);
            }
            count += usize::from(sum);
        }
        count
    }
}

/// A byte offset at the start of a character, and the same place in units.
#[derive(Clone, Copy, Default)]
struct Place {
    byte: usize,
    units: usize,
}

/// Turns the byte ranges of one text's matches into another [`Unit`].
///
/// All the matches of a text together take time in proportion to the text and their number, however they
/// overlap and in whatever order they come.
///
/// ```
/// use wordsieve::{Dictionary, MatchKind, Offsets, Unit};
///
/// let text = "🍇 rosé wine";
/// let matches = Dictionary::from_iter(["rosé", "wine"]).find(MatchKind::All, text);
/// let mut offsets = Offsets::new(text, Unit::Utf16);
/// assert!(matches.iter().map(|found| offsets.range(found.range())).eq([3..7, 8..12]));
/// ```
#[derive(Clone)]
pub struct Offsets<'a> {
    text: &'a [u8],
    unit: Unit,
    last_start: Place,
    /// The place at each further multiple of `STRIDE`, as far as they have been needed.
    milestones: Vec<Place>,
}

impl<'a> Offsets<'a> {
    /// Prepares for `text`, without reading it. See [`Offsets`] for an example.
    pub fn new<T: AsRef<[u8]> + ?Sized>(text: &'a T, unit: Unit) -> Self {
        Self { text: text.as_ref(), unit, last_start: Place::default(), milestones: Vec::new() }
    }

    /// The units that hold these bytes. See [`Offsets`] for an example.
    ///
    /// # Panics
    /// If the range is not within the text.
    pub fn range(&mut self, bytes: Range<usize>) -> Range<usize> {
        assert!(bytes.start <= bytes.end && bytes.end <= self.text.len(), "{bytes:?} is not within the text");
        if self.unit == Unit::Bytes {
            return bytes;
        }
        self.last_start = self.place(self.round_down(bytes.start));
        let mut end = bytes.end;
        while self.round_down(end) != end {
            end += 1;
        }
        self.last_start.units..self.place(end).units
    }

    /// The start of the character, or of the broken one, that holds the byte at `at`.
    #[inline]
    fn round_down(&self, at: usize) -> usize {
        if self.text.get(at).is_none_or(|byte| byte & 0xC0 != 0x80) {
            return at;
        }
        let start = at - incomplete_tail(&self.text[..at]);
        let goes_on = match str::from_utf8(&self.text[start..=at]) {
            Ok(_) => true,
            Err(error) => error.error_len().is_none(),
        };
        if goes_on { start } else { at }
    }

    fn place(&mut self, byte: usize) -> Place {
        let is_near = byte.checked_sub(self.last_start.byte).is_some_and(|ahead| ahead <= STRIDE);
        let from = if is_near { self.last_start } else { self.milestone(byte / STRIDE) };
        self.advance(from, byte)
    }

    fn milestone(&mut self, number: usize) -> Place {
        while self.milestones.len() < number {
            let last = self.milestones.last().copied().unwrap_or_default();
            let next = self.round_down((self.milestones.len() + 1) * STRIDE);
            self.milestones.push(self.advance(last, next));
        }
        self.milestones[..number].last().copied().unwrap_or_default()
    }

    fn advance(&self, from: Place, byte: usize) -> Place {
        Place { byte, units: from.units + self.unit.count(&self.text[from.byte..byte]) }
    }
}

impl fmt::Debug for Offsets<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Offsets").field("unit", &self.unit).finish_non_exhaustive()
    }
}
