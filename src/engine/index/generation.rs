//! One generation of a dictionary: its words, table and filters, between two rebuilds.

use std::ops::RangeInclusive;
use std::sync::atomic::Ordering::{Acquire, Relaxed, Release};
use std::sync::atomic::{AtomicBool, AtomicU16, AtomicUsize};
use std::sync::{Arc, Weak};

use super::kept::Keepers;
use super::passes::PassPlan;
use super::plan::Plan;
use super::policy::{Replans, Room, Waste};
use super::settings::Settings;
use crate::Error;
use crate::engine::automaton::{Direction, Tiers};
use crate::engine::filter::{Classes, Few, Gate, Hashed, Heads, LONG_LENGTH, Lengths};
use crate::engine::memory::Apart;
use crate::engine::sync::AtomicU64;
use crate::engine::table::{Column, InitState, Table};
use crate::engine::text::{KEY_BYTES, Padded};
use crate::engine::words::{Census, Version, WordId, Words};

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

/// The filters for the words of a range of lengths: one pass over a text.
pub(crate) struct Pass {
    pub(crate) plan: PassPlan,
    pub(crate) few: Few,
    pub(crate) hashed: Hashed,
}

/// What the words look like, for the lookup route.
pub(crate) struct Outline {
    pub(crate) classes: Classes,
    pub(crate) heads: Option<Heads>,
    pub(crate) lengths: Lengths,
}

impl Outline {
    #[inline]
    fn prefetch(&self, key: Padded<'_>) {
        if let Some(heads) = &self.heads {
            heads.prefetch(key);
        }
        self.lengths.prefetch(key);
    }

    #[inline]
    fn insert(&self, key: Padded<'_>) {
        self.classes.insert(key.bytes());
        if let Some(heads) = &self.heads {
            heads.insert(key);
        }
        self.lengths.insert(key);
    }

    fn heap_bytes(&self) -> usize {
        self.heads.as_ref().map_or(0, Heads::heap_bytes) + self.lengths.heap_bytes()
    }
}

/// Whom readers tell that a rebuild would pay.
pub(crate) trait Upkeep: Send + Sync {
    fn start(self: Arc<Self>);
}

/// What one generation hands on to the next.
#[derive(Clone)]
pub(super) struct Heritage {
    pub(super) settings: Settings,
    pub(super) upkeep: Option<Weak<dyn Upkeep>>,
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
    /// Shortest words first. On the lookup route there are two: whole words, and long ones.
    pub(crate) bands: Vec<Band>,
    /// Shortest words first. On the sweep route there is one for each band.
    pub(crate) passes: Vec<Pass>,
    /// Present on the lookup route.
    pub(crate) outline: Option<Box<Outline>>,
    band_by_length: [u8; LONG_LENGTH + 1],
    pass_by_length: [u8; LONG_LENGTH + 1],
    /// The byte that every record starts and ends with, or `NO_WORDS` or `MIXED`.
    margin: AtomicU16,
    pub(super) keepers: Keepers,
    pub(super) upkeep: Option<Weak<dyn Upkeep>>,
    pub(super) replans: Replans,
    forward: Tiers,
    backward: Tiers,
    wasted_steps: Apart<AtomicUsize>,
}

impl Index {
    pub(super) fn new(heritage: Heritage, plan: Plan, census: &Census, room: Room) -> Result<Self, Error> {
        let Heritage { settings, upkeep, replans } = heritage;
        let mut bands = Vec::new();
        let mut outline = None;
        let pass_plans = match plan {
            Plan::Sweep { passes } => {
                bands.reserve_exact(passes.len());
                for pass in &passes {
                    let keys = room.expected_keys(pass.words);
                    bands.push(Band::new(pass.shortest..=pass.longest, pass.shortest.min(KEY_BYTES), keys)?);
                }
                passes
            }
            Plan::Lookup { heads, mut levels, passes, long_words } => {
                let keys = room.expected_keys(census.words - long_words);
                bands.push(Band::new(1..=LONG_LENGTH - 1, LONG_LENGTH, keys)?);
                bands.push(Band::new(LONG_LENGTH..=usize::MAX, KEY_BYTES, room.expected_keys(long_words))?);
                let words = room.expected_keys(census.words);
                for level in &mut levels {
                    level.words = room.expected_keys(level.words);
                }
                outline = Some(Box::new(Outline {
                    classes: Classes::new(&settings.boundary),
                    heads: heads.map(|lengths| Heads::new(lengths, words)).transpose()?,
                    lengths: Lengths::new(&levels)?,
                }));
                passes
            }
        };
        let mut passes = Vec::with_capacity(pass_plans.len());
        for plan in pass_plans {
            let hashed = Hashed::new(plan.probe, room.expected_keys(plan.words))?;
            passes.push(Pass { plan, few: Few::new(plan.taps), hashed });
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
            words: Arc::new(Words::new(room.units, census.units)?),
            table: Table::new(room.rows, census.words)?,
            band_by_length: std::array::from_fn(band_of),
            pass_by_length: std::array::from_fn(pass_of),
            bands,
            passes,
            outline,
            margin: AtomicU16::new(NO_WORDS),
            keepers: Keepers::default(),
            upkeep,
            replans,
            forward: Tiers::new(Direction::Forward, settings.boundary.clone()),
            backward: Tiers::new(Direction::Backward, settings.boundary.clone()),
            wasted_steps: Apart::default(),
            settings,
        })
    }

    #[inline]
    pub(crate) fn band_for(&self, length: usize) -> &Band {
        &self.bands[usize::from(self.band_by_length[length.min(LONG_LENGTH)])]
    }

    /// Out of range if there are no passes.
    #[inline]
    pub(super) fn pass_number(&self, length: usize) -> usize {
        usize::from(self.pass_by_length[length.min(LONG_LENGTH)])
    }

    /// Asks for the cache lines that [`Self::admit`] will write.
    #[inline(always)]
    pub(super) fn prefetch_filters(&self, key: Padded<'_>) {
        if let Some(pass) = self.passes.get(self.pass_number(key.len())) {
            pass.hashed.view().prefetch(key);
        }
        if let Some(outline) = &self.outline {
            outline.prefetch(key);
        }
    }

    /// Lets a new record pass the filters. For the writer only.
    #[inline]
    pub(super) fn admit(&self, key: Padded<'_>, word: WordId, is_new_key: bool) {
        let pass = self.passes.get(self.pass_number(key.len()));
        if let Some(pass) = pass {
            pass.few.insert(key.bytes(), word);
        }
        if !is_new_key {
            return;
        }
        if let Some(pass) = pass {
            pass.hashed.view().insert(key);
        }
        match &self.outline {
            Some(outline) => outline.insert(key),
            None => self.note_margin(key.bytes()),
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
    pub(crate) fn gate(&self) -> Option<Gate> {
        u8::try_from(self.margin.load(Relaxed)).ok().map(Gate)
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
        Waste(self.wasted_steps.0.load(Relaxed))
    }

    /// Returns the waste before this.
    pub(super) fn add_waste(&self, waste: Waste) -> Waste {
        Waste(self.wasted_steps.0.fetch_add(waste.0, Relaxed))
    }

    /// The memory of everything but the records and the rows.
    pub(super) fn filter_bytes(&self) -> usize {
        let mut bytes = self.forward.heap_bytes() + self.backward.heap_bytes();
        for band in &self.bands {
            bytes += band.init.heap_bytes();
        }
        for pass in &self.passes {
            bytes += size_of::<Pass>() + pass.hashed.heap_bytes();
        }
        bytes + self.outline.as_ref().map_or(0, |outline| outline.heap_bytes())
    }
}
