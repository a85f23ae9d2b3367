//! A dictionary at one moment, as a query holds it.

use super::edges::Edges;
use super::list::ListView;
use super::lists::ListViews;
use super::rules::Rules;
use crate::engine::Records;

#[derive(Clone, Copy)]
pub(super) struct ReadView<'a> {
    pub(super) rules: &'a Rules,
    pub(super) lists: ListViews<'a>,
}

impl<'a> ReadView<'a> {
    /// The records that matches refer to.
    #[inline(always)]
    pub(super) fn records(&self) -> Records<'a> {
        self.lists.words.entries.records()
    }

    /// No match of `list` takes more bytes of converted text.
    #[inline]
    pub(super) fn longest_of(&self, list: ListView<'_>) -> usize {
        self.rules.longest_match(list.searched().longest())
    }

    #[inline]
    pub(super) fn longest_phrase(&self) -> usize {
        self.lists.phrases.map_or(0, |phrases| self.longest_of(phrases))
    }

    /// No word or phrase takes more bytes of converted text.
    #[inline]
    pub(super) fn longest(&self) -> usize {
        self.longest_of(self.lists.words).max(self.longest_phrase())
    }

    /// How far after its start the text can decide on a match.
    #[inline]
    pub(super) fn lookahead(&self) -> usize {
        self.longest() + Edges::CONTEXT
    }

    /// How far before its start the text can decide on a match.
    #[inline]
    pub(super) fn lookbehind(&self) -> usize {
        self.longest_phrase() + Edges::CONTEXT
    }

    /// Whether some of the engine's matches may have to be dropped.
    #[inline]
    pub(super) fn needs_post_filter(&self) -> bool {
        self.lists.phrases.is_some() || self.rules.checks_matches()
    }
}
