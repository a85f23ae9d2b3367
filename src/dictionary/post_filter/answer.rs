//! Picks, of the matches that stand, those that the search mode asks for.

use std::collections::HashSet;
use std::hash::{BuildHasherDefault, Hasher};
use std::ops::ControlFlow::{self, Continue};

use super::FoundSink;
use crate::engine::{Found, SearchMode, WordId};

/// Clearing a set costs its capacity, which one large answer must not leave to all later queries.
const RETAINED_WORDS: usize = 256;

/// Multiplicative hashing, for the numbers that the engine gives to words.
#[derive(Default)]
pub(super) struct WordHasher(u64);

pub(super) type WordHashing = BuildHasherDefault<WordHasher>;

impl Hasher for WordHasher {
    fn write(&mut self, bytes: &[u8]) {
        for &byte in bytes {
            self.write_u32(byte.into());
        }
    }

    #[inline]
    fn write_u32(&mut self, number: u32) {
        self.0 = (self.0 ^ u64::from(number)).wrapping_mul(0x9E37_79B9_7F4A_7C15);
    }

    #[inline]
    fn finish(&self) -> u64 {
        self.0 ^ self.0 >> 32
    }
}

#[derive(Default)]
pub(super) struct Answer {
    /// The matches that have not been handed on.
    waiting: Vec<Found>,
    reported: HashSet<WordId, WordHashing>,
    /// The start and the end of the piece's last match.
    last: Option<(usize, usize)>,
}

impl Answer {
    #[inline]
    pub(super) fn begin(&mut self) {
        if !self.reported.is_empty() {
            self.reported.clear();
            self.reported.shrink_to(RETAINED_WORDS);
        }
    }

    #[inline]
    pub(super) fn begin_piece(&mut self) {
        self.waiting.clear();
        self.last = None;
    }

    /// Whether an earlier match rules out all that start here.
    #[inline(always)]
    pub(super) fn overlaps(&self, mode: SearchMode, start: usize) -> bool {
        mode == SearchMode::Longest && self.last.is_some_and(|(first, end)| first < start && start < end)
    }

    /// Takes the next match in order. Says whether the answer has grown.
    #[inline(always)]
    pub(super) fn offer(&mut self, mode: SearchMode, found: Found) -> bool {
        if mode == SearchMode::Distinct && !self.reported.insert(found.word) {
            return false;
        }
        self.last = Some((found.start, found.end()));
        match self.waiting.last_mut() {
            Some(shorter) if wants_longest(mode) && shorter.start == found.start => {
                *shorter = found;
                false
            }
            _ => {
                self.waiting.push(found);
                true
            }
        }
    }

    pub(super) fn waiting(&self) -> usize {
        self.waiting.len()
    }

    /// Hands `sink` all the matches so far.
    #[inline]
    pub(super) fn flush(&mut self, sink: &mut FoundSink<'_>) -> ControlFlow<()> {
        self.hand_on(self.waiting.len(), sink)
    }

    /// Hands `sink` the matches so far, but for one that a longer word at the start `open` may yet replace.
    #[inline]
    pub(super) fn flush_before(
        &mut self,
        mode: SearchMode,
        open: usize,
        sink: &mut FoundSink<'_>,
    ) -> ControlFlow<()> {
        let is_open = self.waiting.last().is_some_and(|last| last.start == open);
        let may_change = is_open && wants_longest(mode) && mode != SearchMode::Any;
        self.hand_on(self.waiting.len() - usize::from(may_change), sink)
    }

    /// Hands `sink` matches that the engine picked in this mode.
    #[inline]
    pub(super) fn pass_on(
        &mut self,
        mode: SearchMode,
        batch: &[Found],
        sink: &mut FoundSink<'_>,
    ) -> ControlFlow<()> {
        if mode != SearchMode::Distinct {
            return if batch.is_empty() { Continue(()) } else { sink(batch) };
        }
        // The engine forgets what it has reported whenever its search is broken off.
        self.waiting.clear();
        self.waiting.extend(batch.iter().filter(|found| self.reported.insert(found.word)));
        self.flush(sink)
    }

    #[inline]
    fn hand_on(&mut self, count: usize, sink: &mut FoundSink<'_>) -> ControlFlow<()> {
        if count > 0 {
            sink(&self.waiting[..count])?;
            self.waiting.drain(..count);
        }
        Continue(())
    }

    pub(super) fn heap_bytes(&self) -> usize {
        self.waiting.capacity() * size_of::<Found>() + 2 * self.reported.capacity() * size_of::<WordId>()
    }
}

/// Whether `mode` takes at most one match at each start.
#[inline(always)]
pub(super) fn wants_longest(mode: SearchMode) -> bool {
    !matches!(mode, SearchMode::All | SearchMode::Distinct)
}
