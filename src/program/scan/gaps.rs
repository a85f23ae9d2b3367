//! Takes the middle out of long runs of white space and skipped characters.
//!
//! A match can reach over such a run, so the text on both sides must be held together. The run itself need
//! not be, unless it is printed.

use std::ops::Range;

use super::margins::Margins;
use super::position::character_start;

/// Runs are judged, and taken out, in pieces of this size.
const PIECE_BYTES: usize = 1024;

/// What is left of a piece of text when it is compared.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Residue {
    Nothing,
    OneSpace,
    #[default]
    More,
}

/// How far a text has been examined.
#[derive(Clone, Copy, Default)]
pub(super) struct GapFinder {
    next: usize,
    /// That of the last piece that stays.
    last_kept: Residue,
}

impl GapFinder {
    /// The ranges that can go, in order. The caller removes them before the next call.
    pub(super) fn find(&mut self, text: &[u8], margins: &Margins) -> Vec<Range<usize>> {
        let mut gaps: Vec<Range<usize>> = Vec::new();
        let piece_at = |start: usize| {
            let end =
                (start + PIECE_BYTES + 3 < text.len()).then(|| character_start(text, start + PIECE_BYTES))?;
            Some((end, residue(&text[start..end], margins)))
        };
        let mut upcoming = piece_at(self.next);
        while let Some((end, residue)) = upcoming {
            upcoming = piece_at(end);
            let Some((_, following)) = upcoming else { break };
            // The first and the last piece of a run stay, since a match's edge may be tested against them.
            let is_inside_run = self.last_kept != Residue::More && following != Residue::More;
            let adds_nothing = residue == Residue::Nothing || residue == self.last_kept;
            match gaps.last_mut() {
                _ if !(is_inside_run && adds_nothing) => self.last_kept = residue,
                Some(gap) if gap.end == self.next => gap.end = end,
                _ => gaps.push(self.next..end),
            }
            self.next = end;
        }
        self.next -= gaps.iter().map(Range::len).sum::<usize>();
        gaps
    }

    /// Leaves the text before `start` as it is.
    pub(super) fn skip_to(&mut self, start: usize) {
        if self.next <= start {
            *self = Self { next: start, last_kept: Residue::More };
        }
    }

    /// Takes note that the first `len` bytes of the text are gone.
    pub(super) fn forget(&mut self, len: usize) {
        self.next = self.next.saturating_sub(len);
    }
}

fn residue(piece: &[u8], margins: &Margins) -> Residue {
    // No option drops or changes a byte that is not UTF-8.
    match margins.convert(&[b"\xFF", piece, b"\xFF"].concat())[..] {
        [_, _] => Residue::Nothing,
        [_, b' ', _] if margins.collapses_spaces => Residue::OneSpace,
        _ => Residue::More,
    }
}

/// Moves the items outside `gaps` to the front, and returns their number.
pub(super) fn close_gaps<T: Copy>(items: &mut [T], gaps: &[Range<usize>]) -> usize {
    let mut len = gaps.first().map_or(items.len(), |gap| gap.start);
    for (index, gap) in gaps.iter().enumerate() {
        let kept = gap.end..gaps.get(index + 1).map_or(items.len(), |next| next.start);
        items.copy_within(kept.clone(), len);
        len += kept.len();
    }
    len
}
