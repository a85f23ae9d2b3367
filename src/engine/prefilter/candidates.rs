//! The positions that passed a prefilter.

use crate::engine::memory::compact;
use crate::engine::text::{PADDING, Padded};

/// The most positions that are filtered at once.
pub(crate) const MAX_BLOCK: usize = 1 << 14;
/// Kernels test this many positions at a time, and answer with a bit for each.
pub(crate) const GROUP: usize = 64;
const GROUPS: usize = MAX_BLOCK / GROUP;

/// The bytes that a kernel may read for one group.
pub(super) type Window = [u8; PADDING];

/// What a test in two steps keeps of a group between them: two numbers of four bytes for each position.
#[derive(Clone, Copy)]
#[repr(align(64))]
pub(super) struct Notes {
    pub(super) slots: [u8; 4 * GROUP],
    pub(super) picks: [u8; 4 * GROUP],
}

/// The first step runs this many groups ahead, so that the second never waits for its stores.
const NOTED_GROUPS: usize = 16;

pub(crate) struct Candidates {
    /// The groups with a candidate: their bits, and their first position.
    groups: Box<[(u64, u16); GROUPS]>,
    positions: Box<[u16; MAX_BLOCK + GROUP]>,
    len: usize,
    tail: Box<Tail>,
    notes: Box<[Notes; NOTED_GROUPS]>,
}

/// A copy of the end of a text that has too little behind it.
type Tail = [u8; GROUP + PADDING];

/// The windows of the first `starts` positions: those in place, then those in `tail`.
#[inline(always)]
fn spans<'a>(text: Padded<'a>, starts: usize, tail: &'a mut Tail) -> [&'a [u8]; 2] {
    let readable = text.readable();
    let groups = starts.div_ceil(GROUP);
    let in_place = groups.min((readable.len() / GROUP).saturating_sub(1));
    if in_place < groups {
        let rest = &readable[in_place * GROUP..];
        tail[..rest.len()].copy_from_slice(rest);
    }
    [&readable[..readable.len().min((in_place + 1) * GROUP)], &tail[..(groups - in_place + 1) * GROUP]]
}

impl Default for Candidates {
    fn default() -> Self {
        Self {
            groups: Box::new([(0, 0); GROUPS]),
            positions: bytemuck::zeroed_box(),
            len: 0,
            tail: bytemuck::zeroed_box(),
            notes: Box::new([Notes { slots: [0; _], picks: [0; _] }; _]),
        }
    }
}

impl Candidates {
    pub(crate) fn heap_bytes(&self) -> usize {
        size_of_val(&*self.groups)
            + size_of_val(&*self.positions)
            + size_of::<Tail>()
            + size_of_val(&*self.notes)
    }

    #[inline]
    pub(crate) fn clear(&mut self) {
        self.len = 0;
    }

    /// Ascending.
    #[inline]
    pub(crate) fn positions(&self) -> &[u16] {
        &self.positions[..self.len]
    }

    /// Keeps the positions that pass.
    #[inline(always)]
    pub(crate) fn retain(&mut self, mut passes: impl FnMut(usize) -> bool) {
        self.len = compact(&mut self.positions[..self.len], |position| passes(usize::from(*position)));
    }

    /// Runs `test` on each group of the first `starts` positions. Inlined, to take on the caller's
    /// instruction set.
    #[inline(always)]
    pub(super) fn collect(&mut self, text: Padded<'_>, starts: usize, test: impl Fn(&Window) -> u64) {
        self.collect_as(false, text, starts, test);
    }

    /// [`Self::collect`]. Where passing a test `is_rare`, a branch is cheaper than a write for every group.
    #[inline(always)]
    pub(super) fn collect_as(
        &mut self,
        is_rare: bool,
        text: Padded<'_>,
        starts: usize,
        test: impl Fn(&Window) -> u64,
    ) {
        let mut occupied = 0;
        let mut first = 0;
        for mut rest in spans(text, starts, &mut self.tail) {
            while let Some(window) = rest.first_chunk() {
                let bits = test(window);
                if !is_rare || bits != 0 {
                    self.groups[occupied % GROUPS] = (bits, first as u16);
                    occupied += usize::from(bits != 0);
                }
                rest = &rest[GROUP..];
                first += GROUP;
            }
        }
        self.list_groups(occupied, starts);
    }

    /// [`Self::collect`] for a test in two steps. `test` gets only notes that `note` has just written.
    #[inline(always)]
    pub(super) fn collect_noted(
        &mut self,
        text: Padded<'_>,
        starts: usize,
        note: impl Fn(&Window, &mut Notes),
        test: impl Fn(&Notes) -> u64,
    ) {
        let mut occupied = 0;
        let mut first = 0;
        for mut rest in spans(text, starts, &mut self.tail) {
            while rest.len() >= PADDING {
                let mut noted = 0;
                while noted < NOTED_GROUPS
                    && let Some(window) = rest.first_chunk()
                {
                    note(window, &mut self.notes[noted]);
                    noted += 1;
                    rest = &rest[GROUP..];
                }
                for notes in &self.notes[..noted] {
                    let bits = test(notes);
                    self.groups[occupied % GROUPS] = (bits, first as u16);
                    occupied += usize::from(bits != 0);
                    first += GROUP;
                }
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
