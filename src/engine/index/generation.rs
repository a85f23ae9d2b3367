//! One generation of a dictionary: its words, table and filters, between two rebuilds.

use std::ops::RangeInclusive;
use std::sync::atomic::Ordering::{Acquire, Relaxed, Release};
use std::sync::atomic::{AtomicBool, AtomicU16, AtomicUsize};
use std::sync::{Arc, Weak};

use crossbeam_utils::CachePadded;

use super::filters::{Layout, ProbeFilters, ScanPass};
use super::policy::{Replans, Room, Waste};
use super::sharded::ShardedArc;
use crate::Error;
use crate::engine::automaton::{Direction, Tiers};
use crate::engine::plan::{Plan, Settings, TableStrategy};
use crate::engine::prefilter::{
    Bloom, ByteClasses, Delimiter, LONG_LENGTH, LengthFilter, PrefixFilter, RequiredBytes, Teddy,
};
use crate::engine::sync::AtomicU64;
use crate::engine::table::{Column, InitState, RowId, Table};
use crate::engine::text::{KEY_BYTES, Padded};
use crate::engine::words::{Histogram, Version, WordId, Words};

/// The words of a range of lengths in the table, below an init state of their own.
pub(crate) struct Band {
    pub(crate) lengths: RangeInclusive<usize>,
    /// The init state reads this many bytes of a word, or all of a shorter one.
    pub(crate) key_bytes: usize,
    pub(crate) init: InitState,
}

impl Band {
    fn new(lengths: RangeInclusive<usize>, key_bytes: usize, keys: usize) -> Result<Self, Error> {
        Ok(Self { lengths, key_bytes, init: InitState::for_keys(keys)? })
    }

    #[inline]
    pub(crate) fn column(&self, key: Padded<'_>) -> Column {
        self.init.view().column(key, 0, key.len().min(self.key_bytes))
    }
}

/// Whom readers tell that a rebuild would pay.
pub(crate) trait Rebuilder: Send + Sync {
    /// Returns false if the system refuses a thread.
    fn start(self: Arc<Self>) -> bool;
}

/// What one generation hands on to the next.
#[derive(Clone)]
pub(super) struct Inherited {
    pub(super) settings: Settings,
    pub(super) rebuilder: Option<Weak<dyn Rebuilder>>,
    pub(super) replans: Replans,
}

/// Tells a generation from all others in the process. The default is that of none.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct GenerationId(u64);

impl GenerationId {
    fn new() -> Self {
        static NEXT: std::sync::atomic::AtomicU64 = std::sync::atomic::AtomicU64::new(1);
        Self(NEXT.fetch_add(1, Relaxed))
    }
}

const NO_WORDS: u16 = 0x100;
const MIXED: u16 = 0x101;

/// It never moves or shrinks. One writer adds to it while any number of readers search it.
// Aligned, so that the reference counts in front of it have a cache line of their own.
#[repr(align(64))]
pub(crate) struct Index {
    /// The newest version that readers may use.
    published: AtomicU64,
    /// No word, live or not, is longer than this.
    longest: AtomicUsize,
    /// Whether the words are no longer those that the plan was made for.
    has_drifted: AtomicBool,
    pub(crate) id: GenerationId,
    pub(crate) settings: Settings,
    pub(crate) words: Arc<Words>,
    pub(crate) table: Table,
    /// Shortest words first. The hash probe has two: whole words, and long ones.
    pub(crate) bands: Vec<Band>,
    /// Shortest words first. The banded scan has one for each band.
    pub(crate) passes: Vec<ScanPass>,
    pub(crate) layout: Layout,
    pub(crate) required_bytes: RequiredBytes,
    /// Why it has that layout, for people.
    pub(crate) reason: &'static str,
    band_by_length: [u8; LONG_LENGTH + 1],
    pass_by_length: [u8; LONG_LENGTH + 1],
    /// The byte that every record starts and ends with, or `NO_WORDS` or `MIXED`.
    margin: AtomicU16,
    pub(super) shared_records: ShardedArc,
    pub(super) rebuilder: Option<Weak<dyn Rebuilder>>,
    pub(super) replans: Replans,
    forward: Tiers,
    backward: Tiers,
    wasted_steps: CachePadded<AtomicUsize>,
}

