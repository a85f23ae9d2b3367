//! Rewriting a whole text.

use super::into_string;
use super::splice::Splice;
use crate::dictionary::read_view::ReadView;
use crate::dictionary::{Dictionary, Match, Snapshot};
use crate::engine::SearchMode;

impl Dictionary {
    /// A copy of `text` in which each leftmost-longest match is replaced by what `with` returns.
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

    /// [`replace`](Self::replace) for strings. Where a word that is not UTF-8 cuts a character, U+FFFD stands
    /// for the rest of it.
    ///
    /// ```
    /// let dictionary = wordsieve::Dictionary::from_iter(["heck"]);
    /// assert_eq!(dictionary.replace_str("oh heck", |_| "dear"), "oh dear");
    /// assert_eq!(dictionary.redact_str("oh heck", "#"), "oh #");
    /// assert_eq!(dictionary.mask_str("oh heck", '*'), "oh ****");
    /// ```
    pub fn replace_str<R: AsRef<str>>(&self, text: &str, mut with: impl FnMut(Match<'_>) -> R) -> String {
        into_string(self.replace(text, |found| StrBytes(with(found))))
    }

    /// [`redact`](Self::redact) for strings. See [`replace_str`](Self::replace_str) for an example.
    pub fn redact_str(&self, text: &str, with: &str) -> String {
        into_string(self.redact(text, with))
    }

    /// [`mask`](Self::mask) for strings. See [`replace_str`](Self::replace_str) for an example.
    pub fn mask_str(&self, text: &str, with: char) -> String {
        into_string(self.mask(text, with))
    }
}

impl Snapshot {
    /// A copy of `text` in which each leftmost-longest match is replaced by what `with` returns.
    pub fn replace<R: AsRef<[u8]>>(
        &self,
        text: impl AsRef<[u8]>,
        with: impl FnMut(Match<'_>) -> R,
    ) -> Vec<u8> {
        self.read_view().replace(text.as_ref(), with)
    }

    /// A copy of `text` in which each chain of overlapping matches is replaced by `with`, once.
    pub fn redact(&self, text: impl AsRef<[u8]>, with: impl AsRef<[u8]>) -> Vec<u8> {
        self.read_view().redact(text.as_ref(), with.as_ref())
    }

    /// A copy of `text` in which each character that a match covers is replaced by `with`.
    pub fn mask(&self, text: impl AsRef<[u8]>, with: char) -> Vec<u8> {
        self.read_view().mask(text.as_ref(), with)
    }

    /// [`replace`](Self::replace) for strings. Where a word that is not UTF-8 cuts a character, U+FFFD stands
    /// for the rest of it.
    pub fn replace_str<R: AsRef<str>>(&self, text: &str, mut with: impl FnMut(Match<'_>) -> R) -> String {
        into_string(self.replace(text, |found| StrBytes(with(found))))
    }

    /// [`redact`](Self::redact) for strings.
    pub fn redact_str(&self, text: &str, with: &str) -> String {
        into_string(self.redact(text, with))
    }

    /// [`mask`](Self::mask) for strings.
    pub fn mask_str(&self, text: &str, with: char) -> String {
        into_string(self.mask(text, with))
    }
}

struct StrBytes<S>(S);

impl<S: AsRef<str>> AsRef<[u8]> for StrBytes<S> {
    fn as_ref(&self) -> &[u8] {
        self.0.as_ref().as_bytes()
    }
}

impl ReadView<'_> {
    fn replace<R: AsRef<[u8]>>(&self, text: &[u8], mut with: impl FnMut(Match<'_>) -> R) -> Vec<u8> {
        self.rewrite(SearchMode::Longest, text, |splice, found, out| {
            splice.remove(text, found.range(), out);
            out.extend_from_slice(with(found).as_ref());
        })
    }

    fn redact(&self, text: &[u8], with: &[u8]) -> Vec<u8> {
        self.rewrite(SearchMode::LongestAtEachStart, text, |splice, found, out| {
            splice.redact(text, found.range(), with, out);
        })
    }

    fn mask(&self, text: &[u8], with: char) -> Vec<u8> {
        self.rewrite(SearchMode::LongestAtEachStart, text, |splice, found, out| {
            splice.mask(text, found.range(), with, out);
        })
    }

    #[inline]
    fn rewrite(
        &self,
        mode: SearchMode,
        text: &[u8],
        mut put: impl FnMut(&mut Splice, Match<'_>, &mut Vec<u8>),
    ) -> Vec<u8> {
        let (mut splice, mut out) = (Splice::at(0), Vec::with_capacity(text.len()));
        self.for_each(mode, text, |found| put(&mut splice, found, &mut out));
        splice.copy_until(text, text.len(), &mut out);
        out
    }
}
