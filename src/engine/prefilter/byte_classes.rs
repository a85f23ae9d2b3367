//! Byte classes, tested by nibble shuffles as in Hyperscan's Truffle and simdjson.
//!
//! Which bytes do the words start with, hold and end with? In real text that rules out most starts and
//! most lengths at once: spaces, punctuation and the inner bytes of UTF-8 characters drop out.

use std::sync::LazyLock;
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;

use super::candidates::{GROUP, MAX_BLOCK};
use super::lengths::{LONG_LENGTH, LengthSet};
use super::positions::Positions;
use super::task::{Classified, SetTables, Simd};
use super::teddy::NibbleTable;
use crate::engine::text::{Boundary, Padded};

/// A start needs a run of the words' bytes that is as long as the shortest word, or as this.
const LONGEST_RUN: usize = 8;

/// The first bytes of two-byte characters that are all letters, such as Cyrillic ones.
static LETTER_LEADS: LazyLock<Vec<u8>> = LazyLock::new(|| {
    let boundary = Boundary::whole_words([]);
    let is_letter = |lead, second| {
        let text = [b'a', lead, second, b'a'];
        let is_edge = |at| boundary.allows_start(&text, at) || boundary.allows_end(&text, at);
        !is_edge(1) && !is_edge(3)
    };
    (0xC2..=0xDF).filter(|&lead| (0x80..=0xBF).all(|second| is_letter(lead, second))).collect()
});

#[derive(Default)]
struct ByteSet([NibbleTable; 2]);

impl ByteSet {
    #[inline]
    fn insert(&self, byte: u8) {
        let byte = usize::from(byte);
        self.0[byte >> 7].set(byte & 15, byte >> 4 & 7);
    }

    #[inline(always)]
    fn load(&self) -> SetTables {
        [self.0[0].load(), self.0[1].load()]
    }
}

pub(crate) struct ByteClasses {
    first: ByteSet,
    inner: ByteSet,
    /// The words' last bytes or, for whole words, the first bytes of letters.
    edge: ByteSet,
    is_whole_words: bool,
    shortest: AtomicUsize,
}

impl ByteClasses {
    pub(crate) fn new(boundary: &Boundary) -> Self {
        let edge = ByteSet::default();
        if boundary.is_whole_words() {
            let ascii = (0..0x80).filter(|&byte| boundary.is_word_byte(byte));
            for byte in ascii.chain(LETTER_LEADS.iter().copied()) {
                edge.insert(byte);
            }
        }
        Self {
            first: ByteSet::default(),
            inner: ByteSet::default(),
            edge,
            is_whole_words: boundary.is_whole_words(),
            shortest: AtomicUsize::new(LONGEST_RUN),
        }
    }

    /// For the writer only.
    #[inline]
    pub(crate) fn insert(&self, key: &[u8]) {
        self.first.insert(key[0]);
        for &byte in key.iter().take(LONG_LENGTH) {
            self.inner.insert(byte);
        }
        if !self.is_whole_words {
            self.edge.insert(key[key.len() - 1]);
        }
        if key.len() < self.shortest.load(Relaxed) {
            self.shortest.store(key.len(), Relaxed);
        }
    }
}

/// What the classes say of one group, with a bit for each position.
#[derive(Clone, Copy)]
pub(crate) struct GroupMasks {
    /// A word may start here.
    pub(crate) starts: Positions,
    /// No word has this byte, or the text has ended.
    outside: u64,
    /// A word may end just before here.
    ends: u64,
}

impl GroupMasks {
    const PAST_THE_END: Self = Self { starts: Positions(0), outside: u64::MAX, ends: u64::MAX };

    /// For a text that is shorter than a group, and has padding.
    #[inline(always)]
    pub(crate) fn of(simd: impl Simd, classes: &ByteClasses, text: Padded<'_>) -> Self {
        Marker::new(classes).next_group(simd, text)
    }

    /// The lengths that the text allows a word at `position` to have.
    #[inline(always)]
    pub(crate) fn lengths_at(self, position: usize) -> LengthSet {
        lengths_within(self.outside >> position, self.ends >> position)
    }
}

/// For the masks from a start on.
#[inline(always)]
fn lengths_within(outside: u64, ends: u64) -> LengthSet {
    let within_run = outside ^ outside.wrapping_sub(1);
    LengthSet(within_run & (ends | 1 << LONG_LENGTH))
}

/// Marks the groups of a text in turn.
struct Marker {
    sets: [SetTables; 3],
    run_shifts: [usize; 3],
    is_whole_words: bool,
    /// The bit that the last group hands on to the next one's `ends`.
    carried: u64,
    /// For whole words: not zero once a byte was not ASCII.
    beyond_ascii: u64,
}

impl Marker {
    #[inline(always)]
    fn new(classes: &ByteClasses) -> Self {
        Self {
            sets: [classes.first.load(), classes.inner.load(), classes.edge.load()],
            run_shifts: run_shifts(classes.shortest.load(Relaxed)),
            is_whole_words: classes.is_whole_words,
            carried: 0,
            beyond_ascii: 0,
        }
    }

