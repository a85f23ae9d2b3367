//! One generation of a dictionary: its words, table and filters, between two rebuilds.
//!
//! An [`Index`] never moves or shrinks. When it is full or mostly dead, the [`Writer`] builds the next
//! one, and queries that hold a [`Snapshot`] of the old one finish undisturbed.

mod plan;
mod repeats;
#[cfg(test)]
mod tests;
mod writer;

use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicU16, AtomicUsize};

pub(crate) use plan::BandPlan;
pub(crate) use writer::{Outcome, Writer};

use crate::engine::automaton::{Direction, Tiers};
use crate::engine::filter::{Few, Gate, Hashed, Supported};
use crate::engine::table::{Cell, InitState, Table};
use crate::engine::text::{Boundary, KEY_BYTES, Padded};
use crate::engine::words::{LONG, Records, Version, WordId, Words};

/// Which path answers queries. All three give the same matches.
///
/// ```
/// use wordsieve::{Dictionary, Engine};
///
/// let dictionary = Dictionary::builder().engine(Engine::Automaton).build();
/// dictionary.add("cent")?;
/// assert!(dictionary.is_match("vincent"));
/// # Ok::<(), wordsieve::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Engine {
    /// The table, and the automaton for a query that passes its work budget.
    #[default]
    Auto,
    /// The table alone, which is quadratic on words that overlap themselves.
    Table,
    /// The Aho-Corasick automaton alone, which is linear but slower on ordinary input.
    Automaton,
}

/// What stays the same across generations.
#[derive(Clone, Debug, Default)]
pub(crate) struct Settings {
    pub(crate) cpu: Supported,
    pub(crate) engine: Engine,
    pub(crate) boundary: Boundary,
}

/// The words of a range of lengths, with a filter and an init state that suit them.
pub(crate) struct Band {
    pub(crate) plan: BandPlan,
    pub(crate) few: Few,
    pub(crate) hashed: Hashed,
    pub(crate) init: InitState,
}

impl Band {
    /// Most words get a cell of their own, which saves them a row and a cache miss.
    const COLUMNS_PER_WORD: usize = 4;

    fn new(plan: BandPlan) -> Self {
        let words = plan.capacity / 2;
        let columns = (Self::COLUMNS_PER_WORD * words).max((32 * words).min(4096));
        let init = InitState::new(plan.shortest.min(KEY_BYTES), columns);
        Self { plan, few: Few::default(), hashed: Hashed::new(plan.probe, words), init }
    }

    #[inline]
    fn first_cell(&self, key: Padded<'_>) -> Cell<'_> {
        let init = self.init.view();
        init.cell(init.column(key.key(0)))
    }
}

const NO_WORDS: u16 = 0x100;
const MIXED: u16 = 0x101;

pub(crate) struct Index {
    pub(crate) settings: Settings,
    pub(crate) words: Words,
    pub(crate) table: Table,
    /// Shortest words first.
    pub(crate) bands: Vec<Band>,
    band_by_length: [u8; LONG + 1],
    /// The byte that every record starts and ends with, or `NO_WORDS` or `MIXED`.
    margin: AtomicU16,
    forward: Tiers,
    backward: Tiers,
    /// Steps that the automaton has spent on deleted words, which a rebuild would save.
    wasted_steps: AtomicUsize,
}

impl Index {
    fn new(settings: Settings, plans: Vec<BandPlan>, words: Words, table: Table) -> Self {
        let band_of = |length| plans.iter().rposition(|plan| plan.shortest <= length).unwrap_or(0) as u8;
        Self {
            words,
            table,
            band_by_length: std::array::from_fn(band_of),
            bands: plans.into_iter().map(Band::new).collect(),
            margin: AtomicU16::new(NO_WORDS),
            forward: Tiers::new(Direction::Forward, settings.boundary.clone()),
            backward: Tiers::new(Direction::Backward, settings.boundary.clone()),
            wasted_steps: AtomicUsize::new(0),
            settings,
        }
    }

    #[inline]
    fn band_number(&self, length: usize) -> usize {
        usize::from(self.band_by_length[length.min(LONG)])
    }

