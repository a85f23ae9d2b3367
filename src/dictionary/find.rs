//! Queries on whole texts.

use std::ops::ControlFlow;

use super::{Dictionary, Match, MatchKind, Matches};

impl Dictionary {
    /// The matches of one kind in `text`, ordered by start, the shorter first.
    ///
    /// The time is proportional to the text and the answer, whatever the words.
    ///
    /// ```
    /// use wordsieve::{Dictionary, MatchKind};
    ///
    /// let dictionary = Dictionary::from_iter(["ab", "bbc", "bc"]);
    /// let matches = dictionary.find(MatchKind::Distinct, "abbc");
    /// assert!(matches.iter().map(|m| &"abbc"[m.range()]).eq(["ab", "bbc", "bc"]));
    /// ```
    pub fn find(&self, kind: MatchKind, text: impl AsRef<[u8]>) -> Matches {
        let text = text.as_ref();
        self.read(|read_view| read_view.find(kind, text))
    }

    /// Calls `each` for the matches that [`find`](Self::find) would give, without allocating.
    ///
    /// ```
    /// use wordsieve::{Dictionary, MatchKind};
    ///
    /// let mut count = 0;
    /// Dictionary::from_iter(["an"]).for_each(MatchKind::All, "banana", |_| count += 1);
    /// assert_eq!(count, 2);
    /// ```
    #[inline]
    pub fn for_each(&self, kind: MatchKind, text: impl AsRef<[u8]>, each: impl FnMut(Match<'_>)) {
        let text = text.as_ref();
        self.read(
            #[inline(always)]
            |read_view| read_view.for_each(kind.mode(), text, each),
        );
    }

    /// As [`for_each`](Self::for_each), but stops when `each` breaks, and returns that.
    ///
    /// ```
    /// use std::ops::ControlFlow::Break;
    /// use wordsieve::{Dictionary, MatchKind};
    ///
    /// let dictionary = Dictionary::from_iter(["an"]);
    /// assert_eq!(dictionary.try_for_each(MatchKind::All, "banana", |found| Break(found.range())), Break(1..3));
    /// ```
    #[inline]
    pub fn try_for_each<B>(
        &self,
        kind: MatchKind,
        text: impl AsRef<[u8]>,
        each: impl FnMut(Match<'_>) -> ControlFlow<B>,
    ) -> ControlFlow<B> {
        let text = text.as_ref();
        self.read(
            #[inline(always)]
            |read_view| read_view.try_for_each(kind.mode(), text, each),
        )
    }

    /// Whether any word occurs in `text`. It stops at the first.
    ///
    /// ```
    /// let dictionary = wordsieve::Dictionary::from_iter(["cent"]);
    /// assert!(dictionary.is_match("vincent") && !dictionary.is_match("vine"));
    /// ```
    #[inline]
    pub fn is_match(&self, text: impl AsRef<[u8]>) -> bool {
        let text = text.as_ref();
        self.read(
            #[inline(always)]
            |read_view| read_view.is_match(text),
        )
    }

    /// A copy of `text` in which each [`MatchKind::Longest`] match is replaced by what `with` returns.
    /// It is UTF-8 if the text, the words and the replacements are.
    ///
    /// ```
    /// let dictionary = wordsieve::Dictionary::from_iter(["darn", "heck"]);
    /// let clean = dictionary.replace("oh heck", |found| "*".repeat(found.range().len()));
    /// assert_eq!(String::from_utf8(clean).unwrap(), "oh ****");
    /// ```
    pub fn replace<R: AsRef<[u8]>>(
        &self,
        text: impl AsRef<[u8]>,
        with: impl FnMut(Match<'_>) -> R,
    ) -> Vec<u8> {
        let text = text.as_ref();
        self.read(|read_view| read_view.replace(text, with))
    }

    /// A copy of `text` in which each chain of overlapping matches is replaced by `with`, once. Unlike
    /// [`replace`](Self::replace), it leaves no part of any match.
    ///
    /// ```
    /// let dictionary = wordsieve::Dictionary::from_iter(["ann lee", "lee st"]);
    /// assert_eq!(dictionary.redact("to ann lee st now", "#"), b"to # now");
    /// ```
    pub fn redact(&self, text: impl AsRef<[u8]>, with: impl AsRef<[u8]>) -> Vec<u8> {
        let (text, with) = (text.as_ref(), with.as_ref());
        self.read(|read_view| read_view.redact(text, with))
    }

    /// A copy of `text` in which each character that a match covers is replaced by `with`.
    ///
    /// ```
    /// assert_eq!(wordsieve::Dictionary::from_iter(["rosé"]).mask("a rosé", '*'), b"a ****");
    /// ```
    pub fn mask(&self, text: impl AsRef<[u8]>, with: char) -> Vec<u8> {
        let text = text.as_ref();
        self.read(|read_view| read_view.mask(text, with))
    }

    /// [`find`](Self::find) for each of `texts`, on worker threads. All see the same words.
    ///
    /// ```
    /// use wordsieve::{Dictionary, MatchKind};
    ///
    /// let answers = Dictionary::from_iter(["an"]).find_many(MatchKind::All, &["banana", "kiwi"]);
    /// assert!(answers.iter().map(|matches| matches.len()).eq([2, 0]));
    /// ```
    pub fn find_many<T: AsRef<[u8]> + Sync>(&self, kind: MatchKind, texts: &[T]) -> Vec<Matches> {
        self.snapshot().find_many(kind, texts)
    }
}
