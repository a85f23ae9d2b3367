//! Chooses, for each band and block, the cheapest way to the positions where its words can start.

use super::recent_keys::{RECENT_BYTES, RecentKeys};
use crate::engine::index::{Index, ScanPass};
use crate::engine::plan::Path;
use crate::engine::plan::tuning::{REPEATS_FROM, SCATTERED_COST};
use crate::engine::prefilter::{Buckets, Candidates, DelimiterMasks, Prefilter, ScatteredBloom};
use crate::engine::strategy::seen::Seen;
use crate::engine::text::Padded;
use crate::engine::words::Version;

/// What a query for the first occurrence of each word no longer needs to hear about.
#[derive(Clone, Copy)]
pub(in crate::engine::strategy) struct Reported<'a> {
    pub(super) seen: &'a Seen,
    pub(super) version: Version,
}

/// The first `starts` positions of `text`.
#[derive(Clone, Copy)]
pub(super) struct ScanBlock<'a> {
    pub(super) text: Padded<'a>,
    pub(super) starts: usize,
    pub(super) reported: Option<Reported<'a>>,
}

#[derive(Default)]
pub(super) struct Filtering {
    recent_keys: RecentKeys,
    delimiters: DelimiterMasks,
    /// How many of the block's positions have the delimiter, once a band has asked.
    delimiter_count: Option<usize>,
    scattered: ScatteredBloom,
    candidates: Candidates,
}

impl Filtering {
    pub(super) fn heap_bytes(&self) -> usize {
        self.recent_keys.heap_bytes()
            + self.delimiters.heap_bytes()
            + self.scattered.heap_bytes()
            + self.candidates.heap_bytes()
    }

    #[inline]
    pub(super) fn begin_query(&mut self) {
        self.recent_keys.begin_query();
    }

    #[inline]
    pub(super) fn begin_block(&mut self) {
        self.delimiter_count = None;
    }

    /// Ascending positions, among which is every start of a word of `pass` that the query needs.
    #[inline]
    pub(super) fn candidates(&mut self, index: &Index, pass: &ScanPass, block: ScanBlock<'_>) -> &[u16] {
        let Some(prefilter) = prefilter_for(index, pass, block.reported) else { return &[] };
        let ScanBlock { text, starts, reported } = block;
        let plan = &pass.plan;
        // A repeated key can be dropped if it is the whole word.
        let wants_firsts = reported.is_some() && plan.longest == plan.shortest;
        if matches!(prefilter, Prefilter::Bloom(_)) && self.delimiter_pays(index, pass, block) {
            self.delimiters.candidates(plan.shortest..=plan.longest, starts, &mut self.candidates);
            self.scattered.filter(pass.bloom.view(), text, &mut self.candidates);
        } else {
            index.settings.cpu.filter(prefilter, text, starts, &mut self.candidates);
            if wants_firsts
                && plan.shortest <= RECENT_BYTES
                && Path::RecentKeys.is_taken(self.candidates.positions().len() > starts / REPEATS_FROM)
            {
                self.recent_keys.drop_repeats(plan.shortest, text, &mut self.candidates);
            }
        }
        self.candidates.positions()
    }

    fn delimiter_pays(&mut self, index: &Index, pass: &ScanPass, block: ScanBlock<'_>) -> bool {
        index.delimiter().is_some_and(|delimiter| {
            let delimiter_count = *self
                .delimiter_count
                .get_or_insert_with(|| self.delimiters.mark(delimiter, block.text, block.starts));
            Path::Delimiter
                .is_taken(delimiter_count * SCATTERED_COST * (pass.plan.shape.stride as usize) < block.starts)
        })
    }
}

/// How to filter for `pass`, or `None` if it has nothing left to tell this query.
#[inline]
fn prefilter_for<'a>(
    index: &Index,
    pass: &'a ScanPass,
    reported: Option<Reported<'_>>,
) -> Option<Prefilter<'a>> {
    let mut buckets = Buckets::ALL;
    if let Some(Reported { seen, version }) = reported.filter(|reported| !reported.seen.is_empty()) {
        buckets =
            pass.teddy.buckets(|word| !seen.contains(word) && index.words.view().is_live(word, version));
    }
    pass.prefilter(index.settings.cpu, buckets)
}
