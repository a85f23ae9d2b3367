//! One list, of words or of allowed phrases, as the engine holds it.
//!
//! Mostly that is one set of entries, which queries search. Where words have [variants](super::variant),
//! queries search a second set of their patterns, and look each match's word up among the entries. The
//! same holds near the characters whose class moves a boundary.

use super::variant::{Variant, Variants};
use crate::Error;
use crate::engine::{self, Action, Boundary, Outcome, Pending, Settings, Shared, View, WordId, WriteGuard};

/// Changes to the patterns pass through a buffer of about this size.
const PATTERN_BUFFER_BYTES: usize = 32 << 10;

/// The sets that a list has, with the boundary that the engine applies to each.
pub(super) struct Layout {
    pub(super) entries: Boundary,
    pub(super) patterns: Option<Boundary>,
    pub(super) variants: Variants,
}

pub(super) struct SharedList {
    pub(super) entries: Shared,
    /// Each has the set of its variants as its value. That may still name a deleted one, so that a delete
    /// needs no room.
    patterns: Option<Shared>,
    variants: Variants,
}

/// A list at one moment, borrowed.
#[derive(Clone, Copy)]
pub(super) struct ListView<'a> {
    pub(super) entries: View<'a>,
    pub(super) patterns: Option<View<'a>>,
}

/// A list at one moment, to keep.
#[derive(Clone)]
pub(super) struct ListSnapshot {
    pub(super) entries: engine::Snapshot,
    pub(super) patterns: Option<engine::Snapshot>,
}

/// Updates to one list.
#[derive(Default)]
pub(super) struct ListUpdates {
    pub(super) entries: Pending,
    /// The patterns that they touch, as the changes that would take the most room.
    patterns: Option<Box<Pending>>,
}

/// The right to update a list.
pub(super) struct ListGuard<'a> {
    entries: WriteGuard<'a>,
    patterns: Option<WriteGuard<'a>>,
    variants: Variants,
}

impl SharedList {
    pub(super) fn new(settings: &Settings, layout: &Layout) -> Self {
        let set =
            |boundary: &Boundary| Shared::new(Settings { boundary: boundary.clone(), ..settings.clone() });
        Self {
            entries: set(&layout.entries),
            patterns: layout.patterns.as_ref().map(set),
            variants: layout.variants,
        }
    }

    #[inline(always)]
    pub(super) fn read<R>(&self, body: impl FnOnce(ListView<'_>) -> R) -> R {
        self.entries.read(
            #[inline(always)]
            |entries| match &self.patterns {
                None => body(ListView { entries, patterns: None }),
                Some(patterns) => patterns.read(
                    #[inline(always)]
                    |patterns| body(ListView { entries, patterns: Some(patterns) }),
                ),
            },
        )
    }

    pub(super) fn snapshot(&self) -> ListSnapshot {
        ListSnapshot {
            entries: self.entries.snapshot(),
            patterns: self.patterns.as_ref().map(Shared::snapshot),
        }
    }

    pub(super) fn heap_bytes(&self) -> usize {
        self.entries.heap_bytes() + self.patterns.as_ref().map_or(0, Shared::heap_bytes)
    }

    #[inline]
    pub(super) fn lock(&self) -> ListGuard<'_> {
        let entries = self.entries.lock();
        ListGuard { entries, patterns: self.patterns.as_ref().map(Shared::lock), variants: self.variants }
    }
}

impl<'a> ListView<'a> {
    /// What the engine searches.
    #[inline(always)]
    pub(super) fn searched(self) -> View<'a> {
        self.patterns.unwrap_or(self.entries)
    }

    /// The variants that a searched pattern may have.
    #[inline(always)]
    pub(super) fn variants_of(self, pattern: WordId) -> Variants {
        self.patterns
            .map_or(Variants::PLAIN, |patterns| Variants::from_value(patterns.records().value(pattern)))
    }
}

