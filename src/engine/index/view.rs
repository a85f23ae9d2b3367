//! The words at one moment, as readers get them.

use std::sync::{Arc, Weak};

use super::generation::Index;
use super::policy::Waste;
use super::sharded::KeptRecords;
use crate::Kernel;
use crate::engine::table::RowId;
use crate::engine::text::Padded;
use crate::engine::words::{Records, Version, WordId};

/// The dictionary at one moment. It costs a reference count, and later updates do not show in it.
#[derive(Clone)]
pub(crate) struct Snapshot {
    pub(in crate::engine) index: Arc<Index>,
    pub(in crate::engine) version: Version,
    pub(super) len: usize,
    pub(super) longest: usize,
    pub(super) free_row: RowId,
}

impl Snapshot {
    #[inline]
    pub(crate) fn view(&self) -> View<'_> {
        self.view_at(self.version)
    }

    /// For a version of this generation that is no later than the snapshot's.
    #[inline]
    pub(in crate::engine) fn view_at(&self, version: Version) -> View<'_> {
        View { index: &self.index, version, longest: self.longest }
    }

    pub(crate) fn len(&self) -> usize {
        self.len
    }

    pub(crate) fn heap_bytes(&self) -> usize {
        self.index.heap_bytes(self.version.end, self.free_row)
    }
}

/// The words at one version, borrowed.
#[derive(Clone, Copy)]
pub(crate) struct View<'a> {
    pub(in crate::engine) index: &'a Arc<Index>,
    pub(in crate::engine) version: Version,
    longest: usize,
}

/// A place in one generation's words, which does not keep that generation in memory.
#[derive(Clone)]
pub(crate) struct Bookmark {
    index: Weak<Index>,
    next: WordId,
}

impl<'a> View<'a> {
    /// The newest version that the writer has published in `index`.
    #[inline]
    pub(in crate::engine) fn newest(index: &'a Arc<Index>) -> Self {
        let version = index.published();
        Self { index, version, longest: index.longest() }
    }

    /// No word's key is longer than this.
    #[inline]
    pub(crate) fn longest(self) -> usize {
        self.longest
    }

    pub(crate) fn kernel(self) -> Kernel {
        self.index.settings.cpu.kernel()
    }

    #[inline]
    pub(crate) fn records(self) -> Records<'a> {
        self.index.words.view()
    }

    #[inline]
    pub(crate) fn keep_records(self) -> KeptRecords {
        self.index.shared_records.keep(&self.index.words)
    }

    /// The live record of the word with this key, which is not empty.
    pub(crate) fn find(self, key: &[u8]) -> Option<WordId> {
        let key = Padded::bare(key);
        let band = self.index.band_for(key.len());
        let first = band.init.view().cell(band.column(key));
        let newest = self.index.table.view().locate(first, key, self.records()).newest()?;
        self.records().live_at(newest, self.version)
    }

    /// The words from `first` on, in the order of their adds, which rebuilds keep.
    pub(crate) fn words_from(self, first: WordId) -> impl Iterator<Item = WordId> + 'a {
        let records = self.records();
        records.iter(first..self.version.end).filter(move |&word| records.is_live(word, self.version))
    }

    /// The records from `first` on, those of deleted words too.
    pub(crate) fn records_from(self, first: WordId) -> impl Iterator<Item = WordId> + 'a {
        self.records().iter(first..self.version.end)
    }

    /// Whether a record of this generation, of any version, is present at this one.
    pub(crate) fn is_live(self, word: WordId) -> bool {
        self.records().is_live(word, self.version)
    }

    pub(crate) fn bookmark(self, next: WordId) -> Bookmark {
        Bookmark { index: Arc::downgrade(self.index), next }
    }

    /// The bookmark's place if it is from this generation, and otherwise the first.
    pub(crate) fn place_of(self, bookmark: &Bookmark) -> WordId {
        if bookmark.index.as_ptr() == Arc::as_ptr(self.index) { bookmark.next } else { WordId::FIRST }
    }

    /// Adds what a search of `bytes` lost to this generation's history to a thread's `unreported` waste, and
    /// passes that on when there is enough of it.
    #[inline]
    pub(in crate::engine) fn charge(self, unreported: &mut Waste, bytes: usize, deleted_matches: usize) {
        if deleted_matches > 0 || self.index.has_drifted() {
            charge_history(self.index, unreported, bytes, deleted_matches);
        }
    }
}

/// It takes no view, which would then have to be copied to memory for every query.
fn charge_history(index: &Index, unreported: &mut Waste, bytes: usize, deleted_matches: usize) {
    unreported.add_deleted_matches(deleted_matches);
    if index.has_drifted() {
        unreported.add_drifted_bytes(bytes, index.replans);
    }
    if *unreported < Waste::WORTH_REPORTING {
        return;
    }
    let waste = std::mem::take(unreported);
    let is_due = |waste: Waste| waste.pays_for_rebuild(index.published().end.index());
    if is_due(index.waste()) {
        return;
    }
    let was_due = is_due(index.add_waste(waste));
    if !was_due
        && is_due(index.waste())
        && let Some(rebuilder) = index.rebuilder.as_ref().and_then(Weak::upgrade)
    {
        // Without a thread, the next update rebuilds.
        rebuilder.start();
    }
}
