//! The engine's entry point for a query, and the working memory that a thread keeps between queries.

use std::ops::{ControlFlow, Range};

use super::banded::Pack;
use super::choice::Strategies;
use super::query::{Found, Query, SearchMode, Sink};
use crate::engine::index::{Layout, View, Waste};
use crate::engine::plan::Engine;
use crate::engine::plan::tuning::COPIED_BYTES;
use crate::engine::text::{PADDING, Padded};
use crate::engine::words::WordId;

/// It costs nothing to make, and is best kept for the next query.
#[derive(Default)]
pub(crate) struct Searcher {
    mode: SearchMode,
    strategies: Strategies,
    /// What this thread's queries have lost to the history of their dictionaries.
    unreported: Waste,
    /// Where a short text gets its padding.
    copy: Option<Box<[u8; COPIED_BYTES + PADDING]>>,
}

impl Searcher {
    /// Starts a query. Its text may then be searched in consecutive ranges.
    #[inline(always)]
    pub(crate) fn begin(&mut self, view: View<'_>, mode: SearchMode) {
        let strategies = &mut self.strategies;
        self.mode = mode;
        if mode == SearchMode::Distinct {
            strategies.progress.seen.reset(&view.index.words);
            if let Some(banded) = &mut strategies.banded {
                banded.begin();
            }
        }
        if let Some(fallback) = &mut strategies.fallback {
            fallback.begin();
        }
    }

    /// Hands `sink` the matches that start in `starts`, in batches that are not empty, ordered by start and
    /// then by length. The ends of `text` count as the ends of the whole text. For [`SearchMode::Longest`], a
    /// later range must not start inside the last match.
    #[inline]
    pub(crate) fn run(
        &mut self,
        view: View<'_>,
        text: &[u8],
        starts: Range<usize>,
        sink: &mut Sink<'_>,
    ) -> ControlFlow<()> {
        self.run_padded(view, Padded::bare(text), starts, sink)
    }

    /// [`Self::run`] for a text that may have padding already.
    #[inline(always)]
    pub(crate) fn run_padded(
        &mut self,
        view: View<'_>,
        text: Padded<'_>,
        starts: Range<usize>,
        sink: &mut Sink<'_>,
    ) -> ControlFlow<()> {
        let mut query = Query::new(view, text, self.mode);
        if matches!(view.index.layout, Layout::BandedScan)
            && text.len() <= COPIED_BYTES
            && !text.has_padding()
        {
            let copy = self.copy.get_or_insert_with(bytemuck::zeroed_box);
            copy[..text.len()].copy_from_slice(text.bytes());
            query.text = Padded::new(&copy[..], text.len());
        }
        let flow = self.strategies.search(&query, starts.clone(), sink);
        // A query that stopped has read an unknown part of its text.
        let bytes = if flow.is_break() { starts.len().min(COPIED_BYTES) } else { starts.len() };
        view.charge(&mut self.unreported, bytes, self.strategies.progress.budget.take_deleted_matches());
        flow
    }

    /// Calls `answer` for each packed query with the packed text and the first occurrence of each word.
    /// Returns false, without any call, if the queries have to be searched one by one.
    pub(crate) fn run_pack(
        &mut self,
        view: View<'_>,
        pack: &mut Pack,
        answer: impl FnMut(Padded<'_>, &[Found]),
    ) -> bool {
        let Strategies { progress, banded, .. } = &mut self.strategies;
        if !matches!(view.index.layout, Layout::BandedScan) || view.index.settings.engine == Engine::Automaton
        {
            return false;
        }
        let is_answered = pack.search(view.index, banded.get_or_insert_default(), progress, answer);
        view.charge(&mut self.unreported, pack.bytes(), progress.budget.take_deleted_matches());
        is_answered
    }

    /// Keeps those of `words` that are new to a query for [`SearchMode::Distinct`], which then knows them.
    pub(crate) fn keep_new(&mut self, words: &mut Vec<WordId>) {
        let kept = self.strategies.progress.seen.keep_new(words, |&word| word);
        words.truncate(kept);
    }

    /// All of its working memory.
    pub(crate) fn heap_bytes(&self) -> usize {
        self.strategies.heap_bytes() + self.copy.as_deref().map_or(0, size_of_val)
    }

    /// The work done so far, in units that do not depend on the machine.
    #[cfg(test)]
    pub(crate) fn steps(&self) -> usize {
        self.strategies.progress.budget.steps
    }

    #[cfg(test)]
    pub(super) fn has_dfa(&self) -> bool {
        self.strategies.dense.as_ref().is_some_and(|dense| dense.has_dfa())
    }
}
