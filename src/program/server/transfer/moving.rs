//! `dump` and `load`, on a store or through a running server.

use std::io::Write;
use std::path::Path;
use std::sync::Arc;

use anyhow::{Context, bail, ensure};
use redis_protocol::resp2::types::OwnedFrame;

use super::reader;
use super::remote::{Address, Remote};
use super::writer::Dump;
use crate::Builder;
use crate::program::input::{Escaped, Source, report};
use crate::program::server::password::Password;
use crate::program::server::state::{Catalog, Change, DictionaryState, Name, random_number};
use crate::program::server::store::StoreLocation;
use crate::program::server::updater::Replica;

const PIECE_BYTES: usize = 256 << 10;
/// A command to a server takes no further word once it has so many bytes.
const COMMAND_BYTES: usize = 32 << 10;
/// What an argument takes in a request beyond its bytes, at least.
const ARGUMENT_OVERHEAD: usize = 6;

/// What has the dictionaries.
pub(crate) enum Endpoint {
    Store(StoreLocation),
    Server(Address, Option<Password>),
}

/// What a load does where a dictionary of the same name holds something.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Existing {
    Refuse,
    Replace,
}

impl Existing {
    fn check(self, name: &Name, is_empty: bool) -> anyhow::Result<()> {
        ensure!(
            is_empty || self == Self::Replace,
            "nothing was changed: the dictionary {name} is not empty; --replace replaces it"
        );
        Ok(())
    }
}

pub(crate) fn dump(endpoint: Endpoint, base: &Builder, out: &mut dyn Write) -> anyhow::Result<()> {
    let mut write = |piece: &[u8]| out.write_all(piece).context("cannot write the dump");
    match endpoint {
        Endpoint::Store(place) => {
            let (catalog, mut dump) = (place.read(base)?, Dump::default());
            while !dump.is_finished() {
                write(dump.next_piece(&catalog, PIECE_BYTES))?;
            }
        }
        Endpoint::Server(address, password) => {
            let mut remote = Remote::connect(&address, password.as_ref())?;
            let mut step: &[u8] = b"START";
            loop {
                match remote.call(&[b"WS.DUMP", step])? {
                    OwnedFrame::BulkString(piece) if piece.is_empty() => break,
                    OwnedFrame::BulkString(piece) => write(&piece)?,
                    _ => bail!("the server's reply is no piece of a dump"),
                }
                step = b"NEXT";
            }
        }
    }
    Ok(())
}

/// Puts all the dump's dictionaries in place in one commit. `endpoint` is opened once the dump has been read.
pub(crate) fn load(
    path: &Path,
    endpoint: Endpoint,
    existing: Existing,
    base: &Builder,
) -> anyhow::Result<()> {
    let source_name = Escaped::path(path);
    let read = Source::open_or_stdin(path).map_err(Into::into).and_then(|source| reader::read(source, base));
    let loaded = read.with_context(|| format!("cannot load {source_name}"))?;
    ensure!(loaded.len() > 0, "cannot load {source_name}: it holds no dictionary");
    match endpoint {
        Endpoint::Store(place) => load_into_store(&loaded, &place, existing, base)?,
        Endpoint::Server(address, password) => {
            load_into_server(&loaded, &mut Remote::connect(&address, password.as_ref())?, existing)?
        }
    }
    let words: usize = loaded.iter().map(|(_, dictionary)| dictionary.snapshot.len()).sum();
    report(format_args!("loaded dictionaries: {}, words: {words}", loaded.len()));
    Ok(())
}

fn load_into_store(
    loaded: &Catalog,
    place: &StoreLocation,
    existing: Existing,
    base: &Builder,
) -> anyhow::Result<()> {
    let (store, catalog) = place.open(base, Arc::new(|| ()), |_| Ok(()))?;
    let mut replica = Replica::new(Some(store), catalog);
    replica.wait_for_lock()?;
    let (present, mut changes) = (replica.catalog(), Vec::new());
    for (name, dictionary) in loaded.iter() {
        if let Some(old) = present.get(name.bytes()) {
            existing.check(name, old.is_empty())?;
            changes.push(Change::Drop { id: old.id(), name: name.clone() });
        }
        changes.push(Change::Create { name: name.clone(), dictionary: Arc::clone(dictionary) });
    }
    replica.commit(&changes, &[])?;
    replica.close()
}

