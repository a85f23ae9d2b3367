//! Queries on whole texts.

use std::num::NonZeroUsize;
use std::ops::ControlFlow;
use std::thread;

use parking_lot::Mutex;

use super::{Dictionary, Match, MatchKind, Matches, Span, Window};
use crate::engine::Snapshot;

/// Starting a thread costs about as much as searching this many bytes.
const BYTES_PER_THREAD: usize = 32 << 10;
/// What a query costs apart from its text, in bytes of text.
const QUERY_OVERHEAD: usize = 64;
/// More lots than threads even out texts of unequal cost.
const LOTS_PER_THREAD: usize = 16;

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
        let snapshot = self.snapshot();
        let spans = self.spans(&snapshot, kind, text.as_ref());
        Matches { snapshot, spans }
    }

    /// Whether any word occurs in `text`. It stops at the first.
    ///
    /// ```
    /// let dictionary = wordsieve::Dictionary::from_iter(["cent"]);
    /// assert!(dictionary.is_match("vincent") && !dictionary.is_match("vine"));
    /// ```
    pub fn is_match(&self, text: impl AsRef<[u8]>) -> bool {
        self.words.read(|_| ());
        let snapshot = self.snapshot();
        let stopped =
            self.search(&snapshot, MatchKind::Distinct, text.as_ref(), &mut |_| ControlFlow::Break(()));
        stopped.is_break()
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
        mut with: impl FnMut(Match<'_>) -> R,
    ) -> Vec<u8> {
        let (snapshot, text) = (self.snapshot(), text.as_ref());
        let (mut replaced, mut copied) = (Vec::with_capacity(text.len()), 0);
        let _ = self.search(&snapshot, MatchKind::Longest, text, &mut |spans| {
            for &span in spans {
                replaced.extend_from_slice(&text[copied..span.start]);
                replaced.extend_from_slice(with(Match::new(&snapshot, span)).as_ref());
                copied = span.end;
            }
            ControlFlow::Continue(())
        });
        replaced.extend_from_slice(&text[copied..]);
        replaced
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
        let snapshot = self.snapshot();
        let work =
            texts.iter().fold(0, |sum: usize, text| sum.saturating_add(text.as_ref().len() + QUERY_OVERHEAD));
        let threads = match (work / BYTES_PER_THREAD).min(texts.len()) {
            0 | 1 => 1,
            useful => self
                .threads
                .or_else(|| thread::available_parallelism().ok())
                .map_or(1, NonZeroUsize::get)
                .min(useful),
        };

        let mut answers = vec![Vec::new(); texts.len()];
        let lot = texts.len().div_ceil(threads * LOTS_PER_THREAD).max(1);
        let lots = Mutex::new(texts.chunks(lot).zip(answers.chunks_mut(lot)));
        let next_lot = || lots.lock().next();
        let work = || {
            for (text, answer) in
                std::iter::from_fn(next_lot).flat_map(|(texts, answers)| texts.iter().zip(answers))
            {
                *answer = self.spans(&snapshot, kind, text.as_ref());
            }
        };
        thread::scope(|scope| {
            for _ in 1..threads {
                // If the system refuses a thread, the others do its share.
                let _ = thread::Builder::new().spawn_scoped(scope, work);
            }
            work();
        });
        answers.into_iter().map(|spans| Matches { snapshot: snapshot.clone(), spans }).collect()
    }

    fn spans(&self, snapshot: &Snapshot, kind: MatchKind, text: &[u8]) -> Vec<Span> {
        let mut all = Vec::new();
        let _ = self.search(snapshot, kind, text, &mut |spans| {
            all.extend_from_slice(spans);
            ControlFlow::Continue(())
        });
        all
    }

    /// Hands `each` the longest match at every start, in lots.
    #[cfg(feature = "cli")]
    pub(crate) fn longest_at_each_start(
        &self,
        snapshot: &Snapshot,
        text: &[u8],
        mut each: impl FnMut(&[Span]),
    ) {
        Window::lend(|window| {
            window.begin(snapshot, self.case, MatchKind::Longest);
            window.keep_overlaps();
            let _ = window.finish(snapshot, text, &mut |spans| {
                each(spans);
                ControlFlow::Continue(())
            });
        });
    }

    /// Hands `sink` the matches in lots, none of them empty, until it breaks.
    pub(crate) fn search(
        &self,
        snapshot: &Snapshot,
        kind: MatchKind,
        text: &[u8],
        sink: &mut dyn FnMut(&[Span]) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        Window::lend(|window| {
            window.begin(snapshot, self.case, kind);
            window.finish(snapshot, text, sink)
        })
    }
}
