//! The words, their values and their lifetimes.
//!
//! Words live in one append-only array of 8-byte units. A record is one lifetime of one word:
//!
//! ```text
//! header | key, zero-padded | value? | previous and jump, depth? | spelling length, spelling?
//! ```
//!
//! One writer appends and any number of readers look on. Only a header's delete stamp ever changes.

use std::sync::atomic::Ordering::Relaxed;

use super::change::Change;
use super::version::{Version, WordId};
use crate::Error;
use crate::engine::memory::{Zeroed, prefetch};
use crate::engine::sync::AtomicU64;
use crate::engine::text::{KEY_BYTES, KeyMask, Padded};

pub(crate) const UNIT: usize = 8;
/// Keeps word numbers, row numbers and delete stamps within their 30 bits.
pub(crate) const MAX_UNITS: usize = if usize::BITS < 64 { 1 << 27 } else { 1 << 30 };
/// The units that a re-added word needs to reach its earlier lifetimes.
pub(super) const PAST_UNITS: usize = 2;

/// The start of a record: enough to confirm most matches.
#[derive(Clone, Copy)]
pub(crate) struct Head {
    header: Header,
    /// The key's first [`KEY_BYTES`] bytes; those past its end are arbitrary.
    key: [u64; 2],
}

impl Head {
    #[inline(always)]
    pub(crate) fn len(self) -> usize {
        self.header.len()
    }

    #[inline(always)]
    pub(crate) fn is_deleted_at(self, version: Version) -> bool {
        self.header.is_deleted_at(version)
    }

    /// Whether the key's first `len` bytes, or [`KEY_BYTES`] if that is less, are those of `other`.
    #[inline(always)]
    pub(crate) fn agrees(self, other: [u64; 2], len: usize) -> bool {
        let [low, high] = KeyMask::first(len).apply([other[0] ^ self.key[0], other[1] ^ self.key[1]]);
        low | high == 0
    }
}

#[derive(Clone, Copy)]
struct Header(u64);

impl Header {
    /// Folding can make a word half as long again, so this is wider than 16 MiB needs.
    const LENGTH: u64 = (1 << 28) - 1;
    const HAS_VALUE: u64 = 1 << 28;
    const HAS_PAST: u64 = 1 << 29;
    const HAS_SPELLING: u64 = 1 << 30;
    const NEVER_DELETED: u64 = (u32::MAX as u64) << 32;

    #[inline(always)]
    fn len(self) -> usize {
        (self.0 & Self::LENGTH) as usize
    }

    #[inline(always)]
    fn is_deleted_at(self, version: Version) -> bool {
        (self.0 >> 32) as u32 <= version.deletes
    }

    fn has(self, flag: u64) -> bool {
        self.0 & flag != 0
    }

    fn value_offset(self) -> usize {
        1 + self.len().div_ceil(UNIT)
    }

    fn past_offset(self) -> usize {
        self.value_offset() + usize::from(self.has(Self::HAS_VALUE))
    }

    fn spelling_offset(self) -> usize {
        self.past_offset() + PAST_UNITS * usize::from(self.has(Self::HAS_PAST))
    }
}

/// A record's links to earlier lifetimes of its word. `jump` skips ahead as in a skew-binary list, so
/// an old query finds its lifetime in logarithmic time however often the word has come and gone.
#[derive(Clone, Copy)]
struct Past {
    previous: WordId,
    jump: WordId,
    depth: u64,
}

pub(crate) struct Words {
    units: Zeroed<AtomicU64>,
}

impl Words {
    pub(crate) fn new(capacity: usize, expected: usize) -> Result<Self, Error> {
        // The spare units let `head` read a whole key from a short last record.
        Ok(Self { units: Zeroed::reserve(capacity + KEY_BYTES / UNIT, expected)? })
    }

    pub(crate) fn capacity(&self) -> usize {
        self.units.len() - KEY_BYTES / UNIT
    }

    pub(crate) fn heap_bytes(&self, end: WordId) -> usize {
        size_of::<Self>() + self.units.heap_bytes(end.index())
    }

