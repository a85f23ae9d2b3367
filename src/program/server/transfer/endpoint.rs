//! `dump` and `load`, on a store or through a running server.

use std::io::Write;
use std::path::Path;
use std::sync::Arc;

use anyhow::{Context, bail, ensure};
use redis_protocol::resp2::types::OwnedFrame;

use super::reader;
use super::remote::{Remote, ServerAccess};
use super::upload::{Existing, load_into_server};
use super::writer::Dump;
use crate::Builder;
use crate::program::input::{Escaped, Source, report};

use crate::program::server::state::{Catalog, Change};
use crate::program::server::store::StoreLocation;
use crate::program::server::updater::Replica;

const PIECE_BYTES: usize = 256 << 10;

/// What has the dictionaries.
pub(crate) enum Endpoint {
    Store(StoreLocation),
    Server(ServerAccess),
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
        Endpoint::Server(server) => {
            let mut remote = Remote::connect(&server)?;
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
        Endpoint::Server(server) => load_into_server(&loaded, &mut Remote::connect(&server)?, existing)?,
    }
    report(format_args!("loaded dictionaries: {}, words: {}", loaded.len(), loaded.words()));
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
