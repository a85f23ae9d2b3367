//! The way back from offsets in a converted text to those in the original.

use std::ops::Range;

/// A place where bytes do not correspond one to one. Dropped characters have an empty `converted`.
struct Edit {
    converted: Range<usize>,
    original: Range<usize>,
}

/// The outermost of the characters that were passed over at one offset.
struct Skipped {
    at: usize,
    first: char,
    last: char,
}

/// All offsets count from the start of the whole text.
#[derive(Default)]
pub(crate) struct OffsetMap {
    edits: Vec<Edit>,
    skipped: Vec<Skipped>,
    /// No character that a match could split lies beyond this offset.
    divisible_until: usize,
}

impl OffsetMap {
    /// The map of a text that no conversion has moved.
    pub(crate) const IDENTITY: &Self = &Self { edits: Vec::new(), skipped: Vec::new(), divisible_until: 0 };

    #[inline]
    pub(super) fn clear(&mut self) {
        self.edits.clear();
        self.skipped.clear();
        self.divisible_until = 0;
    }

    #[inline]
    pub(super) fn heap_bytes(&self) -> usize {
        self.edits.capacity() * size_of::<Edit>() + self.skipped.capacity() * size_of::<Skipped>()
    }

    /// Notes that `from` bytes became the `to` bytes at `at`.
    #[inline(always)]
    pub(super) fn push(&mut self, at: usize, from: usize, to: usize) {
        let start = match self.edits.last_mut() {
            // A run of dropped characters takes one entry, however long it is.
            Some(last) if to == 0 && last.converted.start == at => return last.original.end += from,
            Some(last) => last.original.end + (at - last.converted.end),
            None => at,
        };
        self.edits.push(Edit { converted: at..at + to, original: start..start + from });
        if to > 1 {
            self.divisible_until = at + to;
        }
    }

    pub(super) fn push_skipped(&mut self, at: usize, c: char) {
        match self.skipped.last_mut() {
            Some(run) if run.at == at => run.last = c,
            _ => self.skipped.push(Skipped { at, first: c, last: c }),
        }
    }

    /// Notes that `c`, which was dropped for another reason, comes after any that were passed over at `at`.
    pub(super) fn follow_skipped(&mut self, at: usize, c: char) {
        if let Some(run) = self.skipped.last_mut().filter(|run| run.at == at) {
            run.last = c;
        }
    }

    #[inline]
    pub(crate) fn has_skipped(&self) -> bool {
        !self.skipped.is_empty()
    }

    /// Whether every offset stays as it is.
    #[inline]
    pub(crate) fn is_identity(&self) -> bool {
        self.edits.is_empty()
    }

    /// The original offsets of a converted range, rounded out to whole characters.
    #[inline]
    pub(crate) fn original(&self, range: Range<usize>) -> Range<usize> {
        if self.is_identity() {
            return range;
        }
        let mut cursor = self.cursor();
        cursor.start(range.start)..cursor.end(range.end).1
    }

    /// The first converted offset that comes from the original offset `at` or a later one.
    #[inline]
    pub(crate) fn converted(&self, at: usize) -> usize {
        match self.edits[..self.edits.partition_point(|edit| edit.original.start < at)].last() {
            None => at,
            Some(edit) => edit.converted.end + at.saturating_sub(edit.original.end),
        }
    }

    /// The first and the last of the characters that were passed over at `at`.
    #[inline]
    pub(crate) fn skipped_at(&self, at: usize) -> Option<[char; 2]> {
        let index = self.skipped.binary_search_by_key(&at, |run| run.at).ok()?;
        Some([self.skipped[index].first, self.skipped[index].last])
    }

    /// Frees what only offsets before `at` need.
    pub(super) fn forget_before(&mut self, at: usize) {
        let passed = self.edits.partition_point(|edit| edit.converted.end < at);
        self.edits.drain(..passed.saturating_sub(1));
        self.skipped.drain(..self.skipped.partition_point(|run| run.at < at));
    }

    /// What to add, wrapping, to all offsets from `at` on, if that is one number.
    #[inline]
    pub(crate) fn shift_from(&self, at: usize) -> Option<usize> {
        match self.edits.last() {
            None => Some(0),
            Some(last) if last.converted.end <= at => {
                Some(last.original.end.wrapping_sub(last.converted.end))
            }
            Some(_) => None,
        }
    }

    /// Whether two matches from `at` on can share an original character without overlapping.
    #[inline]
    pub(crate) fn is_divisible_from(&self, at: usize) -> bool {
        self.divisible_until > at
    }

    #[inline]
    pub(crate) fn cursor(&self) -> Cursor<'_> {
        Cursor { edits: &self.edits, passed: 0 }
    }
}

/// Maps matches in the order of their starts.
pub(crate) struct Cursor<'a> {
    edits: &'a [Edit],
    /// How many edits begin at or before the last start.
    passed: usize,
}

impl Cursor<'_> {
    /// The original offset of a match's start. Inside a character's form it rounds down.
    #[inline]
    pub(crate) fn start(&mut self, at: usize) -> usize {
        self.passed = self.count_before(at + 1);
        match self.edits[..self.passed].last() {
            None => at,
            Some(edit) if at < edit.converted.end => edit.original.start,
            Some(edit) => edit.original.end + (at - edit.converted.end),
        }
    }

    /// The end of that match, rounded up to the end of a character's form: as converted, and as original.
    #[inline]
    pub(crate) fn end(&self, at: usize) -> (usize, usize) {
        match self.edits[..self.count_before(at)].last() {
            None => (at, at),
            Some(edit) => {
                let rounded = at.max(edit.converted.end);
                (rounded, edit.original.end + (rounded - edit.converted.end))
            }
        }
    }

    /// How many edits begin before `at`. The next one mostly settles it; a far one is reached by doubling.
    #[inline(always)]
    fn count_before(&self, at: usize) -> usize {
        let is_before = |edit: &Edit| edit.converted.start < at;
        let ahead = &self.edits[self.passed..];
        if !ahead.first().is_some_and(is_before) {
            return self.passed;
        }
        let mut step = 1;
        while ahead.get(step).is_some_and(is_before) {
            step *= 2;
        }
        let known = step / 2 + 1;
        self.passed + known + ahead[known..step.min(ahead.len())].partition_point(is_before)
    }
}