impl Index {
    pub(super) fn new(
        inherited: Inherited,
        plan: Plan,
        histogram: &Histogram,
        room: Room,
    ) -> Result<Self, Error> {
        let Inherited { settings, rebuilder, replans } = inherited;
        let mut bands = Vec::new();
        let mut layout = Layout::BandedScan;
        match plan.strategy {
            TableStrategy::BandedScan => {
                for pass in &plan.passes {
                    let keys = room.expected_keys(pass.words);
                    bands.push(Band::new(pass.shortest..=pass.longest, pass.shortest.min(KEY_BYTES), keys)?);
                }
            }
            TableStrategy::HashProbe(mut probe) => {
                let keys = room.expected_keys(histogram.words - probe.long_words);
                bands.push(Band::new(1..=LONG_LENGTH - 1, LONG_LENGTH, keys)?);
                bands.push(Band::new(
                    LONG_LENGTH..=usize::MAX,
                    KEY_BYTES,
                    room.expected_keys(probe.long_words),
                )?);
                let words = room.expected_keys(histogram.words);
                for level in &mut probe.levels {
                    level.words = room.expected_keys(level.words);
                }
                layout = Layout::HashProbe(Box::new(ProbeFilters {
                    shift_or: probe.has_shift_or.then(Box::default),
                    classes: ByteClasses::new(&settings.boundary),
                    prefixes: probe.prefixes.map(|lengths| PrefixFilter::new(lengths, words)).transpose()?,
                    lengths: LengthFilter::new(&probe.levels)?,
                    passes_cost: probe.passes_cost,
                }));
            }
        }
        let mut passes = Vec::with_capacity(plan.passes.len());
        for plan in plan.passes {
            let bloom = Bloom::new(plan.shape, room.expected_keys(plan.words))?;
            passes.push(ScanPass { plan, teddy: Teddy::new(plan.nibbles), bloom });
        }
        let band_of =
            |length| bands.iter().rposition(|band| *band.lengths.start() <= length).unwrap_or(0) as u8;
        let pass_of =
            |length| passes.iter().rposition(|pass| pass.plan.shortest <= length).unwrap_or(0) as u8;
        Ok(Self {
            published: AtomicU64::new(Version::default().to_bits()),
            longest: AtomicUsize::new(0),
            has_drifted: AtomicBool::new(false),
            id: GenerationId::new(),
            words: Arc::new(Words::new(room.units, histogram.units)?),
            table: Table::new(room.rows, histogram.words)?,
            band_by_length: std::array::from_fn(band_of),
            pass_by_length: std::array::from_fn(pass_of),
            bands,
            passes,
            layout,
            required_bytes: RequiredBytes::new(plan.required_bytes),
            reason: plan.reason,
            margin: AtomicU16::new(NO_WORDS),
            shared_records: ShardedArc::default(),
            rebuilder,
            replans,
            forward: Tiers::new(Direction::Forward, settings.boundary.clone()),
            backward: Tiers::new(Direction::Backward, settings.boundary.clone()),
            wasted_steps: CachePadded::default(),
            settings,
        })
    }

    #[inline]
    pub(crate) fn band_for(&self, length: usize) -> &Band {
        &self.bands[usize::from(self.band_by_length[length.min(LONG_LENGTH)])]
    }

    /// Out of range if there are no passes.
    #[inline]
    fn pass_number(&self, length: usize) -> usize {
        usize::from(self.pass_by_length[length.min(LONG_LENGTH)])
    }

    /// Asks for the cache lines that [`Self::admit`] will write.
    #[inline(always)]
    pub(super) fn prefetch_filters(&self, key: Padded<'_>) {
        if let Some(pass) = self.passes.get(self.pass_number(key.len())) {
            pass.bloom.view().prefetch(key);
        }
        if let Layout::HashProbe(filters) = &self.layout {
            filters.prefetch(key);
        }
    }

    /// Lets a new record pass the filters. For the writer only.
    #[inline]
    pub(super) fn admit(&self, key: Padded<'_>, word: WordId, is_new_key: bool) {
        let pass = self.passes.get(self.pass_number(key.len()));
        if let Some(pass) = pass {
            pass.teddy.insert(key.bytes(), word);
        }
        if !is_new_key {
            return;
        }
        if let Some(pass) = pass {
            pass.bloom.view().insert(key);
        }
        self.required_bytes.insert(key.bytes());
        match &self.layout {
            Layout::HashProbe(filters) => filters.insert(key),
            Layout::BandedScan => self.note_margin(key.bytes()),
        }
        if key.len() > self.longest() {
            self.longest.store(key.len(), Relaxed);
        }
    }

    #[inline]
    fn note_margin(&self, key: &[u8]) {
        let known = self.margin.load(Relaxed);
        if known != MIXED {
            let (first, last) = (u16::from(key[0]), u16::from(key[key.len() - 1]));
            let fits = first == last && (known == first || known == NO_WORDS);
            let margin = if fits { first } else { MIXED };
            // Readers share this cache line.
            if margin != known {
                self.margin.store(margin, Relaxed);
            }
        }
    }

    #[inline]
    pub(crate) fn delimiter(&self) -> Option<Delimiter> {
        u8::try_from(self.margin.load(Relaxed)).ok().map(Delimiter)
    }

    /// Shows readers everything that the writer did up to `version`: records, cells and filter bits.
    #[inline]
    pub(crate) fn publish(&self, version: Version) {
        self.published.store(version.to_bits(), Release);
    }

    #[inline]
    pub(super) fn published(&self) -> Version {
        Version::from_bits(self.published.load(Acquire))
    }

    #[inline]
    pub(super) fn longest(&self) -> usize {
        self.longest.load(Relaxed)
    }

    pub(crate) fn tiers(&self, direction: Direction) -> &Tiers {
        match direction {
            Direction::Forward => &self.forward,
            Direction::Backward => &self.backward,
        }
    }

    #[inline]
    pub(super) fn has_drifted(&self) -> bool {
        self.has_drifted.load(Relaxed)
    }

    pub(super) fn note_drift(&self) {
        self.has_drifted.store(true, Relaxed);
    }

    #[inline]
    pub(super) fn waste(&self) -> Waste {
        Waste(self.wasted_steps.load(Relaxed))
    }

    /// Returns the waste before this.
    pub(super) fn add_waste(&self, waste: Waste) -> Waste {
        Waste(self.wasted_steps.fetch_add(waste.0, Relaxed))
    }

    /// The memory that it takes, with the records before `end` and the rows before `free_row`.
    pub(super) fn heap_bytes(&self, end: WordId, free_row: RowId) -> usize {
        let mut bytes = size_of::<Self>() + self.words.heap_bytes(end) + self.table.heap_bytes(free_row);
        bytes += self.forward.heap_bytes() + self.backward.heap_bytes();
        for band in &self.bands {
            bytes += size_of::<Band>() + band.init.heap_bytes();
        }
        for pass in &self.passes {
            bytes += size_of::<ScanPass>() + pass.bloom.heap_bytes();
        }
        if let Layout::HashProbe(filters) = &self.layout {
            bytes += size_of::<ProbeFilters>() + filters.heap_bytes();
        }
        bytes
    }
}
