//! Goes through a text block by block, and picks for each the cheapest way to its matches.

use std::ops::{ControlFlow, Range};

use super::block::{Block, Tail};
use super::lanes::{Course, LANES_BLOCK, Lanes};
use super::probe::Prober;
use super::shelf::Shelf;
use super::staged::Stages;
use super::starts::{Passed, list_marked, measure, starts_in_tiny_text};
use crate::engine::filter::{Job, LengthSet, Marks, Simd, Start};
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
    tail: Tail,
    lists: Lists,
}

/// What the steps of a block hand on to each other.
#[derive(Default)]
struct Lists {
    marks: Marks,
    passed: Option<Passed>,
    offsets: Shelf<u16>,
    starts: Shelf<Start>,
    /// Whether some of `starts` may follow a letter.
    may_start_in_words: bool,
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
        let tiny_starts = starts_in_tiny_text(query, outline, &starts);
        if tiny_starts == Some(0) {
            return ControlFlow::Continue(starts.end);
        }
        query.index.settings.cpu.run(Run {
            lookup: self,
            query,
            outline,
            starts,
            tiny_starts,
            progress,
            sink,
        })
    }
}

impl Lists {
    #[inline(always)]
    fn start_by_passes(&mut self, query: &Query<'_>, outline: &Outline, block: Block<'_>) {
        self.may_start_in_words = true;
        let offsets = self.passed.get_or_insert_default().find(query, block);
        let fitting = |offset| LengthSet::up_to(block.text.len() - offset);
        measure(offsets, fitting, &outline.lengths, block, &mut self.starts);
    }

    #[inline(always)]
    fn start_at_bits(&mut self, mut bits: u64, outline: &Outline, block: Block<'_>) {
        self.may_start_in_words = true;
        while bits != 0 {
            let offset = bits.trailing_zeros() as usize;
            bits &= bits - 1;
            self.starts.push(outline.lengths.start(
                offset,
                block.key(offset),
                LengthSet::up_to(block.len - offset),
            ));
        }
        outline.lengths.narrow(self.starts.items());
    }

    #[inline(always)]
    fn start_by_marks(&mut self, outline: &Outline, block: Block<'_>) {
        list_marked(&self.marks, outline.heads.as_ref(), block, &mut self.offsets);
        if self.offsets.len() == 0 {
            return;
        }
        self.may_start_in_words = self.marks.may_miss_letters();
        let fitting = |offset| self.marks.lengths_at(offset);
        measure(self.offsets.items(), fitting, &outline.lengths, block, &mut self.starts);
    }

    /// Leaves in `found` the matches at the listed starts, of the kind that the query wants.
    #[inline(always)]
    fn probe_starts(&mut self, prober: &Prober<'_>, meter: &mut Meter) -> Result<(), OverBudget> {
        let query = prober.query;
        let starts = &*self.starts.items();
        let is_short = query.text.len() < FIRST_BLOCK;
        if starts.len() < STAGES_FROM || query.want == Want::Any || query.want == Want::Longest && is_short {
            probe_in_turn(prober, starts, &mut self.found, meter);
            return Ok(());
        }
        let boundary = &query.index.settings.boundary;
        if boundary.is_whole_words() && self.may_start_in_words {
            let text = query.text.bytes();
            let kept = keep_first(self.starts.items(), |start| {
                let at = prober.block.base + start.offset;
                text.get(at.wrapping_sub(1)).is_none_or(u8::is_ascii) || boundary.allows_start(text, at)
            });
            self.starts.set_len(kept);
        }
        self.stages.probe_all(prober, self.starts.items(), &mut self.found, meter)?;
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
    for &Start { offset, lengths, .. } in starts {
        let at = prober.block.base + offset;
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

/// One search.
struct Run<'a, 's> {
    lookup: &'a mut Lookup,
    query: &'a Query<'a>,
    outline: &'a Outline,
    starts: Range<usize>,
    tiny_starts: Option<u64>,
    progress: &'a mut Progress,
    sink: &'a mut Sink<'s>,
}

impl Job for Run<'_, '_> {
    type Output = ControlFlow<(), usize>;

    #[inline(always)]
    fn run(self, simd: impl Simd) -> Self::Output {
        let Self { lookup: Lookup { tail, lists }, query, outline, starts, tiny_starts, progress, sink } =
            self;
        let meter = &mut progress.meter;
        let uses_passes = starts.len() >= PASSES_FROM && !query.index.passes.is_empty();
        let mut uses_lanes = false;
        let mut block_len = FIRST_BLOCK;
        let mut at = starts.start;
        while at < starts.end {
            let block = Block::new(query.text, at, block_len.min(starts.end - at), tail);
            meter.grant(block.len);
            lists.found.set_len(0);
            lists.starts.set_len(0);
            if let Some(bits) = tiny_starts {
                lists.start_at_bits(bits, outline, block);
            } else if uses_passes && !uses_lanes {
                lists.start_by_passes(query, outline, block);
            } else {
                lists.marks.mark(simd, &outline.classes, block.text, block.len);
                if !uses_lanes {
                    lists.start_by_marks(outline, block);
                }
            }
            let survivors = lists.starts.len();
            meter.walked(survivors);
            if uses_lanes {
                let prober = &Prober::new(query, block);
                let course = Course { prober, marks: &lists.marks, lengths: &outline.lengths };
                lists.lanes.run(course, &mut lists.found, meter);
            } else if survivors > 0 && lists.probe_starts(&Prober::new(query, block), meter).is_err() {
                break;
            }
            if meter.check().is_err() {
                break;
            }
            if query.want == Want::FirstOfEach {
                let new = progress.seen.keep_new(lists.found.items(), |found| found.word);
                lists.found.set_len(new);
            }
            let found = &*lists.found.items();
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
