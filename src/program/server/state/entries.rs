//! Words with their labels, packed, since one update may hold millions.
//!
//! An entry is a tag, the word, and its label if the tag says so. A string has its length before it, in four
//! big-endian bytes. PostgreSQL's log stores entries in this form, so it cannot change.

use std::cmp::Reverse;

use bytes::Bytes;

const ABSENT: u8 = 1;
const PRESENT: u8 = 2;
const LABELLED: u8 = 3;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Presence<'a> {
    Absent,
    Present { label: Option<&'a [u8]> },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Entry<'a> {
    /// As it was first added, whichever spelling the update used.
    pub(crate) word: &'a [u8],
    pub(crate) presence: Presence<'a>,
}

fn write_string(string: &[u8], out: &mut Vec<u8>) {
    let length = u32::try_from(string.len()).expect("words and labels are far shorter");
    out.extend_from_slice(&length.to_be_bytes());
    out.extend_from_slice(string);
}

#[inline]
fn read_string<'a>(bytes: &mut &'a [u8]) -> Option<&'a [u8]> {
    let length = u32::from_be_bytes(*bytes.split_off(..4)?.first_chunk()?);
    bytes.split_off(..length as usize)
}

impl<'a> Entry<'a> {
    pub(crate) fn present(word: &'a [u8], label: Option<&'a [u8]>) -> Self {
        Self { word, presence: Presence::Present { label } }
    }

    pub(crate) fn label(self) -> Option<&'a [u8]> {
        match self.presence {
            Presence::Present { label } => label,
            Presence::Absent => None,
        }
    }

    pub(crate) fn write(self, out: &mut Vec<u8>) {
        out.push(match self.presence {
            Presence::Absent => ABSENT,
            Presence::Present { label: None } => PRESENT,
            Presence::Present { label: Some(_) } => LABELLED,
        });
        write_string(self.word, out);
        if let Some(label) = self.label() {
            write_string(label, out);
        }
    }

    /// Takes an entry from the front of `bytes`. If there is none, they stay as they are.
    #[inline]
    fn read(bytes: &mut &'a [u8]) -> Option<Self> {
        let (tag, mut rest) = bytes.split_first()?;
        let word = read_string(&mut rest)?;
        let presence = match *tag {
            ABSENT => Presence::Absent,
            PRESENT => Presence::Present { label: None },
            LABELLED => Presence::Present { label: Some(read_string(&mut rest)?) },
            _ => return None,
        };
        *bytes = rest;
        Some(Self { word, presence })
    }

    /// The entry that was written at `offset`.
    #[inline]
    pub(super) fn at(bytes: &'a [u8], offset: usize) -> Self {
        Self::read(&mut &bytes[offset..]).expect("an entry starts there")
    }
}

/// Whole entries, as [`Entry::write`] leaves them. A clone shares the bytes.
#[derive(Clone, Default)]
pub(crate) struct Entries(pub(super) Bytes);

impl Entries {
    /// Takes all the entries at the front of `bytes`.
    #[cfg(feature = "postgres")]
    pub(crate) fn split_from(bytes: &mut Bytes) -> Self {
        let mut rest = &bytes[..];
        while Entry::read(&mut rest).is_some() {}
        Self(bytes.split_to(bytes.len() - rest.len()))
    }

    pub(crate) fn bytes(&self) -> &[u8] {
        &self.0
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = Entry<'_>> {
        let mut rest = self.bytes();
        std::iter::from_fn(move || Entry::read(&mut rest))
    }
}

/// Each word's last entry, in the order of the words' bytes, which is the cheapest for a B-tree to take.
pub(crate) struct SortedEntries {
    bytes: Bytes,
    offsets: Vec<usize>,
}

impl SortedEntries {
    pub(crate) fn of(parts: &[Entries]) -> Self {
        let bytes = match parts {
            [only] => only.0.clone(),
            _ => Vec::from_iter(parts.iter().map(Entries::bytes)).concat().into(),
        };
        let (mut offsets, mut rest) = (Vec::new(), &bytes[..]);
        while !rest.is_empty() {
            offsets.push(bytes.len() - rest.len());
            Entry::read(&mut rest).expect("the parts hold whole entries");
        }
        let word_at = |offset: usize| Entry::at(&bytes, offset).word;
        offsets.sort_unstable_by_key(|&offset| (word_at(offset), Reverse(offset)));
        offsets.dedup_by_key(|offset| word_at(*offset));
        Self { bytes, offsets }
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = Entry<'_>> {
        self.offsets.iter().map(|&offset| Entry::at(&self.bytes, offset))
    }
}
