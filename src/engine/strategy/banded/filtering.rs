//! Chooses, for each band and block, the cheapest way to the positions where its words can start.

use super::recent_keys::{RECENT_BYTES, RecentKeys};
use super::short_keys::{SHORT_BYTES, ShortKeys};
use crate::engine::index::{Index, ScanPass};
use crate::engine::prefilter::{
    BUCKETS, Buckets, Candidates, DelimiterMasks, Kernel, Prefilter, ScatteredBloom, banks_for,
};
use crate::engine::strategy::seen::Seen;
use crate::engine::text::Padded;
use crate::engine::words::Version;

/// Probing one position by itself costs as much as probing this many in a vector.
const CANDIDATE_COST: usize = 2;
/// Where more than one position in this many survives, many of them are repeats.
const DENSE: usize = 16;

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
    short_keys: ShortKeys,
    recent_keys: RecentKeys,
    delimiters: DelimiterMasks,
    /// How many of the block's positions passed the gate, once a band has asked.
    delimiter_count: Option<usize>,
    scattered: ScatteredBloom,
    candidates: Candidates,
}

impl Filtering {
    #[inline]
    pub(super) fn begin_query(&mut self) {
        self.short_keys.begin_query();
        self.recent_keys.begin_query();
    }

    #[inline]
    pub(super) fn begin_block(&mut self) {
        self.short_keys.begin_block();
        self.delimiter_count = None;
    }

    /// Ascending positions, among which is every start of a word of `pass` that the query needs.
    #[inline]
    pub(super) fn candidates(&mut self, index: &Index, pass: &ScanPass, block: ScanBlock<'_>) -> &[u16] {
        let Some(test) = test_for(index, pass, block.reported) else { return &[] };
        let ScanBlock { text, starts, reported } = block;
        let plan = &pass.plan;
        // A repeated key can be dropped if it is the whole word.
        let wants_firsts = reported.is_some() && plan.longest == plan.shortest;
        if wants_firsts && plan.shortest <= SHORT_BYTES && pass.teddy.count() > BUCKETS {
            self.short_keys.firsts(plan.shortest, text, starts, &mut self.candidates);
            self.scattered.filter(pass.bloom.view(), text, &mut self.candidates);
        } else if matches!(test, Prefilter::Bloom(_)) && self.delimiter_pays(index, pass, block) {
            self.delimiters.candidates(plan.shortest..=plan.longest, starts, &mut self.candidates);
            self.scattered.filter(pass.bloom.view(), text, &mut self.candidates);
        } else {
            index.settings.cpu.filter(test, text, starts, &mut self.candidates);
            if wants_firsts
                && plan.shortest <= RECENT_BYTES
                && self.candidates.positions().len() > starts / DENSE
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
            delimiter_count * CANDIDATE_COST * (pass.plan.shape.stride as usize) < block.starts
        })
    }
}

/// How to filter for `pass`, or `None` if it has nothing left to tell this query.
#[inline]
pub(in crate::engine::strategy) fn test_for<'a>(
    index: &Index,
    pass: &'a ScanPass,
    reported: Option<Reported<'_>>,
) -> Option<Prefilter<'a>> {
    let count = pass.teddy.count();
    if count == 0 {
        return None;
    }
    let mut buckets = Buckets::ALL;
    if let Some(Reported { seen, version }) = reported.filter(|reported| !reported.seen.is_empty()) {
        buckets =
            pass.teddy.buckets(|word| !seen.contains(word) && index.words.view().is_live(word, version));
    }
    if buckets == Buckets::NONE {
        None
    } else if count == 1 && index.settings.cpu.kernel() != Kernel::Portable {
        Some(Prefilter::RareBytes(pass.teddy.first()))
    } else if count <= pass.plan.teddy_limit {
        Some(Prefilter::Teddy { teddy: &pass.teddy, banks: banks_for(count), buckets })
    } else {
        Some(Prefilter::Bloom(pass.bloom.view()))
    }
}
