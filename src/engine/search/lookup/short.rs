//! A text that is shorter than a group. Its starts are the bits of one number, so it needs no lists of them.

use std::ops::ControlFlow;

use super::block::{Block, Tail};
use super::probe::Prober;
use super::probing::{Candidates, Probing, stages_pay};
use crate::engine::filter::{GroupMarks, Heads, Job, Positions, Simd};
use crate::engine::index::Outline;
use crate::engine::search::progress::Progress;
use crate::engine::search::query::{Query, SearchMode, Sink};

/// Up to this many tests of a head are done sooner than the byte classes get going.
const TINY_TESTS: usize = 24;

/// The starts, if the text is so short that it is best tested by heads alone.
#[inline(always)]
pub(super) fn starts_in_tiny_text(outline: &Outline, text: &[u8]) -> Option<Positions> {
    let heads = outline.heads.as_ref().filter(|_| text.len() <= TINY_TESTS)?.view()?;
    let is_dear = heads.has_two_lengths() && text.len() > TINY_TESTS / 2;
    if is_dear { None } else { Some(heads.starts_in(text)) }
}

/// One search, of the whole text.
pub(super) struct Short<'a, 's> {
    pub(super) query: &'a Query<'a>,
    pub(super) outline: &'a Outline,
    pub(super) tiny_starts: Option<Positions>,
    pub(super) tail: &'a mut Tail,
    pub(super) probing: &'a mut Probing,
    pub(super) progress: &'a mut Progress,
    pub(super) sink: &'a mut Sink<'s>,
}

impl Job for Short<'_, '_> {
    /// The end of the text, or its start if the budget ran out.
    type Output = ControlFlow<(), usize>;

    #[inline(always)]
    fn run(self, simd: impl Simd) -> Self::Output {
        let Self { query, outline, tiny_starts, tail, probing, progress, sink } = self;
        let len = query.text.len();
        let block = Block::new(query.text, 0, len, tail);
        let marks = match tiny_starts {
            Some(starts) => GroupMarks::of_starts(starts, len),
            None => mark(simd, outline, block),
        };
        if marks.starts.is_empty() {
            return ControlFlow::Continue(len);
        }

        let meter = &mut progress.meter;
        meter.grant(len);
        meter.walked(marks.starts.len());
        probing.found.set_len(0);
        let prober = &Prober::new(query, block);
        let candidates = Candidates { offsets: marks.starts, fitting: |offset| marks.lengths_at(offset) };
        let mut outcome = Ok(());
        if stages_pay(query, marks.starts.len()) {
            probing.measure(prober, &outline.lengths, candidates);
            outcome = probing.in_stages(prober, true, meter);
        } else {
            probing.in_turn(prober, &outline.lengths, candidates, meter);
        }
        if outcome.and(meter.check()).is_err() {
            return ControlFlow::Continue(0);
        }
        progress.note_block(query, len, probing.found.len());
        if query.mode == SearchMode::Distinct {
            let new = progress.seen.keep_new(probing.found.items(), |found| found.word);
            probing.found.set_len(new);
        }
        query.deliver(probing.found.items(), len, sink)
    }
}

/// The marks, with only the starts that the heads, if any, allow.
#[inline(always)]
fn mark(simd: impl Simd, outline: &Outline, block: Block<'_>) -> GroupMarks {
    let mut marks = GroupMarks::of(simd, &outline.classes, block.text);
    if let Some(heads) = outline.heads.as_ref().and_then(Heads::view) {
        marks.starts = heads.narrow(marks.starts, block.text);
    }
    marks
}