impl ListSnapshot {
    #[inline]
    pub(super) fn view(&self) -> ListView<'_> {
        ListView { entries: self.entries.view(), patterns: self.patterns.as_ref().map(|it| it.view()) }
    }

    pub(super) fn len(&self) -> usize {
        self.entries.len()
    }

    pub(super) fn heap_bytes(&self) -> usize {
        self.entries.heap_bytes() + self.patterns.as_ref().map_or(0, |patterns| patterns.heap_bytes())
    }
}

impl ListUpdates {
    #[inline]
    pub(super) fn is_empty(&self) -> bool {
        self.entries.len() == 0 && self.patterns.as_ref().is_none_or(|patterns| patterns.len() == 0)
    }

    /// Notes that an entry with this pattern is about to be queued.
    pub(super) fn touch_pattern(&mut self, action: Action, pattern: &[u8]) -> Result<(), Error> {
        let patterns = self.patterns.get_or_insert_default();
        patterns.reserve(pattern.len())?;
        let action = if action == Action::Delete { Action::Delete } else { Action::Set };
        patterns.push(action, u64::MAX, None, |log| log.extend_from_slice(pattern));
        Ok(())
    }
}

impl ListGuard<'_> {
    /// After this, applying `updates`, whole or in parts, cannot fail.
    #[inline]
    pub(super) fn reserve(&mut self, updates: &mut ListUpdates) -> Result<(), Error> {
        if let Some((patterns, touched)) = self.patterns.as_mut().zip(updates.patterns.as_mut()) {
            patterns.reserve(touched)?;
        }
        self.entries.reserve(&mut updates.entries)
    }

    /// Applies and clears `updates`.
    #[inline]
    pub(super) fn apply(
        &mut self,
        updates: &mut ListUpdates,
        each: impl FnMut(Outcome),
    ) -> Result<(), Error> {
        self.entries.apply(&mut updates.entries, each)?;
        match &mut updates.patterns {
            Some(touched) if touched.len() > 0 => self.follow_entries(touched),
            _ => Ok(()),
        }
    }

    /// Brings the `touched` patterns into line with the entries.
    #[inline(never)]
    fn follow_entries(&mut self, touched: &mut Pending) -> Result<(), Error> {
        let Some(patterns) = &mut self.patterns else { return Ok(()) };
        let entries = self.entries.snapshot();
        let (mut changes, mut key) = (Pending::default(), Vec::new());
        for change in touched.changes() {
            let pattern = change.key.bytes();
            let mut present = Variants::NONE;
            for variant in self.variants.iter() {
                if find_entry(entries.view(), pattern, variant, self.variants, &mut key).is_some() {
                    present = present.with(variant);
                }
            }
            if present == Variants::NONE {
                changes.push(Action::Delete, 0, None, |log| log.extend_from_slice(pattern));
            } else if change.action != Action::Delete {
                changes.push(Action::Set, present.to_value(), None, |log| log.extend_from_slice(pattern));
            }
            if changes.bytes() >= PATTERN_BUFFER_BYTES {
                patterns.apply(&mut changes, |_| {})?;
            }
        }
        touched.clear();
        patterns.apply(&mut changes, |_| {})
    }

    /// The list with the updates so far.
    pub(super) fn snapshot(&self) -> ListSnapshot {
        ListSnapshot {
            entries: self.entries.snapshot(),
            patterns: self.patterns.as_ref().map(|it| it.snapshot()),
        }
    }

    /// Whether readers can see part of a [`publish`](Self::publish).
    #[inline]
    pub(super) fn has_patterns(&self) -> bool {
        self.patterns.is_some()
    }

    #[inline]
    pub(super) fn publish(&mut self) {
        self.entries.publish();
        if let Some(patterns) = &mut self.patterns {
            patterns.publish();
        }
    }
}

/// The entry of `variant`, one of the `possible` variants of `pattern`. `key` is working memory.
#[inline]
pub(super) fn find_entry(
    entries: View<'_>,
    pattern: &[u8],
    variant: Variant,
    possible: Variants,
    key: &mut Vec<u8>,
) -> Option<WordId> {
    key.clear();
    key.extend_from_slice(pattern);
    possible.append_tag(variant, key);
    entries.find(key)
}
