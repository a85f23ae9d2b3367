//! One dictionary at one moment, with its labels.

use std::hash::{BuildHasher, RandomState};
use std::ops::Range;
use std::sync::Arc;

use rpds::HashTrieMapSync;

use super::entries::{Entries, Entry, Presence};
use super::search_cost::Lengths;
use crate::dictionary::List;
use crate::{Builder, Dictionary, Kernel, Options, Snapshot};

pub(crate) const MAX_LABEL_BYTES: usize = 16 << 20;
/// About the memory that a label takes beyond its bytes.
pub(super) const LABEL_OVERHEAD: usize = 128;
/// About the memory that a dictionary takes beyond what the library counts, mostly as room to grow.
pub(super) const DICTIONARY_OVERHEAD: usize = 16 << 10;
/// A change copies one node of each level, so narrow nodes keep it cheap.
const TRIE_DEGREE: u8 = 16;

/// A number below 2^62, so that it fits every store and every client's integers.
pub(crate) fn random_number() -> u64 {
    RandomState::new().hash_one(()) >> 2
}

/// What a store knows a dictionary by, so that a rename moves no word. It is random, so servers that share
/// a store need not agree on the next one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct DictionaryId(pub(crate) u64);

/// What is fixed for a dictionary's life.
#[derive(Clone, Debug)]
pub(crate) struct Header {
    pub(crate) id: DictionaryId,
    pub(crate) options: Options,
    /// The options are the flags of `serve`, which later starts must repeat.
    pub(crate) follows_flags: bool,
}

impl Header {
    pub(crate) fn new(options: Options) -> Self {
        Self { id: DictionaryId(random_number()), options, follows_flags: false }
    }
}

/// Cheap to clone. Later updates do not show in it.
#[derive(Clone)]
pub(crate) struct DictionaryState {
    pub(crate) header: Arc<Header>,
    pub(crate) snapshot: Snapshot,
    /// Each new word's value is the next number. Labels are filed under it, and a listing's cursor is the
    /// number to go on from. They start at random, which tells the cursor of another dictionary or run.
    pub(crate) numbers: Range<u64>,
    pub(super) lengths: Lengths,
    /// For the updater alone: it may be ahead of `snapshot`.
    pub(super) live: Arc<Dictionary>,
    labels: HashTrieMapSync<u64, Box<[u8]>>,
    label_bytes: usize,
    snapshot_bytes: usize,
}

impl DictionaryState {
    /// `base` holds what belongs to the process and not to a dictionary: the kernel.
    pub(crate) fn empty(header: Header, base: &Builder) -> Self {
        Self::around(base.clone().options(header.options.clone()).build(), header)
    }

    /// `dictionary` is empty, and has the header's options.
    pub(crate) fn around(dictionary: Dictionary, header: Header) -> Self {
        let snapshot = dictionary.snapshot();
        let first = random_number() | 1 << 40;
        Self {
            header: Arc::new(header),
            snapshot_bytes: snapshot.heap_bytes(),
            snapshot,
            numbers: first..first,
            lengths: Lengths::default(),
            live: Arc::new(dictionary),
            labels: HashTrieMapSync::new_sync_with_degree(TRIE_DEGREE),
            label_bytes: 0,
        }
    }

    pub(crate) fn id(&self) -> DictionaryId {
        self.header.id
    }

    pub(crate) fn kernel(&self) -> Kernel {
        self.live.kernel()
    }

    /// The most work that a search of `text` can be, apart from its reply, counted in bytes of text.
    #[inline]
    pub(crate) fn work(&self, text: &[u8]) -> usize {
        self.lengths.work(&self.header.options, self.snapshot.len(), text)
    }

    /// The label of the word with this value.
    pub(crate) fn label(&self, number: u64) -> Option<&[u8]> {
        self.labels.get(&number).map(|label| &**label)
    }

    /// The spelling that `word` was added in, and its label.
    pub(super) fn look_up(&self, list: List, word: &[u8]) -> (Vec<u8>, Presence<'_>) {
        match self.snapshot.entry(list, word) {
            Some(present) => {
                (present.word(), Presence::Present { label: self.label_in(list, present.value()) })
            }
            None => (Vec::new(), Presence::Absent),
        }
    }

    fn label_in(&self, list: List, number: u64) -> Option<&[u8]> {
        self.label(number).filter(|_| list == List::Words)
    }

    /// All that one list holds.
    pub(crate) fn entries(&self, list: List) -> Entries {
        let words = match list {
            List::Words => self.snapshot.words(),
            List::Allowed => self.snapshot.allowed(),
        };
        let mut packed = Vec::new();
        for (word, number) in words {
            Entry::present(&word, self.label_in(list, number)).write(&mut packed);
        }
        Entries(packed.into())
    }

    pub(crate) fn label_count(&self) -> usize {
        self.labels.size()
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.snapshot.is_empty() && self.snapshot.allowed().len() == 0
    }

    /// The memory that it took when its snapshot was set.
    pub(crate) fn bytes(&self) -> usize {
        DICTIONARY_OVERHEAD + self.snapshot_bytes + self.label_bytes
    }

    pub(crate) fn wait_for_rebuild(&self) {
        // `heap_bytes` is the library's one call that waits for its rebuild thread.
        self.live.heap_bytes();
    }

    /// Whether `snapshot`, which has the same words, is no better to keep than its own.
    pub(super) fn is_laid_out_as(&self, snapshot: &Snapshot) -> bool {
        snapshot.heap_bytes() == self.snapshot_bytes && self.snapshot.heap_bytes() == self.snapshot_bytes
    }

    pub(super) fn set_snapshot(&mut self, snapshot: Snapshot) {
        self.snapshot_bytes = snapshot.heap_bytes();
        self.snapshot = snapshot;
    }

    pub(super) fn set_label(&mut self, number: u64, label: Option<&[u8]>) {
        if let Some(old) = self.label(number) {
            self.label_bytes -= LABEL_OVERHEAD + old.len();
            self.labels.remove_mut(&number);
        }
        if let Some(label) = label {
            self.label_bytes += LABEL_OVERHEAD + label.len();
            self.labels.insert_mut(number, label.into());
        }
    }
}