/// Fills dictionaries under other names, and renames them all in one transaction.
fn load_into_server(loaded: &Catalog, remote: &mut Remote, existing: Existing) -> anyhow::Result<()> {
    remote.call(&[b"WS.SYNC"])?;
    let OwnedFrame::Array(names) = remote.call(&[b"WS.LIST"])? else {
        bail!("the server's reply is no list")
    };
    for name in names {
        if let OwnedFrame::BulkString(name) = name
            && loaded.get(&name).is_some()
        {
            existing.check(&Name::new(&name)?, is_empty_on(remote, &name)?)?;
        }
    }
    let run = random_number();
    let drafts: Vec<_> = (0..loaded.len()).map(|number| format!("loading-{run:x}-{number}")).collect();
    let result = fill_and_rename(loaded, &drafts, remote);
    if result.is_err() && drop_drafts(&drafts, remote).is_err() {
        report(format_args!("dictionaries whose names start with loading-{run:x} may be left on the server"));
    }
    result
}

fn is_empty_on(remote: &mut Remote, name: &[u8]) -> anyhow::Result<bool> {
    let OwnedFrame::Array(fields) = remote.call(&[b"WS.INFO", name])? else {
        bail!("the server's reply is no map")
    };
    Ok(fields.chunks(2).all(|field| match field {
        [OwnedFrame::BulkString(name), OwnedFrame::Integer(1..)] => name != b"words" && name != b"allowed",
        _ => true,
    }))
}

fn fill_and_rename(loaded: &Catalog, drafts: &[String], remote: &mut Remote) -> anyhow::Result<()> {
    for (draft, (_, dictionary)) in drafts.iter().zip(loaded.iter()) {
        fill(draft.as_bytes(), dictionary, remote).context("nothing was replaced")?;
    }
    remote.last_reply().context("nothing was replaced")?;
    remote.send(&[b"MULTI"])?;
    for (draft, (name, _)) in drafts.iter().zip(loaded.iter()) {
        remote.send(&[b"WS.RENAME", draft.as_bytes(), name.bytes()])?;
    }
    remote.call(&[b"EXEC"]).map(drop)
}

fn drop_drafts(drafts: &[String], remote: &mut Remote) -> anyhow::Result<()> {
    remote.skip_replies()?;
    remote.send(&[b"DISCARD"])?;
    for draft in drafts {
        remote.send(&[b"WS.DROP", draft.as_bytes()])?;
        remote.skip_replies()?;
    }
    Ok(())
}

fn fill(name: &[u8], dictionary: &DictionaryState, remote: &mut Remote) -> anyhow::Result<()> {
    let options = &dictionary.header.options;
    let mut create = vec![
        b"WS.CREATE",
        name,
        b"SKIP",
        options.skip.as_bytes(),
        b"WORD-CHARS",
        options.word_chars.as_bytes(),
    ];
    for (option, is_set) in [
        ("IGNORE-CASE", options.ignore_case),
        ("WHOLE-WORDS", options.whole_words),
        ("NORMALIZE", options.normalize),
        ("IGNORE-ACCENTS", options.ignore_accents),
    ] {
        create.extend(is_set.then_some(option.as_bytes()));
    }
    remote.send(&create)?;

    let [mut add, mut set, mut allow] = ["WS.ADD", "WS.SET", "WS.ALLOW"].map(|verb| Growing::new(verb, name));
    for (word, number) in dictionary.snapshot.words() {
        match dictionary.label(number) {
            Some(label) => set.push([word, label.to_vec()], remote)?,
            None => add.push([word], remote)?,
        }
    }
    for (phrase, _) in dictionary.snapshot.allowed() {
        allow.push([phrase], remote)?;
    }
    [add, set, allow].iter_mut().try_for_each(|command| command.send(remote))
}

/// A command that is sent whenever it has enough arguments.
struct Growing<'a> {
    start: [&'a [u8]; 2],
    arguments: Vec<Vec<u8>>,
    bytes: usize,
}

impl<'a> Growing<'a> {
    fn new(verb: &'a str, name: &'a [u8]) -> Self {
        Self { start: [verb.as_bytes(), name], arguments: Vec::new(), bytes: 0 }
    }

    fn push(
        &mut self,
        arguments: impl IntoIterator<Item = Vec<u8>>,
        remote: &mut Remote,
    ) -> anyhow::Result<()> {
        for argument in arguments {
            self.bytes += ARGUMENT_OVERHEAD + argument.len();
            self.arguments.push(argument);
        }
        if self.bytes >= COMMAND_BYTES { self.send(remote) } else { Ok(()) }
    }

    fn send(&mut self, remote: &mut Remote) -> anyhow::Result<()> {
        if !self.arguments.is_empty() {
            let command: Vec<_> =
                self.start.into_iter().chain(self.arguments.iter().map(Vec::as_slice)).collect();
            remote.send(&command)?;
        }
        (self.arguments, self.bytes) = (Vec::new(), 0);
        Ok(())
    }
}
