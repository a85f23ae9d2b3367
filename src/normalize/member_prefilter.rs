//! Finds the places where a member of a class may start, 64 bytes at a time.

use std::collections::BTreeSet;
use std::ops::RangeInclusive;

use wide::i8x16;

use super::simd::{ByteRange, VECTOR_BYTES, any, load};

const BLOCK: usize = 64;
const QUARTERS: [usize; 4] = [0, VECTOR_BYTES, 2 * VECTOR_BYTES, 3 * VECTOR_BYTES];
/// Each range costs a few instructions for every 16 bytes of text.
const MOST_RANGES: usize = 5;

pub(crate) struct MemberPrefilter {
    /// These hold the ASCII members.
    ascii: Vec<ByteRange>,
    /// Each other member has its first two bytes in one of these pairs.
    wide: Vec<[ByteRange; 2]>,
}

impl MemberPrefilter {
    pub(crate) fn new(members: impl Iterator<Item = char>) -> Self {
        let (mut ascii, mut pairs) = (BTreeSet::new(), BTreeSet::new());
        for member in members {
            match *member.encode_utf8(&mut [0; 4]).as_bytes() {
                [first, second, ..] => pairs.insert((first, second)),
                _ => ascii.insert(member as u8),
            };
        }
        let mut wide = Vec::new();
        for firsts in covering_ranges(&pairs.iter().map(|&(first, _)| first).collect()) {
            let seconds =
                || pairs.iter().filter(|(first, _)| firsts.contains(first)).map(|&(_, second)| second);
            if let Some((least, greatest)) = seconds().min().zip(seconds().max()) {
                wide.push([ByteRange::new(firsts), ByteRange::new(least..=greatest)]);
            }
        }
        Self { ascii: covering_ranges(&ascii).into_iter().map(ByteRange::new).collect(), wide }
    }

    /// The first place in `text` where a member may start and that `accepts` takes.
    #[inline(always)]
    pub(crate) fn find(&self, text: &[u8], mut accepts: impl FnMut(usize) -> bool) -> Option<usize> {
        for start in (0..text.len()).step_by(BLOCK) {
            let mut candidates = self.candidates(&text[start..]);
            while candidates != 0 {
                let at = start + candidates.trailing_zeros() as usize;
                if accepts(at) {
                    return Some(at);
                }
                candidates &= candidates - 1;
            }
        }
        None
    }

    /// A bit for each of the first [`BLOCK`] bytes of `text` that may start a member.
    #[inline(always)]
    fn candidates(&self, text: &[u8]) -> u64 {
        if let Some(block) = text.first_chunk() {
            return self.in_block(block);
        }
        let mut padded = [0; BLOCK + 1];
        padded[..text.len()].copy_from_slice(text);
        self.in_block(&padded) & !u64::MAX.unbounded_shl(text.len() as u32)
    }

    #[inline(always)]
    fn in_block(&self, block: &[u8; BLOCK + 1]) -> u64 {
        let vectors =
            [load(block, 0), load(block, QUARTERS[1]), load(block, QUARTERS[2]), load(block, QUARTERS[3])];
        let mut hits = [i8x16::ZERO; 4];
        for range in &self.ascii {
            for (hits, bytes) in hits.iter_mut().zip(vectors) {
                *hits |= range.test(bytes);
            }
        }
        if any(vectors[0] | vectors[1] | vectors[2] | vectors[3]) {
            for [firsts, seconds] in &self.wide {
                for (hits, at) in hits.iter_mut().zip(QUARTERS) {
                    *hits |= firsts.test(load(block, at)) & seconds.test(load(block, at + 1));
                }
            }
        }
        let mut mask = 0;
        for (hits, at) in hits.into_iter().zip(QUARTERS) {
            mask |= u64::from(hits.to_bitmask()) << at;
        }
        mask
    }
}

/// A few ranges that hold all of `bytes`, and as few others as may be.
fn covering_ranges(bytes: &BTreeSet<u8>) -> Vec<RangeInclusive<u8>> {
    let mut ranges = Vec::from_iter(bytes.iter().map(|&byte| byte..=byte));
    loop {
        let gap_before = |at: usize| ranges[at].start() - ranges[at - 1].end() - 1;
        let may_join = |&at: &usize| ranges[at].end() - ranges[at - 1].start() <= ByteRange::WIDEST;
        let Some(at) = (1..ranges.len()).filter(may_join).min_by_key(|&at| gap_before(at)) else { break };
        if gap_before(at) > 1 && ranges.len() <= MOST_RANGES {
            break;
        }
        ranges[at - 1] = *ranges[at - 1].start()..=*ranges[at].end();
        ranges.remove(at);
    }
    ranges
}
