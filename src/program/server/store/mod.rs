//! The words on disk, in a redb database.
//!
//! Format 1 has two tables: `meta` maps `format`, `ignore_case` and `whole_words` to numbers, and the keys
//! of `words` are the words as they were added. Nothing of the engine is stored.

mod folder;

use std::path::Path;

use anyhow::Context;
use redb::{Database, ReadableDatabase, ReadableTable, TableDefinition, WriteTransaction};

pub(super) use folder::Folder;

const FORMAT: u64 = 1;
const META: TableDefinition<'_, &str, u64> = TableDefinition::new("meta");
const WORDS: TableDefinition<'_, &[u8], ()> = TableDefinition::new("words");
/// Queries never read the store, so it only needs the upper levels of its tree in memory.
const CACHE_BYTES: usize = 16 << 20;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct MatchOptions {
    pub(crate) ignore_case: bool,
    pub(crate) whole_words: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Presence {
    Absent,
    Present,
}

pub(super) struct Store {
    /// `None` after a failure, which redb gets over only by being opened again.
    database: Option<Database>,
    /// What takes back a commit that failed, in case it reached the disk all the same.
    undo: Vec<(Vec<u8>, Presence)>,
    folder: Folder,
}

fn builder() -> redb::Builder {
    let mut builder = Database::builder();
    builder.set_cache_size(CACHE_BYTES);
    builder
}

/// With one phase, damage to the last commit would look like a crash in it and be rolled back unnoticed.
fn begin(database: &Database) -> Result<WriteTransaction, redb::Error> {
    let mut transaction = database.begin_write()?;
    transaction.set_two_phase_commit(true);
    Ok(transaction)
}

fn write(database: &Database, changes: &[(Vec<u8>, Presence)]) -> Result<(), redb::Error> {
    let transaction = begin(database)?;
    let mut table = transaction.open_table(WORDS)?;
    for (word, presence) in changes {
        match presence {
            Presence::Present => drop(table.insert(&word[..], ())?),
            Presence::Absent => drop(table.remove(&word[..])?),
        }
    }
    drop(table);
    Ok(transaction.commit()?)
}

impl Store {
    /// The store appears in the folder with all of `words`, or not at all.
    pub(super) fn create(
        folder: Folder,
        options: MatchOptions,
        mut words: Vec<Vec<u8>>,
    ) -> anyhow::Result<Self> {
        words.sort_unstable();
        folder.put_in_place(|path| fill(path, options, &words))?;
        Self::open(folder)
    }

    fn open(folder: Folder) -> anyhow::Result<Self> {
        let mut store = Self { database: None, undo: Vec::new(), folder };
        store.database().map(drop).with_context(|| format!("cannot open {}", store.folder))?;
        Ok(store)
    }

    /// Makes `changes` durable, all or none. Each is a real change.
    pub(super) fn commit(&mut self, mut changes: Vec<(Vec<u8>, Presence)>) -> anyhow::Result<()> {
        if changes.is_empty() && self.undo.is_empty() {
            return Ok(());
        }
        changes.sort_unstable();
        let written = write(self.database().context("cannot write the store")?, &changes);
        if written.is_err() {
            let opposite =
                |presence| if presence == Presence::Present { Presence::Absent } else { Presence::Present };
            self.undo = changes.into_iter().map(|(word, presence)| (word, opposite(presence))).collect();
            self.database = None;
            // If this fails too, the next update tries again.
            let _ = self.database();
        }
        written.context("cannot write the store")
    }

    /// The open database, with no trace of a failed commit.
    fn database(&mut self) -> Result<&Database, redb::Error> {
        let database = match self.database.take() {
            Some(database) => database,
            None => builder().open(self.folder.store_path())?,
        };
        if let Some((word, presence)) = self.undo.first() {
            // A commit is atomic, so one word tells whether it happened.
            let is_present = database.begin_read()?.open_table(WORDS)?.get(&word[..])?.is_some();
            if is_present != (*presence == Presence::Present) {
                write(&database, &self.undo)?;
            }
            self.undo = Vec::new();
        }
        Ok(self.database.insert(database))
    }

    pub(super) fn close(mut self) -> anyhow::Result<()> {
        let settled = self.database().map(drop);
        let closed = self.database.take().map_or(Ok(()), |database| Ok(database.close()?));
        settled.and(closed).with_context(|| format!("cannot close {}", self.folder))
    }
}

fn fill(path: &Path, options: MatchOptions, words: &[Vec<u8>]) -> Result<(), redb::Error> {
    let database = builder().create(path)?;
    let transaction = begin(&database)?;
    let (mut meta, mut table) = (transaction.open_table(META)?, transaction.open_table(WORDS)?);
    meta.insert("format", FORMAT)?;
    meta.insert("ignore_case", u64::from(options.ignore_case))?;
    meta.insert("whole_words", u64::from(options.whole_words))?;
    for word in words {
        table.insert(&word[..], ())?;
    }
    drop((meta, table));
    transaction.commit()?;
    Ok(database.close()?)
}