    /// `rest` is the text from the group on.
    #[inline(always)]
    fn next_group(&mut self, simd: impl Simd, rest: Padded<'_>) -> GroupMasks {
        let bytes = rest.readable().first_chunk().expect("a block has padding");
        let classified = simd.classify(&self.sets, bytes);
        let [firsts, inner, edge] = classified.members;
        let in_text = first_bits(rest.len());
        let outside = !(inner & in_text);

        let mut too_short = outside;
        for shift in self.run_shifts {
            too_short |= too_short >> shift;
        }
        let mut starts = firsts & !too_short;
        let ends;
        if self.is_whole_words {
            let letters = letters(classified, in_text);
            ends = !(letters & (letters << 1 | self.carried));
            starts &= ends;
            self.beyond_ascii |= classified.top;
            self.carried = letters >> 63;
        } else {
            ends = edge << 1 | self.carried;
            self.carried = edge >> 63;
        }
        GroupMasks { starts: Positions(starts), outside, ends }
    }
}

/// A bit for each position of a block, and of the group after it.
struct BitRow([u8; (MAX_BLOCK + 3 * GROUP) / 8]);

impl BitRow {
    #[inline(always)]
    fn set_group(&mut self, group: usize, bits: u64) {
        self.0[8 * group..][..8].copy_from_slice(&bits.to_le_bytes());
    }

    /// At least 57 bits from `position` on.
    #[inline(always)]
    fn from(&self, position: usize) -> u64 {
        let bytes = &self.0[position % MAX_BLOCK / 8..][..8];
        u64::from_le_bytes(bytes.try_into().expect("eight bytes")) >> (position % 8)
    }
}

/// The [`GroupMasks`] of a block.
pub(crate) struct BlockMasks {
    starts: BitRow,
    outside: BitRow,
    ends: BitRow,
    is_ascii: bool,
}

impl Default for BlockMasks {
    fn default() -> Self {
        let row = || BitRow([0; _]);
        Self { starts: row(), outside: row(), ends: row(), is_ascii: false }
    }
}

impl BlockMasks {
    /// Marks the first `positions` of `text`, as if nothing came before it. They need padding behind them.
    #[inline(always)]
    pub(crate) fn mark(
        &mut self,
        simd: impl Simd,
        classes: &ByteClasses,
        text: Padded<'_>,
        positions: usize,
    ) {
        assert!(positions <= MAX_BLOCK);
        let mut marker = Marker::new(classes);
        for group in 0..positions.div_ceil(GROUP) + 1 {
            let first = group * GROUP;
            if first >= text.len() {
                self.set_group(group, GroupMasks::PAST_THE_END);
                break;
            }
            let mut masks = marker.next_group(simd, text.skip(first));
            masks.starts.0 &= first_bits(positions.saturating_sub(first));
            self.set_group(group, masks);
        }
        self.is_ascii = marker.beyond_ascii == 0;
    }

    #[inline(always)]
    fn set_group(&mut self, group: usize, masks: GroupMasks) {
        self.starts.set_group(group, masks.starts.0);
        self.outside.set_group(group, masks.outside);
        self.ends.set_group(group, masks.ends);
    }

    /// For whole words: whether the masks may have missed a letter. They know those of only some scripts.
    #[inline(always)]
    pub(crate) fn may_miss_letters(&self) -> bool {
        !self.is_ascii
    }

    /// The positions of a group where a word may start.
    #[inline(always)]
    pub(crate) fn starts_in(&self, group: usize) -> Positions {
        Positions(self.starts.from(group * GROUP))
    }

    #[inline(always)]
    pub(crate) fn is_start(&self, position: usize) -> bool {
        self.starts.from(position) & 1 == 1
    }

    /// The lengths that the text allows a word at `position` to have.
    #[inline(always)]
    pub(crate) fn lengths_at(&self, position: usize) -> LengthSet {
        lengths_within(self.outside.from(position), self.ends.from(position))
    }

    /// From `position` on, this many positions start no word. Past the marked ones it means nothing.
    #[inline(always)]
    pub(crate) fn distance_to_start(&self, position: usize) -> usize {
        (self.starts.from(position) | 1 << LONG_LENGTH).trailing_zeros() as usize
    }

    /// How far it is to a byte that no word has, if there is one near.
    #[inline(always)]
    pub(crate) fn distance_to_gap(&self, position: usize) -> Option<usize> {
        let distance = self.outside.from(position).trailing_zeros() as usize;
        (distance < LONG_LENGTH).then_some(distance)
    }
}

#[inline(always)]
fn first_bits(count: usize) -> u64 {
    if count < GROUP { (1 << count) - 1 } else { u64::MAX }
}

/// Shifts that, one after the other, spread a bit over `run` positions.
#[inline(always)]
fn run_shifts(run: usize) -> [usize; 3] {
    [run.clamp(1, 2) - 1, run.clamp(2, 4) - 2, run.clamp(4, LONGEST_RUN) - 4]
}

/// The bytes that are surely part of a letter. No whole word starts or ends between two of them.
#[inline(always)]
fn letters(classified: Classified, in_text: u64) -> u64 {
    let Classified { members: [.., letter_starts], top, second } = classified;
    let continuations = top & !second & in_text;
    let leads = letter_starts & top & continuations >> 1;
    letter_starts & !top & in_text | leads | leads << 1
}
