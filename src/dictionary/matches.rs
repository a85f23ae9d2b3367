//! What a query returns.

use std::fmt;
use std::ops::Range;

use super::span::Span;
use crate::engine::{KeptRecords, Records, SearchMode, View};

/// Which matches a query returns. They are always ordered by start, the shorter first.
///
/// ```
/// use wordsieve::{Dictionary, MatchKind};
///
/// let dictionary = Dictionary::from_iter(["ab", "abc"]);
/// let ranges = |kind| Vec::from_iter(dictionary.find(kind, "abc ab").iter().map(|m| m.range()));
/// assert_eq!(ranges(MatchKind::Distinct), [0..2, 0..3]);
/// assert_eq!(ranges(MatchKind::All), [0..2, 0..3, 4..6]);
/// assert_eq!(ranges(MatchKind::Longest), [0..3, 4..6]);
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum MatchKind {
    /// The first occurrence of each word.
    Distinct,
    /// Every occurrence, overlapping ones included.
    All,
    /// The longest word at the leftmost start, then the same from its end on.
    Longest,
}

impl MatchKind {
    #[inline]
    pub(super) fn mode(self) -> SearchMode {
        match self {
            Self::Distinct => SearchMode::Distinct,
            Self::All => SearchMode::All,
            Self::Longest => SearchMode::Longest,
        }
    }
}

/// One occurrence of a word. Offsets are bytes of the text as it was given.
///
/// ```
/// use wordsieve::{Dictionary, MatchKind};
///
/// let dictionary = Dictionary::builder().ignore_case(true).build();
/// dictionary.add_with_value("Port", 80)?;
/// let matches = dictionary.find(MatchKind::All, "İzmir PORT");
/// let port = matches.iter().next().unwrap();
/// assert_eq!((port.start(), port.end(), port.range()), (7, 11, 7..11));
/// assert_eq!((port.word(), port.value()), (b"Port".to_vec(), 80));
/// # Ok::<(), wordsieve::Error>(())
/// ```
#[derive(Clone, Copy)]
pub struct Match<'a> {
    pub(super) span: Span,
    records: Records<'a>,
}

impl<'a> Match<'a> {
    #[inline]
    pub(super) fn new(records: Records<'a>, span: Span) -> Self {
        Self { span, records }
    }

    /// The offset of the first byte. See [`Match`] for an example.
    #[inline]
    pub fn start(&self) -> usize {
        self.span.start
    }

    /// The offset after the last byte. See [`Match`] for an example.
    #[inline]
    pub fn end(&self) -> usize {
        self.span.end
    }

    /// `start..end`, to slice the text with. See [`Match`] for an example.
    #[inline]
    pub fn range(&self) -> Range<usize> {
        self.span.start..self.span.end
    }

    /// The word's value. See [`Match`] for an example.
    #[inline]
    pub fn value(&self) -> u64 {
        self.records.value(self.span.word)
    }

    /// A copy of the word as it was added, whose spelling may differ from the text's. See [`Match`] for an
    /// example.
    pub fn word(&self) -> Vec<u8> {
        let mut word = Vec::new();
        self.write_word(&mut word);
        word
    }

    /// Appends the [`word`](Self::word) to `out`, which saves an allocation.
    ///
    /// ```
    /// use wordsieve::{Dictionary, MatchKind};
    ///
    /// let mut words = Vec::new();
    /// Dictionary::from_iter(["an"]).for_each(MatchKind::All, "banana", |found| found.write_word(&mut words));
    /// assert_eq!(words, b"anan");
    /// ```
    #[inline]
    pub fn write_word(&self, out: &mut Vec<u8>) {
        self.records.write_spelling(self.span.word, out);
    }
}

/// Two matches are equal if their ranges, words and values are, whichever dictionaries they come from.
///
/// ```
/// use wordsieve::{Dictionary, MatchKind};
///
/// let [one, other] = [["an"], ["an"]].map(|words| Dictionary::from_iter(words).find(MatchKind::All, "banana"));
/// assert!(one.iter().eq(&other));
/// ```
impl PartialEq for Match<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.range() == other.range() && self.value() == other.value() && self.word() == other.word()
    }
}

impl Eq for Match<'_> {}

impl fmt::Debug for Match<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Match")
            .field("range", &self.range())
            .field("word", &String::from_utf8_lossy(&self.word()))
            .field("value", &self.value())
            .finish()
    }
}

/// The matches of one query. It keeps the words of that moment in memory, so copy out what must last.
///
/// ```
/// use wordsieve::{Dictionary, MatchKind};
///
/// let matches = Dictionary::from_iter(["an"]).find(MatchKind::All, "banana");
/// assert_eq!((matches.len(), matches.is_empty()), (2, false));
/// assert!(matches.iter().map(|m| m.start()).eq([1, 3]));
/// ```
#[derive(Clone)]
pub struct Matches {
    /// An empty answer keeps nothing, which saves it a reference count that all threads share.
    records: Option<KeptRecords>,
    spans: Vec<Span>,
}

impl Matches {
    #[inline]
    pub(super) fn new(view: View<'_>, spans: Vec<Span>) -> Self {
        Self { records: (!spans.is_empty()).then(|| view.keep_records()), spans }
    }

    /// The number of matches. See [`Matches`] for an example.
    pub fn len(&self) -> usize {
        self.spans.len()
    }

    /// Whether nothing matched. See [`Matches`] for an example.
    pub fn is_empty(&self) -> bool {
        self.spans.is_empty()
    }

    /// The matches in order. See [`Matches`] for an example.
    pub fn iter(&self) -> MatchIter<'_> {
        MatchIter { records: self.records.as_ref().map(KeptRecords::get), spans: self.spans.iter() }
    }
}

impl<'a> IntoIterator for &'a Matches {
    type Item = Match<'a>;
    type IntoIter = MatchIter<'a>;

    fn into_iter(self) -> MatchIter<'a> {
        self.iter()
    }
}

impl PartialEq for Matches {
    fn eq(&self, other: &Self) -> bool {
        self.iter().eq(other)
    }
}

impl Eq for Matches {}

impl fmt::Debug for Matches {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.iter().fmt(f)
    }
}

/// The iterator over [`Matches`].
///
/// ```
/// use wordsieve::{Dictionary, MatchKind};
///
/// for found in &Dictionary::from_iter(["an"]).find(MatchKind::All, "banana") {
///     assert_eq!(found.word(), b"an");
/// }
/// ```
#[derive(Clone)]
pub struct MatchIter<'a> {
    records: Option<Records<'a>>,
    spans: std::slice::Iter<'a, Span>,
}

impl<'a> Iterator for MatchIter<'a> {
    type Item = Match<'a>;

    #[inline]
    fn next(&mut self) -> Option<Match<'a>> {
        Some(Match::new(self.records?, *self.spans.next()?))
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        self.spans.size_hint()
    }
}

impl ExactSizeIterator for MatchIter<'_> {}

impl fmt::Debug for MatchIter<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.clone()).finish()
    }
}