    /// For the writer only.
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
        let by_boundary = self.settings.boundary.is_whole_words().then_some(Gate::WordEdge);
        u8::try_from(self.margin.load(Relaxed)).ok().map(Gate::Margin).or(by_boundary)
    }

    pub(crate) fn tiers(&self, direction: Direction) -> &Tiers {
        match direction {
            Direction::Forward => &self.forward,
            Direction::Backward => &self.backward,
        }
    }

    pub(crate) fn note_wasted(&self, steps: usize) {
        if steps > 0 {
            self.wasted_steps.fetch_add(steps, Relaxed);
        }
    }
}

/// The dictionary at one moment. It costs a reference count, and later updates do not show in it.
#[derive(Clone)]
pub(crate) struct Snapshot {
    pub(crate) index: Arc<Index>,
    pub(crate) version: Version,
    pub(crate) len: usize,
    /// No word is longer than this.
    pub(crate) longest: usize,
    used_bytes: usize,
}

/// The words at one version, borrowed.
#[derive(Clone, Copy)]
pub(crate) struct View<'a> {
    pub(in crate::engine) index: &'a Arc<Index>,
    pub(in crate::engine) version: Version,
    longest: usize,
}

/// Keeps a view's records in memory.
#[derive(Clone)]
pub(crate) struct KeptRecords(Arc<Index>);

impl KeptRecords {
    pub(crate) fn get(&self) -> Records<'_> {
        self.0.words.view()
    }
}

/// A place in one generation's words, which does not keep that generation in memory.
#[derive(Clone)]
pub(crate) struct Bookmark {
    index: std::sync::Weak<Index>,
    next: WordId,
}

impl<'a> View<'a> {
    /// No word's key is longer than this.
    pub(crate) fn longest(self) -> usize {
        self.longest
    }

    pub(crate) fn kernel(self) -> crate::Kernel {
        self.index.settings.cpu.kernel()
    }

    pub(crate) fn records(self) -> Records<'a> {
        self.index.words.view()
    }

    pub(crate) fn keep_records(self) -> KeptRecords {
        KeptRecords(Arc::clone(self.index))
    }

    /// The live record of the word with this key, which is not empty.
    pub(crate) fn find(self, key: &[u8]) -> Option<WordId> {
        let (index, records) = (&**self.index, self.records());
        Padded::scope(&mut key.to_vec(), |key| {
            let first = index.bands[index.band_number(key.len())].first_cell(key);
            records.live_at(index.table.view().locate(first, key, records).newest()?, self.version)
        })
    }

    /// The words from `first` on, in the order of their adds, which rebuilds keep.
    pub(crate) fn words_from(self, first: WordId) -> impl Iterator<Item = WordId> + 'a {
        let records = self.records();
        records.iter(first..self.version.end).filter(move |&word| records.is_live(word, self.version))
    }

    pub(crate) fn bookmark(self, next: WordId) -> Bookmark {
        Bookmark { index: Arc::downgrade(self.index), next }
    }

    /// The bookmark's place if it is from this generation, and otherwise the first.
    pub(crate) fn place_of(self, bookmark: &Bookmark) -> WordId {
        if bookmark.index.as_ptr() == Arc::as_ptr(self.index) { bookmark.next } else { WordId::FIRST }
    }
}

impl Snapshot {
    #[inline]
    pub(crate) fn view(&self) -> View<'_> {
        View { index: &self.index, version: self.version, longest: self.longest }
    }

    pub(crate) fn len(&self) -> usize {
        self.len
    }

    pub(crate) fn heap_bytes(&self) -> usize {
        let index = &*self.index;
        let band_bytes = |band: &Band| size_of::<Band>() + band.hashed.heap_bytes() + band.init.heap_bytes();
        let bands: usize = index.bands.iter().map(band_bytes).sum();
        self.used_bytes + bands + index.forward.heap_bytes() + index.backward.heap_bytes()
    }

    /// Whether queries have lost more time to deleted words than a rebuild would take.
    #[inline]
    pub(crate) fn wastes_time(&self) -> bool {
        self.index.wasted_steps.load(Relaxed) > 4096 + 8 * self.version.end.index()
    }
}
