//! What a search is asked, and what it answers.

use std::ops::ControlFlow;

use crate::engine::index::{Index, View};
use crate::engine::text::Padded;
use crate::engine::words::{Version, WordId};

/// Which matches a query needs.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum SearchMode {
    /// Each word's first occurrence since the query began.
    #[default]
    Distinct,
    All,
    /// The longest word at the first start that has one, then the same from its end on.
    Longest,
    /// The longest word at every start, although they overlap.
    LongestAtEachStart,
    /// Some match, if there is one. The sink should stop there.
    Any,
}

impl SearchMode {
    #[inline(always)]
    pub(super) fn is_one_for_each_start(self) -> bool {
        matches!(self, Self::Longest | Self::LongestAtEachStart | Self::Any)
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Found {
    pub(crate) start: usize,
    pub(crate) len: u32,
    /// The record that is live at the query's version.
    pub(crate) word: WordId,
}

impl Found {
    #[inline]
    pub(crate) fn end(self) -> usize {
        self.start + self.len as usize
    }
}

/// Why a strategy stopped.
#[derive(Clone, Copy)]
pub(super) enum Outcome {
    Done,
    /// The table would not stay linear over the block that starts here.
    OverBudget {
        at: usize,
    },
    /// The last block was dense with matches, and the words are few enough for a DFA.
    Dense {
        from: usize,
    },
    /// The DFA or the fallback has done its part.
    BackToTable {
        at: usize,
    },
}

/// Takes matches in batches that are not empty, ordered by start and then by length.
pub(crate) type Sink<'a> = dyn FnMut(&[Found]) -> ControlFlow<()> + 'a;

/// A text, and the state of the dictionary to look for in it.
#[derive(Clone, Copy)]
pub(super) struct Query<'a> {
    pub(super) index: &'a Index,
    pub(super) version: Version,
    pub(super) longest: usize,
    pub(super) text: Padded<'a>,
    pub(super) mode: SearchMode,
}

impl<'a> Query<'a> {
    #[inline(always)]
    pub(super) fn new(view: View<'a>, text: Padded<'a>, mode: SearchMode) -> Self {
        Self { index: view.index, version: view.version, longest: view.longest(), text, mode }
    }

    /// Hands `sink` the matches of a block that ends at `end`. Returns the next start to search.
    #[inline(always)]
    pub(super) fn deliver(&self, found: &[Found], end: usize, sink: &mut Sink<'_>) -> ControlFlow<(), usize> {
        let Some(last) = found.last() else { return ControlFlow::Continue(end) };
        sink(found)?;
        ControlFlow::Continue(if self.mode == SearchMode::Longest { end.max(last.end()) } else { end })
    }
}

/// Of all the matches of a block, moves those that `mode` asks for to the front. Returns their number.
#[inline]
pub(super) fn keep_longest(found: &mut [Found], mode: SearchMode) -> usize {
    let mut kept = 0;
    let mut resume = 0;
    for at in 0..found.len() {
        let this = found[at];
        let is_longest = found.get(at + 1).is_none_or(|next| next.start != this.start);
        let is_kept = is_longest & (this.start >= resume);
        found[kept] = this;
        kept += usize::from(is_kept);
        resume = std::hint::select_unpredictable(is_kept & (mode == SearchMode::Longest), this.end(), resume);
    }
    kept
}
