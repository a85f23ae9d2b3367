//! A commit's changes as the bytes of one row of the log.
//!
//! Each change is a tag, the dictionary's id and name, and its own fields. Numbers are big-endian, and a
//! string has its length in four bytes before it.

use std::sync::Arc;

use anyhow::{bail, ensure};
use bytes::{Buf, BufMut, Bytes};

use crate::Builder;
use crate::dictionary::List;
use crate::program::server::state::{Change, DictionaryId, DictionaryState, Edit, Entries, Name};
use crate::program::server::store::header::{StoredHeader, header_from};

/// A larger commit is not logged, and the other servers load afresh.
const MAX_BYTES: usize = 32 << 20;

const CREATE: u8 = b'C';
const RENAME: u8 = b'R';
const DROP: u8 = b'D';
const EDIT_WORDS: u8 = b'W';
const EDIT_ALLOWED: u8 = b'A';

/// Follows the entries of an edit.
const END: u8 = 0;

/// `None` if the changes are too large for the log.
pub(super) fn encode(changes: &[Change]) -> Option<Vec<u8>> {
    let mut out = Vec::new();
    for change in changes {
        match change {
            Change::Create { name, dictionary } => {
                put_start(&mut out, CREATE, dictionary.id(), name);
                let header = StoredHeader::of(&dictionary.header);
                out.put_u8(header.flags);
                put_string(&mut out, header.skip.as_bytes());
                put_string(&mut out, header.word_chars.as_bytes());
                for list in [List::Words, List::Allowed] {
                    put_edit(&mut out, dictionary.id(), name, list, &dictionary.entries(list))?;
                }
            }
            Change::Rename { id, from, to } => {
                put_start(&mut out, RENAME, *id, from);
                put_string(&mut out, to.bytes());
            }
            Change::Drop { id, name } => put_start(&mut out, DROP, *id, name),
            Change::Edit(edit) => put_edit(&mut out, edit.id, &edit.name, edit.list, &edit.entries)?,
        }
    }
    (out.len() <= MAX_BYTES).then_some(out)
}

fn put_start(out: &mut Vec<u8>, tag: u8, id: DictionaryId, name: &Name) {
    out.put_u8(tag);
    out.put_u64(id.0);
    put_string(out, name.bytes());
}

fn put_string(out: &mut Vec<u8>, string: &[u8]) {
    out.put_u32(string.len() as u32);
    out.put_slice(string);
}

fn put_edit(out: &mut Vec<u8>, id: DictionaryId, name: &Name, list: List, entries: &Entries) -> Option<()> {
    put_start(out, if list == List::Words { EDIT_WORDS } else { EDIT_ALLOWED }, id, name);
    if out.len() + entries.bytes().len() > MAX_BYTES {
        return None;
    }
    out.put_slice(entries.bytes());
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
                let entries = Entries::split_from(&mut bytes);
                ensure!(bytes.try_get_u8()? == END, "an entry is damaged");
                if entries.bytes().is_empty() {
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
