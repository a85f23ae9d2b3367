//! Goes through a text block by block, and picks for each the cheapest way to its matches.

use std::ops::{ControlFlow, Range};

use super::block::{Block, Tail};
use super::lanes::{Course, LANES_BLOCK, Lanes};
use super::probe::Prober;
use super::probing::{Candidates, Probing, stages_pay};
use super::shelf::Shelf;
use super::short::{Short, starts_in_tiny_text};
use super::starts::{Passed, list_marked};
use crate::engine::filter::{GROUP, Job, LengthSet, Lengths, Marks, Positions, Simd};
use crate::engine::index::Outline;
use crate::engine::search::meter::{Meter, OverBudget};
use crate::engine::search::progress::{FIRST_BLOCK, Progress, next_block_len};
use crate::engine::search::query::{Found, Query, SearchMode, Sink};

/// In a shorter text, byte classes find the starts sooner than a pass gets going.
const PASSES_FROM: usize = 256;
/// Lanes pay where one position in this many is inside a longest match.
const COVERED: usize = 4;

#[derive(Default)]
pub(in crate::engine::search) struct Lookup {
    tail: Tail,
    marks: Marks,
    passed: Option<Passed>,
    offsets: Shelf<u16>,
    lanes: Lanes,
    probing: Probing,
}

impl Lookup {
    /// Returns the next start to search, which is within `starts` only if the budget ran out there or
    /// the text is crowded.
    #[inline(always)]
    pub(in crate::engine::search) fn search(
        &mut self,
        query: &Query<'_>,
        outline: &Outline,
        starts: Range<usize>,
        progress: &mut Progress,
        sink: &mut Sink<'_>,
    ) -> ControlFlow<(), usize> {
        let cpu = query.index.settings.cpu;
        let text = query.text.bytes();
        if text.len() >= GROUP || starts.len() < text.len() {
            return cpu.run(Run { lookup: self, query, outline, starts, progress, sink });
        }
        let tiny_starts = starts_in_tiny_text(outline, text);
        if tiny_starts.is_some_and(Positions::is_empty) {
            return ControlFlow::Continue(starts.end);
        }
        let Self { tail, probing, .. } = self;
        cpu.run(Short { query, outline, tiny_starts, tail, probing, progress, sink })
    }
}

/// The places in a block where a word may start.
struct Listed<'a> {
    offsets: &'a [u16],
    /// What the byte classes say, if they found the offsets.
    marks: Option<&'a Marks>,
}

impl Listed<'_> {
    #[inline(always)]
    fn probe(
        self,
        prober: &Prober<'_>,
        filter: &Lengths,
        probing: &mut Probing,
        meter: &mut Meter,
    ) -> Result<(), OverBudget> {
        let offsets = self.offsets.iter().map(|&offset| usize::from(offset));
        let up_to_end = |offset| LengthSet::up_to(prober.block.text.len() - offset);
        if !stages_pay(prober.query, self.offsets.len()) {
            let fitting = |offset| match self.marks {
                Some(marks) => marks.lengths_at(offset),
                None => up_to_end(offset),
            };
            probing.in_turn(prober, filter, Candidates { offsets, fitting }, meter);
            return Ok(());
        }
        if let Some(marks) = self.marks {
            let fitting = |offset| marks.lengths_at(offset);
            probing.measure(prober, filter, Candidates { offsets, fitting });
        } else {
            probing.measure(prober, filter, Candidates { offsets, fitting: up_to_end });
        }
        probing.in_stages(prober, self.marks.is_none_or(Marks::may_miss_letters), meter)
    }
}

/// One search.
struct Run<'a, 's> {
    lookup: &'a mut Lookup,
    query: &'a Query<'a>,
    outline: &'a Outline,
    starts: Range<usize>,
    progress: &'a mut Progress,
    sink: &'a mut Sink<'s>,
}

impl Job for Run<'_, '_> {
    type Output = ControlFlow<(), usize>;

    #[inline(always)]
    fn run(self, simd: impl Simd) -> Self::Output {
        let Self { lookup, query, outline, starts, progress, sink } = self;
        let Lookup { tail, marks, passed, offsets, lanes, probing } = lookup;
        let uses_passes = starts.len() >= PASSES_FROM && !query.index.passes.is_empty();
        let mut uses_lanes = false;
        let mut block_len = FIRST_BLOCK;
        let mut at = starts.start;
        while at < starts.end {
            let block = Block::new(query.text, at, block_len.min(starts.end - at), tail);
            let meter = &mut progress.meter;
            meter.grant(block.len);
            probing.found.set_len(0);
            let listed = if uses_passes && !uses_lanes {
                Listed { offsets: passed.get_or_insert_default().find(query, block), marks: None }
            } else {
                marks.mark(simd, &outline.classes, block.text, block.len);
                offsets.set_len(0);
                if !uses_lanes {
                    list_marked(marks, outline.heads.as_ref(), block, offsets);
                }
                Listed { offsets: offsets.items(), marks: Some(marks) }
            };
            let survivors = listed.offsets.len();
            meter.walked(survivors);
            let lengths = &outline.lengths;
            if uses_lanes {
                let prober = &Prober::new(query, block);
                lanes.run(Course { prober, marks, lengths }, &mut probing.found, meter);
            } else if survivors > 0
                && listed.probe(&Prober::new(query, block), lengths, probing, meter).is_err()
            {
                break;
            }
            if meter.check().is_err() {
                break;
            }
            progress.note_block(query, block.len, probing.found.len());
            if query.mode == SearchMode::Distinct {
                let new = progress.seen.keep_new(probing.found.items(), |found| found.word);
                probing.found.set_len(new);
            }
            let found = &*probing.found.items();
            at = query.deliver(found, at + block.len, sink)?;
            if at >= starts.end || progress.is_crowded() {
                break;
            }
            uses_lanes = query.mode == SearchMode::Longest && COVERED * covered_bytes(found) > block.len;
            block_len = if uses_lanes { LANES_BLOCK } else { next_block_len(block.len, survivors) };
            if query.mode == SearchMode::Any {
                block_len = block_len.min(2 * block.len);
            }
        }
        ControlFlow::Continue(at)
    }
}

/// About how many bytes these matches cover, judged by the first few.
#[inline(always)]
fn covered_bytes(found: &[Found]) -> usize {
    const SAMPLED: usize = 32;
    let sample = &found[..found.len().min(SAMPLED)];
    let bytes: usize = sample.iter().map(|found| (found.len as usize).min(16)).sum();
    bytes * found.len() / sample.len().max(1)
}
