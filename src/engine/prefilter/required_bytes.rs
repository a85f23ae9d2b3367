//! Up to three bytes of which every word has one, so that `memchr` can skip the text that has none.
//!
//! It is aho-corasick's rare bytes prefilter, for any number of words. It only skips between the blocks of another
//! search, so bytes that turn out to be common cost one short call for each block.

use std::ops::Range;
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;

use super::lengths::LONG_LENGTH;
use super::rare_bytes::COMMONNESS;

const MOST_BYTES: usize = 3;
/// Stands for the distance when some word has none of the bytes.
const VOID: u64 = u64::MAX;

pub(crate) struct RequiredBytes {
    bytes: Vec<u8>,
    /// How far into a word the first of them can be.
    distance: AtomicU64,
}

impl RequiredBytes {
    /// A greedy set cover of `words`, by the rarest bytes that are `allowed`. It is empty if there is none.
    pub(crate) fn choose(mut words: Vec<&[u8]>, allowed: impl Fn(u8) -> bool) -> Vec<u8> {
        let mut bytes = Vec::new();
        while !words.is_empty() {
            let mut holders = [0; 256];
            let mut last_holder = [usize::MAX; 256];
            for (number, word) in words.iter().enumerate() {
                for &byte in *word {
                    let is_first = std::mem::replace(&mut last_holder[usize::from(byte)], number) != number;
                    holders[usize::from(byte)] += usize::from(is_first);
                }
            }
            let bytes_left = MOST_BYTES - bytes.len();
            let does_its_share =
                |&byte: &u8| holders[usize::from(byte)] * bytes_left >= words.len() && allowed(byte);
            let rank = |&byte: &u8| (COMMONNESS[usize::from(byte)], words.len() - holders[usize::from(byte)]);
            let Some(byte) = (0..=u8::MAX).filter(does_its_share).min_by_key(rank) else { return Vec::new() };
            words.retain(|word| !word.contains(&byte));
            bytes.push(byte);
        }
        bytes
    }

    /// For the result of [`Self::choose`].
    pub(crate) fn new(bytes: Vec<u8>) -> Self {
        Self { distance: AtomicU64::new(if bytes.is_empty() { VOID } else { 0 }), bytes }
    }

    /// None, unless every word has one of them.
    #[inline(always)]
    pub(crate) fn bytes(&self) -> &[u8] {
        if self.distance.load(Relaxed) == VOID { &[] } else { &self.bytes }
    }

    /// For the writer only.
    #[inline]
    pub(crate) fn insert(&self, key: &[u8]) {
        if self.bytes().is_empty() {
            return;
        }
        let first = key.iter().take(LONG_LENGTH).position(|byte| self.bytes.contains(byte));
        let distance = first.map_or(VOID, |first| first as u64);
        // Readers share this cache line.
        if distance > self.distance.load(Relaxed) {
            self.distance.store(distance, Relaxed);
        }
    }

    /// The first of `starts` at which a word can begin, or their end.
    #[inline]
    pub(crate) fn skip(&self, text: &[u8], starts: Range<usize>) -> usize {
        let distance = match self.distance.load(Relaxed) {
            VOID => return starts.start,
            distance => distance as usize,
        };
        let searched = &text[starts.start..text.len().min(starts.end + distance)];
        let found = match self.bytes[..] {
            [a] => memchr::memchr(a, searched),
            [a, b] => memchr::memchr2(a, b, searched),
            [a, b, c] => memchr::memchr3(a, b, c, searched),
            _ => Some(0),
        };
        found.map_or(starts.end, |offset| starts.start + offset.saturating_sub(distance))
    }
}