    #[inline(always)]
    pub(crate) fn view(&self) -> Records<'_> {
        Records(&self.units)
    }

    /// Writes a record at the end and moves `version` past it. A release store of the result, or of
    /// the version, must follow before a reader can use it.
    #[inline]
    pub(crate) fn append(
        &self,
        change: &Change<'_>,
        previous: Option<WordId>,
        version: &mut Version,
    ) -> WordId {
        let (records, word) = (self.view(), version.end);
        let mut end = word.index() + 1;
        let mut push = |unit: u64| {
            records.0[end].store(unit, Relaxed);
            end += 1;
        };
        let mut header = Header::NEVER_DELETED | change.key.len() as u64;
        units_of(change.key).for_each(&mut push);
        if change.value != 0 {
            header |= Header::HAS_VALUE;
            push(change.value);
        }
        if let Some(previous) = previous {
            header |= Header::HAS_PAST;
            let past = records.past_after(previous);
            push(u64::from(past.previous.0) << 32 | u64::from(past.jump.0));
            push(past.depth);
        }
        if let Some(spelling) = change.spelling {
            header |= Header::HAS_SPELLING;
            push(spelling.len() as u64);
            units_of(spelling).for_each(&mut push);
        }
        records.0[word.index()].store(header, Relaxed);
        version.end = WordId(end as u32);
        word
    }

    /// Ends a live record's lifetime, for the new `version` and later ones.
    #[inline]
    pub(crate) fn delete(&self, word: WordId, version: &mut Version) {
        version.deletes += 1;
        let header = self.view().header(word).0 & !Header::NEVER_DELETED;
        self.units[word.index()].store(header | u64::from(version.deletes) << 32, Relaxed);
    }
}

#[inline]
fn units_of(bytes: Padded<'_>) -> impl Iterator<Item = u64> {
    (0..bytes.len()).step_by(UNIT).map(move |at| bytes.unit(at) & KeyMask::first(bytes.len() - at).0[0])
}

/// Read access to the records.
#[derive(Clone, Copy)]
pub(crate) struct Records<'a>(&'a [AtomicU64]);

