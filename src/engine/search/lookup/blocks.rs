//! Goes through a text block by block, and picks for each the cheapest way to its matches.

use std::ops::{ControlFlow, Range};

use super::lanes::{Course, LANES_BLOCK, Lanes};
use super::probe::Prober;
use super::shelf::Shelf;
use super::staged::Stages;
use super::starts::{Block, Passed, Start, list_marked, list_passed};
use crate::engine::filter::{Job, Marks, Simd};
use crate::engine::index::Outline;
use crate::engine::search::keep::keep_first;
use crate::engine::search::meter::{Meter, OverBudget};
use crate::engine::search::progress::{FIRST_BLOCK, Progress, next_block_len};
use crate::engine::search::query::{Found, Query, Sink, Want, keep_longest};

/// In a shorter text, byte classes find the starts sooner than a pass gets going.
const PASSES_FROM: usize = 256;
/// Fewer starts than this are probed one by one.
const STAGES_FROM: usize = 8;
/// Lanes pay where one position in this many is inside a longest match.
const COVERED: usize = 4;

#[derive(Default)]
pub(in crate::engine::search) struct Lookup {
    marks: Marks,
    passed: Option<Passed>,
    starts: Shelf<Start>,
    stages: Stages,
    lanes: Lanes,
    found: Shelf<Found>,
}

impl Lookup {
    /// Returns the next start to search, which is within `starts` only if the budget ran out there.
    #[inline(always)]
    pub(in crate::engine::search) fn search(
        &mut self,
        query: &Query<'_>,
        outline: &Outline,
        starts: Range<usize>,
        progress: &mut Progress,
        sink: &mut Sink<'_>,
    ) -> ControlFlow<(), usize> {
        macro_rules! with_levels {
            ($levels:literal) => {
                query.index.settings.cpu.run(Run::<$levels> {
                    lookup: self,
                    query,
                    outline,
                    starts,
                    progress,
                    sink,
                })
            };
        }
        match outline.lengths.level_count() {
            0 => with_levels!(0),
            1 => with_levels!(1),
            2 => with_levels!(2),
            3 => with_levels!(3),
            _ => with_levels!(4),
        }
    }

    /// Leaves in `found` the matches at the listed starts, of the kind that the query wants.
    #[inline(always)]
    fn probe_starts(
        &mut self,
        prober: &Prober<'_>,
        base: usize,
        meter: &mut Meter,
    ) -> Result<(), OverBudget> {
        let query = prober.query;
        let boundary = &query.index.settings.boundary;
        if boundary.is_whole_words() {
            // The classes know the letters of only some scripts.
            let text = query.text.bytes();
            let follows_ascii = |at: usize| text.get(at.wrapping_sub(1)).is_none_or(u8::is_ascii);
            let kept = keep_first(self.starts.items(), |start| {
                follows_ascii(start.at) || boundary.allows_start(text, start.at)
            });
            self.starts.set_len(kept);
        }
        let starts = &*self.starts.items();
        let is_short = query.text.len() < FIRST_BLOCK;
        if starts.len() < STAGES_FROM || query.want == Want::Any || query.want == Want::Longest && is_short {
            probe_in_turn(prober, starts, &mut self.found, meter);
            return Ok(());
        }
        self.stages.probe_all(prober, base, starts, &mut self.found, meter)?;
        if query.want.is_one_for_each_start() {
            let kept = keep_longest(self.found.items(), query.want);
            self.found.set_len(kept);
        }
        Ok(())
    }
}

/// Probes the starts one by one, and only as far as the query needs.
#[inline(always)]
fn probe_in_turn(prober: &Prober<'_>, starts: &[Start], found: &mut Shelf<Found>, meter: &mut Meter) {
    let want = prober.query.want;
    let mut resume = 0;
    for &Start { at, lengths } in starts {
        if !want.is_one_for_each_start() {
            prober.all_at(at, lengths, found, meter);
        } else if at >= resume
            && let Some(longest) = prober.longest_at(at, lengths, meter)
        {
            found.push(longest);
            match want {
                Want::Any => return,
                Want::Longest => resume = longest.end(),
                _ => {}
            }
        }
    }
}

/// One search, for a length filter of `LEVELS`.
struct Run<'a, 's, const LEVELS: usize> {
    lookup: &'a mut Lookup,
    query: &'a Query<'a>,
    outline: &'a Outline,
    starts: Range<usize>,
    progress: &'a mut Progress,
    sink: &'a mut Sink<'s>,
}

impl<const LEVELS: usize> Job for Run<'_, '_, LEVELS> {
    type Output = ControlFlow<(), usize>;

    #[inline(always)]
    fn run(self, simd: impl Simd) -> Self::Output {
        let Self { lookup, query, outline, starts, progress, sink } = self;
        let prober = Prober::new(query);
        let filter = outline.lengths.view::<LEVELS>();
        let meter = &mut progress.meter;
        let uses_passes = starts.len() >= PASSES_FROM && !query.index.passes.is_empty();
        let mut uses_lanes = false;
        let mut block_len = FIRST_BLOCK;
        let mut at = starts.start;
        while at < starts.end {
            let block = Block { text: query.text.skip(at), base: at, len: block_len.min(starts.end - at) };
            meter.grant(block.len);
            lookup.found.set_len(0);
            let mut survivors = 0;
            if uses_passes && !uses_lanes {
                let offsets = lookup.passed.get_or_insert_default().find(query, block);
                survivors = offsets.len();
                list_passed(offsets, filter, block, &mut lookup.starts);
            } else {
                lookup.marks.mark(simd, &outline.classes, block.text, block.len);
                if !uses_lanes {
                    list_marked(&lookup.marks, filter, block, &mut lookup.starts);
                    survivors = lookup.starts.len();
                }
            }
            meter.walked(survivors);
            if uses_lanes {
                let course = Course { prober: &prober, marks: &lookup.marks, filter, block };
                lookup.lanes.run(course, &mut lookup.found, meter);
            } else if lookup.probe_starts(&prober, at, meter).is_err() {
                break;
            }
            if meter.check().is_err() {
                break;
            }
            if query.want == Want::FirstOfEach {
                let new = progress.seen.keep_new(lookup.found.items(), |found| found.word);
                lookup.found.set_len(new);
            }
            let found = &*lookup.found.items();
            at = query.deliver(found, at + block.len, sink)?;
            if at >= starts.end {
                break;
            }
            uses_lanes = query.want == Want::Longest && COVERED * covered_bytes(found) > block.len;
            block_len = if uses_lanes { LANES_BLOCK } else { next_block_len(block.len, survivors) };
            if query.want == Want::Any {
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
