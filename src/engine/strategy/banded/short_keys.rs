//! Words of one or two bytes match almost everywhere, and a query for distinct words needs each only once.

use std::mem::replace;

use crate::engine::prefilter::Candidates;
use crate::engine::text::Padded;

pub(super) const SHORT_BYTES: usize = 2;
const PAIRS: usize = 1 << 16;

/// The bytes and the pairs of bytes that one query has met.
#[derive(Default)]
pub(super) struct ShortKeys {
    /// For each pair and then each byte, the last query that met it. Empty until it is first needed.
    met_in: Vec<u8>,
    query: u8,
    knows_query: bool,
    /// Where the block's new pairs are. Every new byte starts one.
    new_pairs: Candidates,
    knows_block: bool,
}

impl ShortKeys {
    pub(super) fn heap_bytes(&self) -> usize {
        self.met_in.capacity() + self.new_pairs.heap_bytes()
    }

    #[inline]
    pub(super) fn begin_query(&mut self) {
        self.knows_query = false;
    }

    #[inline]
    pub(super) fn begin_block(&mut self) {
        self.knows_block = false;
    }

    /// Leaves in `candidates` the positions before `starts` where the next `len` bytes are new to the query.
    pub(super) fn firsts(
        &mut self,
        len: usize,
        text: Padded<'_>,
        starts: usize,
        candidates: &mut Candidates,
    ) {
        if !replace(&mut self.knows_query, true) {
            if self.met_in.is_empty() || self.query == u8::MAX {
                (self.met_in, self.query) = (vec![0; PAIRS + 256], 0);
            }
            self.query += 1;
        }
        let query = self.query;
        let (pairs, bytes) = self.met_in.split_at_mut(PAIRS);
        if !replace(&mut self.knows_block, true) {
            let mut is_new =
                |pair: [u8; 2]| replace(&mut pairs[usize::from(u16::from_le_bytes(pair))], query) != query;
            self.new_pairs.fill(text.bytes()[..starts].windows(2).map(|pair| is_new([pair[0], pair[1]])));
            // The byte after the last start may lie past the text, so its pair must not count as met.
            self.new_pairs.push(starts - 1);
        }
        candidates.copy_from(&self.new_pairs);
        if len == 1 {
            candidates.retain(|at| replace(&mut bytes[usize::from(text.byte(at))], query) != query);
        }
    }
}
