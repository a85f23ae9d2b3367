//! Queries on whole texts.

use std::ops::ControlFlow;

use super::{Dictionary, Match, MatchKind, Matches};

impl Dictionary {
    /// The matches of one kind in `text`, ordered by start, the shorter first.
    ///
    /// The time is proportional to the text and the answer, with these exceptions:
    ///
    /// - Words that overlap themselves, such as `aaaa`, make a query build an automaton of those words first.
    ///   If memory is short, or under [`Engine::Table`](crate::Engine::Table), they cost their length at each
    ///   position instead. So do words that were chosen to collide in the fixed hash.
    /// - Where whole words meet [skipped](crate::Builder::skip) characters or
    ///   [classes](crate::Builder::same), a boundary can cost a step for each word that starts there.
    ///
    /// Like every query, it may start a short-lived thread: once queries have lost enough time to deleted
    /// words or to an outdated plan, the table is rebuilt in the background.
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
