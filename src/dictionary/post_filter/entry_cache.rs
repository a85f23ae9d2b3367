//! Remembers which entry belongs to a pattern and a variant. Looking that up would double a match's cost.

use std::collections::HashMap;

use super::PieceSearch;
use super::answer::WordHashing;
use crate::dictionary::list::find_entry;
use crate::dictionary::variant::Variant;
use crate::engine::{Bookmark, Found, View, WordId};

const SLOTS: usize = 1 << 13;
/// A longer pattern is not left to a slot that another may take, so that no match costs its length.
const LONGEST_IN_SLOT: usize = 64;

#[derive(Clone, Copy)]
struct Slot {
    /// The slot is empty unless this is the cache's.
    epoch: u32,
    pattern: WordId,
    variant: Variant,
    entry: WordId,
}

/// A direct-mapped cache, which lasts from query to query.
#[derive(Default)]
pub(super) struct EntryCache {
    slots: Vec<Slot>,
    /// The generations of the patterns and of the entries that this epoch's numbers belong to.
    generations: Option<[Bookmark; 2]>,
    epoch: u32,
    /// For the present query only.
    long: HashMap<(WordId, Variant), Option<WordId>, WordHashing>,
    key: Vec<u8>,
}

impl EntryCache {
    #[inline]
    pub(super) fn begin_query(&mut self) {
        if !self.long.is_empty() {
            self.long = HashMap::default();
        }
    }

    /// Forgets what is known of other lists or generations.
    #[inline]
    pub(super) fn attach(&mut self, patterns: View<'_>, entries: View<'_>) {
        // A bookmark leads to the first word in any generation but its own.
        const MARK: WordId = WordId(1);
        if let Some([of_patterns, of_entries]) = &self.generations
            && patterns.place_of(of_patterns) == MARK
            && entries.place_of(of_entries) == MARK
        {
            return;
        }
        self.generations = Some([patterns.bookmark(MARK), entries.bookmark(MARK)]);
        if self.slots.is_empty() || self.epoch == u32::MAX {
            let empty =
                Slot { epoch: 0, pattern: WordId::FIRST, variant: Variant::PLAIN, entry: WordId::FIRST };
            (self.slots, self.epoch) = (vec![empty; SLOTS], 0);
        }
        self.epoch += 1;
    }

    /// The entry of one variant of the pattern that was `found`, unless it has been deleted.
    #[inline(always)]
    pub(super) fn get(&mut self, task: &PieceSearch<'_>, found: Found, variant: Variant) -> Option<WordId> {
        let pattern = found.word;
        let place = (pattern.index() / 2 + usize::from(variant.tag()) * (SLOTS / 8)) % SLOTS;
        let slot = self.slots[place];
        let is_hit = (slot.epoch, slot.pattern, slot.variant) == (self.epoch, pattern, variant);
        if is_hit && task.list.entries.is_live(slot.entry) {
            return Some(slot.entry);
        }
        let entry = self.look_up(task, found, variant)?;
        self.slots[place] = Slot { epoch: self.epoch, pattern, variant, entry };
        Some(entry)
    }

    #[inline(never)]
    fn look_up(&mut self, task: &PieceSearch<'_>, found: Found, variant: Variant) -> Option<WordId> {
        let pattern = &task.haystack.text.bytes()[found.start..found.end()];
        let mut find = || find_entry(task.list.entries, pattern, variant, task.rules.variants, &mut self.key);
        if pattern.len() <= LONGEST_IN_SLOT {
            return find();
        }
        *self.long.entry((found.word, variant)).or_insert_with(find)
    }

    pub(super) fn heap_bytes(&self) -> usize {
        let long = self.long.capacity() * size_of::<((WordId, Variant), Option<WordId>)>();
        size_of_val(&self.slots[..]) + long + self.key.capacity()
    }
}
