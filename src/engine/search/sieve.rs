//! Chooses, for each band and block, the cheapest way to the positions where its words can start.

use super::Seen;
use super::recent::{RECENT_BYTES, RecentKeys};
use super::short::{SHORT_BYTES, ShortKeys};
use crate::engine::filter::{BUCKETS, Buckets, Candidates, Edges, SHUFFLED_BYTES, Survivors, Test};
use crate::engine::index::{Band, Index};
use crate::engine::text::Padded;
use crate::engine::words::Version;

/// Probing one position by itself costs as much as probing this many in a vector.
const CANDIDATE_COST: usize = 2;
/// Where more than one position in this many survives, many of them are repeats.
const DENSE: usize = 16;

/// What a query for the first occurrence of each word no longer needs to hear about.
#[derive(Clone, Copy)]
pub(crate) struct Known<'a> {
    pub(crate) seen: &'a Seen,
    pub(crate) version: Version,
}

/// The first `starts` positions of `text`.
#[derive(Clone, Copy)]
pub(crate) struct Block<'a> {
    pub(crate) text: Padded<'a>,
    pub(crate) starts: usize,
    pub(crate) known: Option<Known<'a>>,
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

    /// Ascending positions, among which is every start of a word of `band` that the query needs.
    #[inline]
    pub(super) fn survivors(&mut self, index: &Index, band: &Band, block: Block<'_>) -> &[u16] {
        let Some(test) = test_for(index, band, block.known) else { return &[] };
        let (Block { text, starts, known }, plan) = (block, &band.plan);
        // A repeated key can be dropped if it is the whole word and no boundary rule looks around it.
        let wants_firsts =
            known.is_some() && !index.settings.boundary.is_whole_words() && plan.longest == plan.shortest;
        if wants_firsts && plan.shortest <= SHORT_BYTES && band.few.count() > BUCKETS {
            self.short_keys.firsts(plan.shortest, text, starts, &mut self.survivors);
            self.candidates.filter(band.hashed.view(), text, &mut self.survivors);
        } else if matches!(test, Test::Hashed(_)) && self.gate_pays(index, band, block) {
            self.edges.candidates(plan.shortest..=plan.longest, starts, &mut self.survivors);
            self.candidates.filter(band.hashed.view(), text, &mut self.survivors);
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

    fn gate_pays(&mut self, index: &Index, band: &Band, block: Block<'_>) -> bool {
        index.gate().is_some_and(|gate| {
            let gated = *self.gated.get_or_insert_with(|| self.edges.mark(gate, block.text, block.starts));
            gated * CANDIDATE_COST * (band.plan.probe.stride as usize) < block.starts
        })
    }
}

/// How to filter for `band`, or `None` if it has nothing left to tell this query.
#[inline]
fn test_for<'a>(index: &Index, band: &'a Band, known: Option<Known<'_>>) -> Option<Test<'a>> {
    let count = band.few.count();
    if count == 0 {
        return None;
    }
    let buckets = known.filter(|known| !known.seen.is_empty()).map_or(Buckets::ALL, |known| {
        band.few.buckets(|word| !known.seen.contains(word) && index.words.view().is_live(word, known.version))
    });
    (buckets != Buckets::NONE).then(|| match count <= band.plan.shuffle_limit {
        true => Test::Shuffled { few: &band.few, bytes: band.plan.shortest.min(SHUFFLED_BYTES), buckets },
        false => Test::Hashed(band.hashed.view()),
    })
}
