//! Which strategy searches a text, and which goes on where that one stops.

use std::ops::{ControlFlow, Range};

use super::banded::BandedScan;
use super::dense::DenseDfa;
use super::fallback::Fallback;
use super::probe::HashProbe;
use super::progress::{self, Progress};
use super::query::{Outcome, Query, Sink};
use crate::engine::index::{GenerationId, Layout};
use crate::engine::plan::Engine;
use crate::engine::plan::tuning::{FIRST_BLOCK, SKIPS_FROM};

#[derive(Clone, Copy)]
enum Strategy {
    /// The hash probe or the banded scan, as the generation is laid out.
    Table,
    DenseDfa,
    Fallback,
}

/// Each strategy's working memory, which is made when it is first needed.
#[derive(Default)]
pub(super) struct Strategies {
    pub(super) progress: Progress,
    pub(super) probe: Option<Box<HashProbe>>,
    pub(super) banded: Option<Box<BandedScan>>,
    pub(super) dense: Option<Box<DenseDfa>>,
    pub(super) fallback: Option<Box<Fallback>>,
    /// The words with which the last text was dense to its end.
    ended_dense: Option<GenerationId>,
}

impl Strategies {
    pub(super) fn heap_bytes(&self) -> usize {
        self.progress.seen.heap_bytes()
            + self.probe.as_deref().map_or(0, HashProbe::heap_bytes)
            + self.banded.as_deref().map_or(0, BandedScan::heap_bytes)
            + self.dense.as_deref().map_or(0, DenseDfa::heap_bytes)
            + self.fallback.as_deref().map_or(0, Fallback::heap_bytes)
    }

    #[inline(always)]
    pub(super) fn search(
        &mut self,
        query: &Query<'_>,
        mut starts: Range<usize>,
        sink: &mut Sink<'_>,
    ) -> ControlFlow<()> {
        if starts.len() >= SKIPS_FROM {
            starts.start = query.index.required_bytes.skip(query.text.bytes(), starts.clone());
        }
        self.progress.begin(query, &starts);
        let mut strategy = self.first_strategy(query, &starts);
        while !starts.is_empty() {
            (strategy, starts.start) = match self.run(strategy, query, starts.clone(), sink)? {
                Outcome::Done => return ControlFlow::Continue(()),
                Outcome::OverBudget { at } => (Strategy::Fallback, at),
                Outcome::Dense { from } => (Strategy::DenseDfa, from),
                Outcome::BackToTable { at } => (Strategy::Table, at),
            };
        }
        if matches!(strategy, Strategy::DenseDfa) {
            self.ended_dense = Some(query.index.id);
        }
        ControlFlow::Continue(())
    }

    #[inline(always)]
    fn first_strategy(&mut self, query: &Query<'_>, starts: &Range<usize>) -> Strategy {
        // A short text ends before it could show that it is dense, so it is taken to be like the last one.
        let follows_dense_text = self.ended_dense.take() == Some(query.index.id);
        if query.index.settings.engine == Engine::Automaton {
            Strategy::Fallback
        } else if follows_dense_text && starts.len() <= FIRST_BLOCK && progress::suits_dfa(query) {
            Strategy::DenseDfa
        } else {
            Strategy::Table
        }
    }

    #[inline(always)]
    fn run(
        &mut self,
        strategy: Strategy,
        query: &Query<'_>,
        starts: Range<usize>,
        sink: &mut Sink<'_>,
    ) -> ControlFlow<(), Outcome> {
        let progress = &mut self.progress;
        match (strategy, &query.index.layout) {
            (Strategy::Table, Layout::HashProbe(filters)) => {
                self.probe.get_or_insert_default().search(query, filters, starts, progress, sink)
            }
            (Strategy::Table, Layout::BandedScan) => {
                self.banded.get_or_insert_default().search(query, starts, progress, sink)
            }
            (Strategy::DenseDfa, _) => {
                self.dense.get_or_insert_default().search(query, starts, progress, sink)
            }
            (Strategy::Fallback, _) => {
                self.fallback.get_or_insert_default().search(query, starts, progress, sink)
            }
        }
    }
}
