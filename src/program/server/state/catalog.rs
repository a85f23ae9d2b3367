//! All dictionaries at one moment.

use std::sync::Arc;

use rpds::RedBlackTreeMapSync;

use super::dictionary::DictionaryState;
use super::name::Name;

/// A persistent map: a clone costs a reference count, and a change copies one path.
#[derive(Clone, Default)]
pub(crate) struct Catalog {
    dictionaries: RedBlackTreeMapSync<Name, Arc<DictionaryState>>,
    bytes: usize,
    words: usize,
}

impl Catalog {
    #[inline]
    pub(crate) fn get(&self, name: &[u8]) -> Option<&Arc<DictionaryState>> {
        self.dictionaries.get(name)
    }

    /// In the order of the names' bytes.
    pub(crate) fn iter(&self) -> impl Iterator<Item = (&Name, &Arc<DictionaryState>)> {
        self.dictionaries.iter()
    }

    pub(crate) fn len(&self) -> usize {
        self.dictionaries.size()
    }

    /// The memory that the dictionaries take.
    pub(crate) fn bytes(&self) -> usize {
        self.bytes
    }

    /// In all dictionaries together.
    pub(crate) fn words(&self) -> usize {
        self.words
    }

    pub(crate) fn insert(&mut self, name: Name, dictionary: Arc<DictionaryState>) {
        if let Some(replaced) = self.dictionaries.get(&name) {
            self.bytes -= replaced.bytes();
            self.words -= replaced.snapshot.len();
        }
        self.bytes += dictionary.bytes();
        self.words += dictionary.snapshot.len();
        self.dictionaries.insert_mut(name, dictionary);
    }

    pub(super) fn remove(&mut self, name: &Name) -> Option<Arc<DictionaryState>> {
        let dictionary = Arc::clone(self.get(name.bytes())?);
        self.bytes -= dictionary.bytes();
        self.words -= dictionary.snapshot.len();
        self.dictionaries.remove_mut(name);
        Some(dictionary)
    }

    /// The same words, as the library now holds them: it may have reorganised them or built an automaton.
    /// For the updater alone, between commits.
    pub(crate) fn refreshed(&self) -> Self {
        let mut refreshed = self.clone();
        for (name, dictionary) in self.iter() {
            let snapshot = dictionary.live.snapshot();
            if !dictionary.is_laid_out_as(&snapshot) {
                let mut dictionary = DictionaryState::clone(dictionary);
                dictionary.set_snapshot(snapshot);
                refreshed.insert(name.clone(), Arc::new(dictionary));
            }
        }
        refreshed
    }
}
