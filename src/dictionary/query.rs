//! Every query on a whole text, for dictionaries and snapshots alike.

use std::num::NonZeroUsize;
use std::ops::ControlFlow;
use std::thread;

use parking_lot::Mutex;

use super::batch::{Batch, List};
use super::matches::{Match, MatchKind, Matches};
use super::read_view::ReadView;
use super::span::MatchBatch;
use super::window_pool;
use crate::engine::{SearchMode, View, WordId};

/// Starting a thread costs about as much as searching this many bytes.
const BYTES_PER_THREAD: usize = 32 << 10;
/// What a query costs apart from its text, in bytes of text.
const QUERY_OVERHEAD: usize = 64;
/// More batches than threads even out texts of unequal cost.
const BATCHES_PER_THREAD: usize = 16;

impl<'a> ReadView<'a> {
    /// Hands `sink` the matches in batches, until it breaks. Every query on a whole text comes through here.
    ///
    /// Without options the engine gets the text at once. Otherwise the window converts it a piece at a time,
    /// the selector searches each piece, and the post-filter drops what the engine cannot rule out.
    #[inline(always)]
    pub(super) fn search(
        &self,
        mode: SearchMode,
        text: &[u8],
        mut sink: impl FnMut(MatchBatch<'_>) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        let (words, is_exact) = (self.lists.words.entries, self.rules.is_exact());
        if is_exact && words.rules_out(text) {
            return ControlFlow::Continue(());
        }
        let mut window = window_pool::take_own();
        let flow = match window.direct(self, text) {
            Some((_, converted)) if !is_exact && words.rules_out(converted.bytes()) => {
                ControlFlow::Continue(())
            }
            Some((search, text)) => {
                search.begin(words, mode);
                search
                    .run_padded(words, text, 0..text.len(), &mut |found| sink(MatchBatch::Shifted(found, 0)))
            }
            None => window.run(self, mode, text, &mut sink),
        };
        window_pool::put_own(window, text.len());
        flow
    }

    #[inline(always)]
    pub(super) fn try_for_each<B>(
        &self,
        mode: SearchMode,
        text: &[u8],
        mut each: impl FnMut(Match<'_>) -> ControlFlow<B>,
    ) -> ControlFlow<B> {
        let mut result = ControlFlow::Continue(());
        let _ = self.search(mode, text, |batch| {
            let records = self.records();
            result = batch.try_for_each(|span| each(Match::new(records, span)));
            if result.is_break() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        });
        result
    }

    #[inline(always)]
    pub(super) fn for_each(&self, mode: SearchMode, text: &[u8], mut each: impl FnMut(Match<'_>)) {
        let _ = self.try_for_each::<()>(mode, text, |found| {
            each(found);
            ControlFlow::Continue(())
        });
    }

    #[inline(always)]
    pub(super) fn is_match(&self, text: &[u8]) -> bool {
        self.search(SearchMode::Any, text, |_| ControlFlow::Break(())).is_break()
    }

    #[inline]
    pub(super) fn find(&self, kind: MatchKind, text: &[u8]) -> Matches {
        let mut spans = Vec::new();
        let _ = self.search(kind.mode(), text, |batch| {
            batch.append_to(&mut spans);
            ControlFlow::Continue(())
        });
        Matches::new(self.lists.words.entries, spans)
    }

    pub(super) fn find_many<T: AsRef<[u8]> + Sync>(&self, kind: MatchKind, texts: &[T]) -> Vec<Matches> {
        let threads = self.threads_for(texts);
        let mut answers = vec![Matches::new(self.lists.words.entries, Vec::new()); texts.len()];
        let batch = texts.len().div_ceil(threads * BATCHES_PER_THREAD).max(1);
        let batches = Mutex::new(texts.chunks(batch).zip(answers.chunks_mut(batch)));
        let work = || {
            loop {
                let Some((texts, answers)) = batches.lock().next() else { return };
                for (text, answer) in texts.iter().zip(answers) {
                    *answer = self.find(kind, text.as_ref());
                }
            }
        };
        thread::scope(|scope| {
            for _ in 1..threads {
                // If the system refuses a thread, the others do its share.
                let _ = thread::Builder::new().spawn_scoped(scope, work);
            }
            work();
        });
        answers
    }

    fn threads_for(&self, texts: &[impl AsRef<[u8]>]) -> usize {
        let mut work: usize = 0;
        for text in texts {
            work = work.saturating_add(text.as_ref().len() + QUERY_OVERHEAD);
        }
        let useful = (work / BYTES_PER_THREAD).min(texts.len());
        if useful <= 1 {
            return 1;
        }
        let allowed = self.rules.threads.or_else(|| thread::available_parallelism().ok());
        allowed.map_or(1, NonZeroUsize::get).min(useful)
    }

    /// The record of `word`, in any of its spellings, and the list that holds it.
    pub(super) fn look_up(&self, list: List, word: &[u8]) -> Option<(View<'a>, WordId)> {
        let view = match list {
            List::Words => self.lists.words.entries,
            List::Allowed => self.lists.phrases?.entries,
        };
        let id = Batch::lend(|batch| view.find(batch.keys.of(self.rules, word).ok()?))?;
        Some((view, id))
    }

    pub(super) fn value(&self, word: &[u8]) -> Option<u64> {
        let (view, id) = self.look_up(List::Words, word)?;
        Some(view.records().value(id))
    }
}
