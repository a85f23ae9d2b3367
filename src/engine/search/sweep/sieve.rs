//! Chooses, for each band and block, the cheapest way to the positions where its words can start.

use super::recent::{RECENT_BYTES, RecentKeys};
use super::short::{SHORT_BYTES, ShortKeys};
use crate::engine::filter::{BUCKETS, Buckets, Candidates, Edges, Kernel, Survivors, Test, banks_for};
use crate::engine::index::{Index, Pass};
use crate::engine::search::seen::Seen;
use crate::engine::text::Padded;
use crate::engine::words::Version;

/// Probing one position by itself costs as much as probing this many in a vector.
const CANDIDATE_COST: usize = 2;
/// Where more than one position in this many survives, many of them are repeats.
const DENSE: usize = 16;

/// What a query for the first occurrence of each word no longer needs to hear about.
#[derive(Clone, Copy)]
pub(in crate::engine::search) struct Known<'a> {
    pub(super) seen: &'a Seen,
    pub(super) version: Version,
}

/// The first `starts` positions of `text`.
#[derive(Clone, Copy)]
pub(super) struct Block<'a> {
    pub(super) text: Padded<'a>,
    pub(super) starts: usize,
    pub(super) known: Option<Known<'a>>,
}

#[derive(Default)]
pub(super) struct Sieve {
    short_keys: ShortKeys,
    recent_keys: RecentKeys,
    edges: Edges,
    /// How many of the block's positions passed the gate, once a band has asked.
    gated: Option<usize>,
    candidates: Candidates,
    survivors: Survivors,
}

impl Sieve {
    #[inline]
    pub(super) fn begin_query(&mut self) {
        self.short_keys.begin_query();
        self.recent_keys.begin_query();
    }

    #[inline]
    pub(super) fn begin_block(&mut self) {
        self.short_keys.begin_block();
        self.gated = None;
    }

    /// Ascending positions, among which is every start of a word of `pass` that the query needs.
    #[inline]
    pub(super) fn survivors(&mut self, index: &Index, pass: &Pass, block: Block<'_>) -> &[u16] {
        let Some(test) = test_for(index, pass, block.known) else { return &[] };
        let Block { text, starts, known } = block;
        let plan = &pass.plan;
        // A repeated key can be dropped if it is the whole word.
        let wants_firsts = known.is_some() && plan.longest == plan.shortest;
        if wants_firsts && plan.shortest <= SHORT_BYTES && pass.few.count() > BUCKETS {
            self.short_keys.firsts(plan.shortest, text, starts, &mut self.survivors);
            self.candidates.filter(pass.hashed.view(), text, &mut self.survivors);
        } else if matches!(test, Test::Hashed(_)) && self.gate_pays(index, pass, block) {
            self.edges.candidates(plan.shortest..=plan.longest, starts, &mut self.survivors);
            self.candidates.filter(pass.hashed.view(), text, &mut self.survivors);
        } else {
            index.settings.cpu.filter(test, text, starts, &mut self.survivors);
            if wants_firsts
                && plan.shortest <= RECENT_BYTES
                && self.survivors.positions().len() > starts / DENSE
            {
                self.recent_keys.drop_repeats(plan.shortest, text, &mut self.survivors);
            }
        }
        self.survivors.positions()
    }

    fn gate_pays(&mut self, index: &Index, pass: &Pass, block: Block<'_>) -> bool {
        index.gate().is_some_and(|gate| {
            let gated = *self.gated.get_or_insert_with(|| self.edges.mark(gate, block.text, block.starts));
            gated * CANDIDATE_COST * (pass.plan.probe.stride as usize) < block.starts
        })
    }
}

/// How to filter for `pass`, or `None` if it has nothing left to tell this query.
#[inline]
pub(in crate::engine::search) fn test_for<'a>(
    index: &Index,
    pass: &'a Pass,
    known: Option<Known<'_>>,
) -> Option<Test<'a>> {
    let count = pass.few.count();
    if count == 0 {
        return None;
    }
    let mut buckets = Buckets::ALL;
    if let Some(Known { seen, version }) = known.filter(|known| !known.seen.is_empty()) {
        buckets = pass.few.buckets(|word| !seen.contains(word) && index.words.view().is_live(word, version));
    }
    if buckets == Buckets::NONE {
        None
    } else if count == 1 && index.settings.cpu.kernel() != Kernel::Portable {
        Some(Test::One(pass.few.first()))
    } else if count <= pass.plan.shuffle_limit {
        Some(Test::Shuffled { few: &pass.few, banks: banks_for(count), buckets })
    } else {
        Some(Test::Hashed(pass.hashed.view()))
    }
}
