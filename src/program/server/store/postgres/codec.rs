//! A commit's changes as the bytes of one row of the log.
//!
//! Each change is a tag, the dictionary's id and name, and its own fields. Numbers are big-endian, and a
//! string has its length in four bytes before it.

use std::sync::Arc;

use anyhow::{bail, ensure};
use bytes::{Buf, BufMut, Bytes};

use crate::Builder;
use crate::dictionary::List;
use crate::program::server::state::{Change, DictionaryId, DictionaryState, Edit, Entry, Name, Presence};
use crate::program::server::store::flags::{flags_of, header_from};

/// A larger commit is not logged, and the other servers load afresh.
const MAX_BYTES: usize = 32 << 20;

const CREATE: u8 = b'C';
const RENAME: u8 = b'R';
const DROP: u8 = b'D';
const EDIT_WORDS: u8 = b'W';
const EDIT_ALLOWED: u8 = b'A';

const END: u8 = 0;
const ABSENT: u8 = 1;
const PRESENT: u8 = 2;
const LABELLED: u8 = 3;

/// `None` if the changes are too large for the log.
pub(super) fn encode(changes: &[Change]) -> Option<Vec<u8>> {
    let mut out = Vec::new();
    for change in changes {
        match change {
            Change::Create { name, dictionary } => {
                put_start(&mut out, CREATE, dictionary.id(), name);
                out.put_u8(flags_of(&dictionary.header));
                put_string(&mut out, dictionary.header.options.skip.as_bytes());
                put_string(&mut out, dictionary.header.options.word_chars.as_bytes());
                for list in [List::Words, List::Allowed] {
                    put_edit(&mut out, dictionary.id(), name, list, dictionary.entries(list))?;
                }
            }
            Change::Rename { id, from, to } => {
                put_start(&mut out, RENAME, *id, from);
                put_string(&mut out, to.bytes());
            }
            Change::Drop { id, name } => put_start(&mut out, DROP, *id, name),
            Change::Edit(edit) => {
                put_edit(&mut out, edit.id, &edit.name, edit.list, edit.entries.iter().cloned())?
            }
        }
    }
    (out.len() <= MAX_BYTES).then_some(out)
}

fn put_start(out: &mut Vec<u8>, tag: u8, id: DictionaryId, name: &Name) {
    out.put_u8(tag);
    out.put_u64(id.0);
    put_string(out, name.bytes());
}

/// A length that does not fit belongs to a commit that is not logged.
fn put_string(out: &mut Vec<u8>, string: &[u8]) {
    out.put_u32(string.len() as u32);
    out.put_slice(string);
}

fn put_edit(
    out: &mut Vec<u8>,
    id: DictionaryId,
    name: &Name,
    list: List,
    entries: impl Iterator<Item = Entry>,
) -> Option<()> {
    put_start(out, if list == List::Words { EDIT_WORDS } else { EDIT_ALLOWED }, id, name);
    for Entry { word, presence } in entries {
        out.put_u8(match presence {
            Presence::Absent => ABSENT,
            Presence::Present { label: None } => PRESENT,
            Presence::Present { label: Some(_) } => LABELLED,
        });
        put_string(out, &word);
        if let Presence::Present { label: Some(label) } = presence {
            put_string(out, &label);
        }
        if out.len() > MAX_BYTES {
            return None;
        }
    }
    out.put_u8(END);
    Some(())
}

pub(super) fn decode(mut bytes: Bytes, base: &Builder) -> anyhow::Result<Vec<Change>> {
    let mut changes = Vec::new();
    while let Ok(tag) = bytes.try_get_u8() {
        let id = DictionaryId(bytes.try_get_u64()?);
        let name = Name::new(&string(&mut bytes)?)?;
        changes.push(match tag {
            CREATE => {
                let flags = bytes.try_get_u8()?;
                let header = header_from(id.0, flags, &string(&mut bytes)?, &string(&mut bytes)?)?;
                Change::Create { name, dictionary: Arc::new(DictionaryState::empty(header, base)) }
            }
            RENAME => Change::Rename { id, from: name, to: Name::new(&string(&mut bytes)?)? },
            DROP => Change::Drop { id, name },
            EDIT_WORDS | EDIT_ALLOWED => {
                let list = if tag == EDIT_WORDS { List::Words } else { List::Allowed };
                let entries = entries(&mut bytes)?;
                if entries.is_empty() {
                    continue;
                }
                Change::Edit(Edit { id, name, list, entries })
            }
            _ => bail!("no change has the tag {tag}"),
        });
    }
    Ok(changes)
}

fn string(bytes: &mut Bytes) -> anyhow::Result<Bytes> {
    let length = bytes.try_get_u32()? as usize;
    ensure!(length <= bytes.len(), "a string is cut short");
    Ok(bytes.split_to(length))
}

fn entries(bytes: &mut Bytes) -> anyhow::Result<Vec<Entry>> {
    let mut entries = Vec::new();
    loop {
        let tag = bytes.try_get_u8()?;
        if tag == END {
            return Ok(entries);
        }
        let word = string(bytes)?;
        let presence = match tag {
            ABSENT => Presence::Absent,
            PRESENT => Presence::Present { label: None },
            LABELLED => Presence::Present { label: Some(string(bytes)?) },
            _ => bail!("no entry has the tag {tag}"),
        };
        entries.push(Entry { word, presence });
    }
}
