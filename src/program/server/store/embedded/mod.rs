//! The store in a folder: one redb database, which one process holds at a time.

mod folder;
mod tables;

use std::path::Path;

use anyhow::{Context, anyhow, ensure};
use redb::Database;

use super::interface::{Failure, Health, Intent, Store, Unseen};
use crate::Builder;
use crate::program::input::Escaped;
use crate::program::server::state::{Catalog, Change};
use folder::{Folder, builder};
use tables::{Contents, FORMAT};

struct Embedded {
    /// `None` after a failure, which redb gets over only by being opened again.
    database: Option<Database>,
    /// The commits that the server knows of. The store counts them too, which tells whether one that
    /// failed reached the disk all the same.
    commits: u64,
    /// A commit whose outcome is not known yet.
    in_doubt: Option<Vec<Change>>,
    /// The file's size at the last look.
    bytes: u64,
    folder: Folder,
}

fn refusal(folder: &Folder) -> String {
    format!("{folder} is refused and left as it is")
}

fn read_folder(folder: &Folder, base: &Builder) -> anyhow::Result<Contents> {
    let read = folder.inspect().and_then(|database| tables::read(&*database, base));
    read.with_context(|| refusal(folder))
}

pub(super) fn read(path: &Path, base: &Builder) -> anyhow::Result<Catalog> {
    ensure!(path.is_dir(), "there is no data folder {}", Escaped::path(path));
    let folder = Folder::lock(path)?;
    ensure!(folder.has_store()?, "the folder {} holds no store", Escaped::path(path));
    Ok(read_folder(&folder, base)?.catalog)
}

pub(super) fn open(
    path: &Path,
    base: &Builder,
    accept: impl FnOnce(&Catalog) -> anyhow::Result<()>,
) -> anyhow::Result<(Box<dyn Store>, Catalog)> {
    let folder = Folder::lock(path)?;
    let stored = if folder.has_store()? { Some(read_folder(&folder, base)?) } else { None };
    let catalog = stored.as_ref().map(|stored| stored.catalog.clone()).unwrap_or_default();
    accept(&catalog).with_context(|| refusal(&folder))?;

    let format = stored.as_ref().map(|stored| stored.format);
    if format != Some(FORMAT) {
        // The old file is replaced in one step, so a migration that is cut short leaves it whole.
        folder.put_in_place(|path| tables::create(path, &catalog))?;
        if let Some(format) = format {
            tracing::info!("{folder} is migrated from format {format} to format {FORMAT}");
        }
    }
    let commits = stored.map_or(0, |stored| stored.commits);
    let mut store = Embedded { database: None, commits, in_doubt: None, bytes: 0, folder };
    store.database().map(drop).with_context(|| format!("cannot open {}", store.folder))?;
    store.maintain();
    Ok((Box::new(store), catalog))
}

impl Embedded {
    fn database(&mut self) -> Result<&Database, redb::Error> {
        let database = match self.database.take() {
            Some(database) => database,
            None => builder().open(self.folder.store_path())?,
        };
        Ok(self.database.insert(database))
    }

    /// Whether the commit that failed is in the store. Opening it writes and syncs its header, so the
    /// answer also holds after a crash.
    fn settle(&mut self) -> Result<bool, redb::Error> {
        self.database = None;
        let stored = tables::commits(self.database()?)?;
        Ok(std::mem::replace(&mut self.commits, stored) != stored)
    }
}

impl Store for Embedded {
    fn fetch(&mut self, _: Intent) -> anyhow::Result<Unseen> {
        if self.in_doubt.is_none() {
            return Ok(Unseen::None);
        }
        let is_committed = self.settle().context("cannot open the store")?;
        Ok(match self.in_doubt.take() {
            Some(changes) if is_committed => Unseen::Changes { changes, is_all: true },
            _ => Unseen::None,
        })
    }

    fn commit(&mut self, changes: &[Change]) -> Result<(), Failure> {
        let cause = |error: redb::Error| anyhow!(error).context("cannot write the store");
        let number = self.commits + 1;
        let written = self.database().and_then(|database| tables::write(database, changes, number));
        let transaction = written.map_err(|error| {
            self.database = None;
            Failure::Unchanged(cause(error))
        })?;
        let Err(error) = transaction.commit() else {
            self.commits = number;
            return Ok(());
        };
        match self.settle() {
            Ok(true) => Ok(()),
            Ok(false) => Err(Failure::Unchanged(cause(error.into()))),
            Err(_) => {
                self.in_doubt = Some(changes.to_vec());
                Err(Failure::Unknown(cause(error.into())))
            }
        }
    }

    fn maintain(&mut self) {
        self.bytes = self.folder.store_path().metadata().map_or(0, |metadata| metadata.len());
    }

    fn health(&self) -> Health {
        Health { version: self.commits, newest_version: self.commits, bytes: self.bytes }
    }

    fn close(mut self: Box<Self>) -> anyhow::Result<()> {
        let opened = self.database().map(drop);
        let closed = self.database.take().map_or(Ok(()), |database| Ok(database.close()?));
        opened.and(closed).with_context(|| format!("cannot close {}", self.folder))
    }
}
