//! Matches on their way from the engine to the caller.

use std::ops::ControlFlow;

use crate::engine::{Found, WordId};

/// A match, in offsets of the original text.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Span {
    pub(crate) start: usize,
    pub(crate) end: usize,
    pub(super) word: WordId,
}

impl Span {
    #[inline(always)]
    pub(super) fn shifted(found: &Found, shift: usize) -> Self {
        let start = found.start.wrapping_add(shift);
        Self { start, end: start + found.len as usize, word: found.word }
    }
}

/// Some matches in order, at least one.
#[derive(Clone, Copy)]
pub(super) enum MatchBatch<'a> {
    /// The engine's own list, and what to add to its offsets, wrapping.
    Shifted(&'a [Found], usize),
    Mapped(&'a [Span]),
}

/// Takes batches until it breaks.
pub(super) type Sink<'a> = dyn FnMut(MatchBatch<'_>) -> ControlFlow<()> + 'a;

impl MatchBatch<'_> {
    #[inline(always)]
    pub(super) fn try_for_each<B>(self, mut each: impl FnMut(Span) -> ControlFlow<B>) -> ControlFlow<B> {
        match self {
            Self::Shifted(found, shift) => {
                found.iter().try_for_each(|found| each(Span::shifted(found, shift)))
            }
            Self::Mapped(spans) => spans.iter().copied().try_for_each(each),
        }
    }

    #[inline]
    pub(super) fn append_to(self, all: &mut Vec<Span>) {
        match self {
            Self::Shifted(found, shift) => all.extend(found.iter().map(|found| Span::shifted(found, shift))),
            Self::Mapped(spans) => all.extend_from_slice(spans),
        }
    }
}