impl Records<'_> {
    #[inline(always)]
    fn unit(self, word: WordId, offset: usize) -> u64 {
        self.0[word.index() + offset].load(Relaxed)
    }

    #[inline(always)]
    fn header(self, word: WordId) -> Header {
        Header(self.unit(word, 0))
    }

    #[inline(always)]
    pub(crate) fn prefetch(self, word: WordId) {
        prefetch(self.0, word.index());
        prefetch(self.0, word.index() + KEY_BYTES / UNIT);
    }

    /// Cheaper than [`Self::prefetch`], and enough for the short words of a dense dictionary.
    #[inline(always)]
    pub(crate) fn prefetch_header(self, word: WordId) {
        prefetch(self.0, word.index() + 1);
    }

    /// The length of the key: the word as it is matched.
    #[inline(always)]
    pub(crate) fn len(self, word: WordId) -> usize {
        self.header(word).len()
    }

    #[inline(always)]
    pub(crate) fn head(self, word: WordId) -> Head {
        let units = &self.0[word.index()..word.index() + 3];
        Head { header: Header(units[0].load(Relaxed)), key: [units[1].load(Relaxed), units[2].load(Relaxed)] }
    }

    #[inline]
    pub(crate) fn byte(self, word: WordId, at: usize) -> u8 {
        (self.unit(word, 1 + at / UNIT) >> (8 * (at % UNIT))) as u8
    }

    /// How many bytes the key and `text` share at their start, given that they share `known` whole units.
    #[inline]
    pub(crate) fn common_prefix(self, word: WordId, text: Padded<'_>, known: usize) -> usize {
        let limit = self.len(word).min(text.len());
        let stored = &self.0[word.index() + 1..][..limit.div_ceil(UNIT)];
        for (index, stored) in stored.iter().enumerate().skip(known) {
            let difference = stored.load(Relaxed) ^ text.unit(index * UNIT);
            if difference != 0 {
                return limit.min(index * UNIT + difference.trailing_zeros() as usize / 8);
            }
        }
        limit
    }

    #[inline(always)]
    pub(crate) fn is_live(self, word: WordId, version: Version) -> bool {
        word < version.end && !self.header(word).is_deleted_at(version)
    }

    /// The lifetime of `newest`'s word, up to `newest` itself, in which it is present at `version`.
    #[inline(always)]
    pub(crate) fn live_at(self, newest: WordId, version: Version) -> Option<WordId> {
        let word = if newest < version.end { newest } else { self.last_before(newest, version.end)? };
        (!self.header(word).is_deleted_at(version)).then_some(word)
    }

    #[cold]
    fn last_before(self, mut word: WordId, end: WordId) -> Option<WordId> {
        while word >= end {
            let past = self.past(word)?;
            word = if past.jump >= end { past.jump } else { past.previous };
        }
        Some(word)
    }

    fn past(self, word: WordId) -> Option<Past> {
        let header = self.header(word);
        header.has(Header::HAS_PAST).then(|| {
            let links = self.unit(word, header.past_offset());
            let depth = self.unit(word, header.past_offset() + 1);
            Past { previous: WordId((links >> 32) as u32), jump: WordId(links as u32), depth }
        })
    }

    fn past_after(self, previous: WordId) -> Past {
        let past_of = |word| self.past(word).unwrap_or(Past { previous: word, jump: word, depth: 0 });
        let near = past_of(previous);
        let middle = past_of(near.jump);
        let far = past_of(middle.jump);
        let jump = if near.depth - middle.depth == middle.depth - far.depth { middle.jump } else { previous };
        Past { previous, jump, depth: near.depth + 1 }
    }

    #[inline]
    pub(crate) fn value(self, word: WordId) -> u64 {
        let header = self.header(word);
        if header.has(Header::HAS_VALUE) { self.unit(word, header.value_offset()) } else { 0 }
    }

    /// Appends the word as it is matched.
    #[inline]
    pub(crate) fn write_key(self, word: WordId, out: &mut Vec<u8>) {
        self.write(word.index() + 1, self.len(word), out);
    }

    /// Whether the word was added in another spelling than its key.
    #[inline]
    pub(super) fn has_spelling(self, word: WordId) -> bool {
        self.header(word).has(Header::HAS_SPELLING)
    }

    /// Appends the word as it was added.
    pub(crate) fn write_spelling(self, word: WordId, out: &mut Vec<u8>) {
        let header = self.header(word);
        if header.has(Header::HAS_SPELLING) {
            let offset = header.spelling_offset();
            self.write(word.index() + offset + 1, self.unit(word, offset) as usize, out);
        } else {
            self.write_key(word, out);
        }
    }

    #[inline]
    fn write(self, first_unit: usize, len: usize, out: &mut Vec<u8>) {
        let end = out.len() + len;
        for unit in &self.0[first_unit..first_unit + len.div_ceil(UNIT)] {
            out.extend_from_slice(&unit.load(Relaxed).to_le_bytes());
        }
        out.truncate(end);
    }

    /// The record after `word`.
    #[inline]
    pub(crate) fn next(self, word: WordId) -> WordId {
        let header = self.header(word);
        let mut units = header.spelling_offset();
        if header.has(Header::HAS_SPELLING) {
            units += 1 + (self.unit(word, units) as usize).div_ceil(UNIT);
        }
        WordId(word.0 + units as u32)
    }

    /// The units that `word` would take in a rebuilt dictionary.
    #[inline]
    pub(crate) fn rebuilt_units(self, word: WordId) -> usize {
        (self.next(word).0 - word.0) as usize
            - PAST_UNITS * usize::from(self.header(word).has(Header::HAS_PAST))
    }

    /// Every record in `range`, live or not.
    pub(crate) fn iter(self, range: std::ops::Range<WordId>) -> impl Iterator<Item = WordId> {
        let within = move |word: WordId| (word < range.end).then_some(word);
        std::iter::successors(within(range.start), move |&word| within(self.next(word)))
    }

    /// The words present at `version`, oldest first.
    pub(crate) fn live(self, version: Version) -> impl Iterator<Item = WordId> {
        self.iter(WordId::FIRST..version.end).filter(move |&word| self.is_live(word, version))
    }
}
