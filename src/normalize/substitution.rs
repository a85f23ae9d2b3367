//! Puts each class's representative in place of its other members.

use super::classes::Classes;
use super::offset_map::OffsetMap;
use crate::engine::{PADDING, Padded, first_char};

/// Working memory. A text without a member is not copied.
#[derive(Default)]
pub(crate) struct Substitution {
    bytes: Vec<u8>,
    offsets: OffsetMap,
    /// The bytes before `read` are in their final place, which ends at `written`.
    read: usize,
    written: usize,
}

impl Substitution {
    /// `text` with representatives only, and the way back to its offsets. `None` if that is `text` itself.
    pub(crate) fn apply(&mut self, classes: &Classes, text: &[u8]) -> Option<(Padded<'_>, &OffsetMap)> {
        let is_member =
            |at: usize| first_char(&text[at..]).is_some_and(|c| classes.representative(c).is_some());
        let first = classes.prefilter.find(text, is_member)?;
        self.bytes.clear();
        self.bytes.extend_from_slice(text);
        self.bytes.extend_from_slice(&[0; PADDING]);
        self.offsets.clear();
        (self.read, self.written) = (0, 0);

        classes.prefilter.find(
            &text[first..],
            #[inline(always)]
            |at| {
                self.substitute(classes, text, first + at);
                false
            },
        );
        self.close_gap(text.len());
        Some((Padded::new(&self.bytes, self.written), &self.offsets))
    }

    /// Deals with the character at `at`, which may be a member.
    #[inline(always)]
    fn substitute(&mut self, classes: &Classes, text: &[u8], at: usize) {
        if let Some(&representative) = classes.ascii.get(usize::from(text[at])) {
            self.bytes[at] = representative;
            return;
        }
        let Some(member) = first_char(&text[at..]) else { return };
        let Some(representative) = classes.representative(member) else { return };
        let (from, to) = (member.len_utf8(), representative.len_utf8());
        representative.encode_utf8(&mut self.bytes[at..]);
        if to < from {
            self.close_gap(at + to);
            self.offsets.push(self.written - to, from, to);
            self.read = at + from;
        }
    }

    /// Moves the bytes before `end` to their final place.
    #[inline(always)]
    fn close_gap(&mut self, end: usize) {
        if self.read != self.written {
            self.bytes.copy_within(self.read..end, self.written);
        }
        self.written += end - self.read;
        self.read = end;
    }

    pub(crate) fn heap_bytes(&self) -> usize {
        self.bytes.capacity() + self.offsets.heap_bytes()
    }
}
