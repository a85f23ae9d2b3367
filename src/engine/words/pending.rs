//! The pending buffer: adds and deletes in the order they came, not yet in the table.

use super::change::{Action, Change};
use super::histogram::Histogram;
use super::records::{Records, UNIT};
use super::version::WordId;
use crate::Error;
use crate::engine::text::Padded;

/// Entries are `tag, key, value?, (spelling length, spelling)?`, packed, since an initial load puts a
/// whole dictionary here.
#[derive(Default)]
pub(crate) struct Pending {
    /// Unless it is empty, [`PADDING`] follows the entries.
    log: Vec<u8>,
    len: usize,
    adds: Histogram,
}

const LENGTH: u32 = (1 << 28) - 1;
const HAS_VALUE: u32 = 1 << 28;
const HAS_SPELLING: u32 = 1 << 29;
const ACTION_SHIFT: u32 = 30;
/// The most that an entry holds beside its key and spelling.
const ENTRY_BYTES: usize = 16;
/// With this behind it, the last key is read in place like the others.
const PADDING: [u8; 24] = [0; _];
/// What a buffer keeps of its memory between batches.
const KEPT_BYTES: usize = 1 << 20;

impl Pending {
    pub(crate) fn len(&self) -> usize {
        self.len
    }

    pub(crate) fn bytes(&self) -> usize {
        self.log.len().saturating_sub(PADDING.len())
    }

    /// The words that applying the buffer may add, repeats included.
    pub(crate) fn adds(&self) -> &Histogram {
        &self.adds
    }

    pub(crate) fn clear(&mut self) {
        self.log.clear();
        self.log.shrink_to(KEPT_BYTES);
        (self.len, self.adds) = (0, Histogram::default());
    }

    /// Makes room for a change whose key and spelling have `bytes` together, so that `push` allocates nothing.
    #[inline]
    pub(crate) fn reserve(&mut self, bytes: usize) -> Result<(), Error> {
        let more = ENTRY_BYTES + bytes + PADDING.len();
        self.log.try_reserve(more).map_err(|_| Error::OutOfMemory { bytes: self.log.len() + more })
    }

    /// Queues a change to the word whose key `write_key` appends.
    #[inline(always)]
    pub(crate) fn push(
        &mut self,
        action: Action,
        value: u64,
        spelling: Option<&[u8]>,
        write_key: impl FnOnce(&mut Vec<u8>),
    ) {
        let tag_at = self.bytes();
        self.log.truncate(tag_at);
        self.log.extend_from_slice(&[0; 4]);
        write_key(&mut self.log);
        let key = &self.log[tag_at + 4..];
        let (length, spelling) = (key.len(), spelling.filter(|&spelling| spelling != key));
        let mut tag = length as u32 | (action as u32) << ACTION_SHIFT;
        let mut units = 1 + length.div_ceil(UNIT);
        if value != 0 {
            tag |= HAS_VALUE;
            units += 1;
            self.log.extend_from_slice(&value.to_le_bytes());
        }
        if let Some(spelling) = spelling {
            tag |= HAS_SPELLING;
            units += 1 + spelling.len().div_ceil(UNIT);
            self.log.extend_from_slice(&(spelling.len() as u32).to_le_bytes());
            self.log.extend_from_slice(spelling);
        }
        self.log[tag_at..tag_at + 4].copy_from_slice(&tag.to_le_bytes());
        self.log.extend_from_slice(&PADDING);
        self.len += 1;
        if action != Action::Delete {
            self.adds.add(length, units);
        }
    }

    /// Queues a change to a stored word, with its value and spelling.
    #[inline]
    pub(crate) fn push_copy(
        &mut self,
        action: Action,
        records: Records<'_>,
        word: WordId,
    ) -> Result<(), Error> {
        let bytes = records.rebuilt_units(word) * UNIT;
        self.reserve(bytes)?;
        let mut spelling = None;
        if records.has_spelling(word) {
            let copy: &mut Vec<u8> = spelling.insert(Vec::new());
            copy.try_reserve(bytes).map_err(|_| Error::OutOfMemory { bytes })?;
            records.write_spelling(word, copy);
        }
        self.push(action, records.value(word), spelling.as_deref(), |log| records.write_key(word, log));
        Ok(())
    }

    /// Oldest first.
    pub(crate) fn changes(&self) -> Changes<'_> {
        Changes(&self.log)
    }
}

#[derive(Clone)]
pub(crate) struct Changes<'a>(&'a [u8]);

impl<'a> Changes<'a> {
    #[inline]
    fn number<const N: usize>(&mut self) -> [u8; N] {
        let (number, rest) = self.0.split_first_chunk().expect("the log holds whole entries");
        self.0 = rest;
        *number
    }

    #[inline]
    fn word(&mut self, len: u32) -> Padded<'a> {
        let word = Padded::new(self.0, len as usize);
        self.0 = &self.0[word.len()..];
        word
    }
}

impl<'a> Iterator for Changes<'a> {
    type Item = Change<'a>;

    #[inline]
    fn next(&mut self) -> Option<Change<'a>> {
        if self.0.len() <= PADDING.len() {
            return None;
        }
        let tag = u32::from_le_bytes(self.number());
        let key = self.word(tag & LENGTH);
        let value = if tag & HAS_VALUE == 0 { 0 } else { u64::from_le_bytes(self.number()) };
        let spelling = (tag & HAS_SPELLING != 0).then(|| {
            let len = u32::from_le_bytes(self.number());
            self.word(len)
        });
        let action =
            [Action::Add, Action::Set, Action::Delete, Action::Delete][(tag >> ACTION_SHIFT) as usize];
        Some(Change { action, key, spelling, value })
    }
}
