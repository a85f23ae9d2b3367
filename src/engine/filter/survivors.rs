//! The positions that passed the filter.

use crate::engine::text::{PADDING, Padded};

/// The most positions that are filtered at once.
pub(crate) const MAX_BLOCK: usize = 1 << 14;
/// Kernels test this many positions at a time, and answer with a bit for each.
pub(crate) const GROUP: usize = 64;
const GROUPS: usize = MAX_BLOCK / GROUP;

/// The bytes that a kernel may read for one group.
pub(super) type Window = [u8; PADDING];

pub(crate) struct Survivors {
    /// The groups with a survivor: their bits, and their first position.
    groups: Box<[(u64, u16); GROUPS]>,
    positions: Box<[u16; MAX_BLOCK + GROUP]>,
    len: usize,
    /// A copy of the end of a text that has too little behind it.
    tail: Box<[u8; GROUP + PADDING]>,
}

impl Default for Survivors {
    fn default() -> Self {
        Self {
            groups: Box::new([(0, 0); GROUPS]),
            positions: bytemuck::zeroed_box(),
            len: 0,
            tail: bytemuck::zeroed_box(),
        }
    }
}

impl Survivors {
    /// Ascending.
    #[inline]
    pub(crate) fn positions(&self) -> &[u16] {
        &self.positions[..self.len]
    }

    pub(crate) fn copy_from(&mut self, other: &Self) {
        self.len = other.len;
        self.positions[..other.len].copy_from_slice(other.positions());
    }

    /// Takes the positions, counted from 0, for which `passes` gives true.
    #[inline(always)]
    pub(crate) fn fill(&mut self, passes: impl Iterator<Item = bool>) {
        let (mut len, positions) = (0, &mut *self.positions);
        for (position, passes) in passes.enumerate() {
            positions[len % MAX_BLOCK] = position as u16;
            len += usize::from(passes);
        }
        self.len = len;
    }

    /// Adds a position after all the others.
    #[inline]
    pub(crate) fn push(&mut self, position: usize) {
        self.positions[self.len] = position as u16;
        self.len += 1;
    }

    /// Keeps the positions for which `passes(index, position)` is true.
    #[inline(always)]
    pub(crate) fn retain(&mut self, mut passes: impl FnMut(usize, usize) -> bool) {
        let (mut len, positions) = (0, &mut *self.positions);
        for at in 0..self.len.min(MAX_BLOCK) {
            let position = positions[at];
            positions[len % MAX_BLOCK] = position;
            len += usize::from(passes(at, usize::from(position)));
        }
        self.len = len;
    }

    /// Runs `test` on each group of the first `starts` positions. Inlined, to take on the caller's
    /// instruction set.
    #[inline(always)]
    pub(super) fn collect(&mut self, text: Padded<'_>, starts: usize, test: impl Fn(&Window) -> u64) {
        let groups = starts.div_ceil(GROUP);
        let in_place = groups.min((text.readable().len() / GROUP).saturating_sub(1));
        if in_place < groups {
            let rest = &text.readable()[in_place * GROUP..];
            self.tail[..rest.len()].copy_from_slice(rest);
        }
        let mut occupied = 0;
        let mut first = 0;
        for (bytes, count) in [(text.readable(), in_place), (&self.tail[..], groups - in_place)] {
            for window in bytes.windows(PADDING).step_by(GROUP).take(count) {
                let bits = test(window.try_into().expect("a whole window"));
                self.groups[occupied % GROUPS] = (bits, first as u16);
                occupied += usize::from(bits != 0);
                first += GROUP;
            }
        }
        self.list_groups(occupied, starts);
    }

    /// Takes those of the first `starts` positions whose bit is set in their group's `bits_of`.
    #[inline(always)]
    pub(crate) fn collect_bits(&mut self, starts: usize, bits_of: impl Fn(usize) -> u64) {
        let mut occupied = 0;
        for group in 0..starts.div_ceil(GROUP) {
            let bits = bits_of(group);
            self.groups[occupied % GROUPS] = (bits, (group * GROUP) as u16);
            occupied += usize::from(bits != 0);
        }
        self.list_groups(occupied, starts);
    }

    /// Turns the bits of the first `occupied` entries of `groups` into positions.
    #[inline(always)]
    fn list_groups(&mut self, occupied: usize, starts: usize) {
        let mut len = 0;
        for &(mut bits, first) in &self.groups[..occupied] {
            let count = bits.count_ones() as usize;
            // Writing a few positions too many is cheaper than a mispredicted loop exit.
            for positions in self.positions[len..len + GROUP].as_chunks_mut::<4>().0 {
                for position in positions {
                    *position = first + bits.trailing_zeros() as u16;
                    bits &= bits.wrapping_sub(1);
                }
                if bits == 0 {
                    break;
                }
            }
            len += count;
        }
        while len > 0 && usize::from(self.positions[len - 1]) >= starts {
            len -= 1;
        }
        self.len = len;
    }
}
