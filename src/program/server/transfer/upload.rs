//! `load` through a running server.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;

use anyhow::{Context, bail, ensure};
use redis_protocol::resp2::types::OwnedFrame;
use signal_hook::consts::{SIGINT, SIGTERM};

use super::remote::Remote;
use crate::OptionKind;
use crate::dictionary::List;
use crate::program::input::report;
use crate::program::server::state::{Catalog, DictionaryState, Name, SortedEntries, keyword, random_number};

/// A command takes no further word once it has so many bytes.
const COMMAND_BYTES: usize = 32 << 10;
/// What an argument takes in a request beyond its bytes, at least.
const ARGUMENT_OVERHEAD: usize = 6;

/// What a load does where a dictionary of the same name holds something.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Existing {
    Refuse,
    Replace,
}

impl Existing {
    pub(super) fn check(self, name: &Name, is_empty: bool) -> anyhow::Result<()> {
        ensure!(
            is_empty || self == Self::Replace,
            "nothing was changed: the dictionary {name} is not empty; --replace replaces it"
        );
        Ok(())
    }
}

/// Whether the user has asked to stop. A second signal ends the process at once.
struct Interruption(Arc<AtomicBool>);

impl Interruption {
    fn watch() -> anyhow::Result<Self> {
        let is_asked = Arc::new(AtomicBool::new(false));
        for signal in [SIGINT, SIGTERM] {
            signal_hook::flag::register_conditional_default(signal, Arc::clone(&is_asked))?;
            signal_hook::flag::register(signal, Arc::clone(&is_asked))?;
        }
        Ok(Self(is_asked))
    }

    fn check(&self) -> anyhow::Result<()> {
        ensure!(!self.0.load(Relaxed), "the load was interrupted");
        Ok(())
    }
}

/// Fills dictionaries under other names, and renames them all in one transaction.
pub(super) fn load_into_server(
    loaded: &Catalog,
    remote: &mut Remote,
    existing: Existing,
) -> anyhow::Result<()> {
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

fn fill_all(loaded: &Catalog, drafts: &[String], remote: &mut Remote) -> anyhow::Result<()> {
    let interruption = Interruption::watch()?;
    // With this the server drops them even if this process is killed. An older one refuses the command.
    remote.try_each(b"WS.TEMP", drafts)?;
    for (draft, (_, dictionary)) in drafts.iter().zip(loaded.iter()) {
        create(draft.as_bytes(), dictionary, remote)?;
        fill(draft.as_bytes(), dictionary, remote, &interruption)?;
    }
    remote.last_reply()?;
    interruption.check()
}

fn fill_and_rename(loaded: &Catalog, drafts: &[String], remote: &mut Remote) -> anyhow::Result<()> {
    fill_all(loaded, drafts, remote).context("nothing was replaced")?;
    remote.send(&[b"MULTI"])?;
    for (draft, (name, _)) in drafts.iter().zip(loaded.iter()) {
        remote.send(&[b"WS.RENAME", draft.as_bytes(), name.bytes()])?;
    }
    remote.call(&[b"EXEC"]).map(drop)
}

fn drop_drafts(drafts: &[String], remote: &mut Remote) -> anyhow::Result<()> {
    remote.skip_replies()?;
    remote.send(&[b"DISCARD"])?;
    remote.try_each(b"WS.DROP", drafts)
}

fn create(name: &[u8], dictionary: &DictionaryState, remote: &mut Remote) -> anyhow::Result<()> {
    let mut words = Vec::new();
    for (option, value) in dictionary.header.options.entries() {
        words.push(keyword(option));
        words.extend((option.kind != OptionKind::Switch).then_some(value));
    }
    let start = [b"WS.CREATE", name].into_iter();
    remote.send(&Vec::from_iter(start.chain(words.iter().map(String::as_bytes))))
}

/// In sorted order, each commit touches few pages of the server's store. In any other, it rewrites most.
fn fill(
    name: &[u8],
    dictionary: &DictionaryState,
    remote: &mut Remote,
    interruption: &Interruption,
) -> anyhow::Result<()> {
    for (list, verb) in [(List::Words, "WS.ADD"), (List::Allowed, "WS.ALLOW")] {
        let entries = SortedEntries::of(&[dictionary.entries(list)]);
        let (mut plain, mut labelled) = (Chunked::new(verb, name), Chunked::new("WS.SET", name));
        for entry in entries.iter() {
            interruption.check()?;
            match entry.label() {
                Some(label) => labelled.push(&[entry.word, label], remote)?,
                None => plain.push(&[entry.word], remote)?,
            }
        }
        plain.send(remote)?;
        labelled.send(remote)?;
    }
    Ok(())
}

/// A command that is sent whenever it has enough arguments.
struct Chunked<'a> {
    /// The verb and the dictionary's name come first.
    parts: Vec<&'a [u8]>,
    bytes: usize,
}

impl<'a> Chunked<'a> {
    fn new(verb: &'a str, name: &'a [u8]) -> Self {
        Self { parts: vec![verb.as_bytes(), name], bytes: 0 }
    }

    fn push(&mut self, arguments: &[&'a [u8]], remote: &mut Remote) -> anyhow::Result<()> {
        self.parts.extend(arguments);
        self.bytes += arguments.iter().map(|argument| ARGUMENT_OVERHEAD + argument.len()).sum::<usize>();
        if self.bytes >= COMMAND_BYTES { self.send(remote) } else { Ok(()) }
    }

    fn send(&mut self, remote: &mut Remote) -> anyhow::Result<()> {
        if std::mem::take(&mut self.bytes) > 0 {
            remote.send(&self.parts)?;
            self.parts.truncate(2);
        }
        Ok(())
    }
}
