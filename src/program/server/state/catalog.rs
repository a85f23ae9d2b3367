//! All dictionaries at one moment.

use std::sync::Arc;

use rpds::RedBlackTreeMapSync;

use super::edition::Edition;
use super::name::Name;

/// A persistent map: a clone costs a reference count, and a change copies one path.
#[derive(Clone, Default)]
pub(crate) struct Catalog {
    editions: RedBlackTreeMapSync<Name, Arc<Edition>>,
    bytes: usize,
}

impl Catalog {
    #[inline]
    pub(crate) fn get(&self, name: &[u8]) -> Option<&Arc<Edition>> {
        self.editions.get(name)
    }

    /// In the order of the names' bytes.
    pub(crate) fn iter(&self) -> impl Iterator<Item = (&Name, &Arc<Edition>)> {
        self.editions.iter()
    }

    pub(crate) fn len(&self) -> usize {
        self.editions.size()
    }

    /// The memory that the dictionaries take.
    pub(crate) fn bytes(&self) -> usize {
        self.bytes
    }

    pub(crate) fn insert(&mut self, name: Name, edition: Arc<Edition>) {
        self.bytes -= self.get(name.bytes()).map_or(0, |replaced| replaced.bytes());
        self.bytes += edition.bytes();
        self.editions.insert_mut(name, edition);
    }

    pub(super) fn remove(&mut self, name: &Name) -> Option<Arc<Edition>> {
        let edition = Arc::clone(self.get(name.bytes())?);
        self.bytes -= edition.bytes();
        self.editions.remove_mut(name);
        Some(edition)
    }

    /// The same words, as the library now holds them: it may have reorganised them or built an automaton.
    /// For the updater alone, between commits.
    pub(crate) fn refreshed(&self) -> Self {
        let mut refreshed = self.clone();
        for (name, edition) in self.iter() {
            let snapshot = edition.dictionary.snapshot();
            if !edition.is_laid_out_as(&snapshot) {
                let mut edition = Edition::clone(edition);
                edition.set_snapshot(snapshot);
                refreshed.insert(name.clone(), Arc::new(edition));
            }
        }
        refreshed
    }
}
