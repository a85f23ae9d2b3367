//! One query's working memory, and the choice among its routes.

use std::ops::{ControlFlow, Range};

use super::banded::{BandedScan, Pack};
use super::dense::DenseDfa;
use super::fallback::Fallback;
use super::probe::HashProbe;
use super::progress::Progress;
use super::query::{Found, Query, SearchMode, Sink};
use crate::engine::index::{View, Waste};
use crate::engine::plan::Engine;
use crate::engine::text::{PADDING, Padded};
use crate::engine::words::WordId;

/// The sweep copies a text up to this long to where it has padding. In a longer one, few loads are near the end.
const COPIED_BYTES: usize = 256;

/// It costs nothing to make, and is best kept for the next query.
#[derive(Default)]
pub(crate) struct Searcher {
    routes: Routes,
    copy: Option<Box<[u8; COPIED_BYTES + PADDING]>>,
}

#[derive(Default)]
struct Routes {
    mode: SearchMode,
    progress: Progress,
    /// What this thread's queries have lost to the history of their dictionaries.
    unreported: Waste,
    probe: Option<Box<HashProbe>>,
    banded: Option<Box<BandedScan>>,
    dense: Option<Box<DenseDfa>>,
    fallback: Option<Box<Fallback>>,
}

impl Searcher {
    /// Starts a query. Its text may then be searched in consecutive ranges.
    #[inline(always)]
    pub(crate) fn begin(&mut self, view: View<'_>, mode: SearchMode) {
        let routes = &mut self.routes;
        routes.mode = mode;
        if mode == SearchMode::Distinct {
            routes.progress.seen.reset(&view.index.words);
            if let Some(banded) = &mut routes.banded {
                banded.begin();
            }
        }
        if let Some(fallback) = &mut routes.fallback {
            fallback.begin();
        }
    }

    /// Hands `sink` the matches that start in `starts`, in lots that are not empty, ordered by start and
    /// then by length. The ends of `text` count as the ends of the whole text. For [`SearchMode::Longest`], a
    /// later range must not start inside the last match.
    #[inline]
    pub(crate) fn run(
        &mut self,
        view: View<'_>,
        text: &[u8],
        starts: Range<usize>,
        sink: &mut dyn FnMut(&[Found]) -> ControlFlow<()>,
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
        sink: &mut dyn FnMut(&[Found]) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        if view.index.filters.is_none() && text.len() <= COPIED_BYTES && !text.has_padding() {
            let copy = self.copy.get_or_insert_with(bytemuck::zeroed_box);
            copy[..text.len()].copy_from_slice(text.bytes());
            return self.routes.run(view, Padded::new(&copy[..], text.len()), starts, sink);
        }
        self.routes.run(view, text, starts, sink)
    }

    /// Calls `answer` for each packed query with the packed text and the first occurrence of each word.
    /// Returns false, without any call, if the queries have to be searched one by one.
    pub(crate) fn run_pack(
        &mut self,
        view: View<'_>,
        pack: &mut Pack,
        answer: impl FnMut(Padded<'_>, &[Found]),
    ) -> bool {
        let Routes { progress, banded, unreported, .. } = &mut self.routes;
        if view.index.filters.is_some() || view.index.settings.engine == Engine::Automaton {
            return false;
        }
        let is_answered = pack.search(view.index, banded.get_or_insert_default(), progress, answer);
        view.charge(unreported, pack.bytes(), std::mem::take(&mut progress.budget.deleted));
        is_answered
    }

    /// Keeps those of `words` that are new to a query for [`SearchMode::Distinct`], which then knows them.
    pub(crate) fn keep_new(&mut self, words: &mut Vec<WordId>) {
        let kept = self.routes.progress.seen.keep_new(words, |&word| word);
        words.truncate(kept);
    }

    /// The work done so far, in units that do not depend on the machine.
    #[cfg(test)]
    pub(crate) fn steps(&self) -> usize {
        self.routes.progress.budget.steps
    }

    #[cfg(test)]
    pub(super) fn has_dfa(&self) -> bool {
        self.routes.dense.as_ref().is_some_and(|dense| dense.has_dfa())
    }
}

impl Routes {
    #[inline(always)]
    fn run(
        &mut self,
        view: View<'_>,
        text: Padded<'_>,
        starts: Range<usize>,
        sink: &mut Sink<'_>,
    ) -> ControlFlow<()> {
        let query = Query::new(view, text, self.mode);
        let flow = self.search(&query, starts.clone(), sink);
        // A query that stopped has read an unknown part of its text.
        let bytes = if flow.is_break() { starts.len().min(COPIED_BYTES) } else { starts.len() };
        view.charge(&mut self.unreported, bytes, std::mem::take(&mut self.progress.budget.deleted));
        flow
    }

    #[inline(always)]
    fn search(&mut self, query: &Query<'_>, starts: Range<usize>, sink: &mut Sink<'_>) -> ControlFlow<()> {
        let engine = query.index.settings.engine;
        let reach = (query.text.len() - starts.start).min(starts.len() + query.longest);
        self.progress.begin(query, reach);
        let mut at = starts.start;
        while at < starts.end {
            if engine != Engine::Automaton && !self.progress.is_dense() {
                let progress = &mut self.progress;
                at = match &query.index.filters {
                    Some(filters) => self.probe.get_or_insert_default().search(
                        query,
                        filters,
                        at..starts.end,
                        progress,
                        sink,
                    )?,
                    None => {
                        self.banded.get_or_insert_default().search(query, at..starts.end, progress, sink)?
                    }
                };
            }
            if at < starts.end {
                at = self.take_over(query, at..starts.end, sink)?;
            }
        }
        ControlFlow::Continue(())
    }

    /// Goes on where a route has stopped, for some of `starts` or none. Returns the next start.
    #[inline(never)]
    fn take_over(
        &mut self,
        query: &Query<'_>,
        starts: Range<usize>,
        sink: &mut Sink<'_>,
    ) -> ControlFlow<(), usize> {
        if self.progress.is_dense() {
            self.dense.get_or_insert_default().search(query, starts, &mut self.progress, sink)
        } else {
            self.fallback.get_or_insert_default().relieve(query, starts, &mut self.progress, sink)
        }
    }
}
