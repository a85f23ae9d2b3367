//! The data folder: its lock, and reading its store without changing a byte.

use std::fmt;
use std::fs::{self, File, TryLockError};
use std::io::Read;
use std::path::{Path, PathBuf};

use anyhow::{Context, anyhow, bail, ensure};
use redb::backends::InMemoryBackend;
use redb::{DatabaseError, ReadableDatabase, ReadableTable, StorageBackend, StorageError};

use super::{FORMAT, META, MatchOptions, Store, WORDS, builder};
use crate::program::input::Escaped;

const STORE: &str = "words.redb";
const DRAFT: &str = "words.redb.new";

pub(in crate::program::server) struct Folder {
    path: PathBuf,
    /// Locked for as long as it is open.
    handle: File,
}

/// A folder whose store has been read whole, and may now be written.
pub(in crate::program::server) struct Checked(Folder);

impl Checked {
    pub(in crate::program::server) fn open(self) -> anyhow::Result<Store> {
        Store::open(self.0)
    }
}

impl fmt::Display for Folder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "the store {}", Escaped::path(&self.store_path()))
    }
}

impl Folder {
    /// Makes the folder if there is none.
    pub(in crate::program::server) fn lock(path: &Path) -> anyhow::Result<Self> {
        let name = Escaped::path(path);
        let handle = fs::create_dir_all(path).and_then(|()| File::open(path));
        let handle = handle.with_context(|| format!("cannot use {name} as the data folder"))?;
        match handle.try_lock() {
            Ok(()) => Ok(Self { path: path.to_owned(), handle }),
            Err(TryLockError::WouldBlock) => bail!("the data folder {name} is in use by another server"),
            Err(TryLockError::Error(error)) => Err(error).with_context(|| format!("cannot lock {name}")),
        }
    }

    pub(super) fn store_path(&self) -> PathBuf {
        self.path.join(STORE)
    }

    /// A link to a volume that is not mounted counts as a store, so that no new one takes its place.
    pub(in crate::program::server) fn has_store(&self) -> anyhow::Result<bool> {
        let path = self.store_path();
        Ok(path.is_symlink() || path.try_exists().with_context(|| format!("cannot open {self}"))?)
    }

    pub(super) fn put_in_place(
        &self,
        write: impl FnOnce(&Path) -> Result<(), redb::Error>,
    ) -> anyhow::Result<()> {
        let draft = self.path.join(DRAFT);
        let _ = fs::remove_file(&draft);
        let created = write(&draft).and_then(|()| {
            fs::rename(&draft, self.store_path())?;
            self.handle.sync_all()?;
            // The folder may be new as well. Its parent need not be readable.
            let _ = File::open(self.path.join("..")).and_then(|parent| parent.sync_all());
            Ok(())
        });
        let _ = fs::remove_file(&draft);
        created.with_context(|| format!("cannot create {self}"))
    }

    /// Checks every page, the format and the options, and hands over each word.
    pub(in crate::program::server) fn read(
        self,
        options: MatchOptions,
        each: impl FnMut(&[u8]) -> Result<(), crate::Error>,
    ) -> anyhow::Result<Checked> {
        let read = self.inspect().map_err(explain).and_then(|database| read_words(&*database, options, each));
        read.with_context(|| format!("{self} is refused and left as it is"))?;
        Ok(Checked(self))
    }

    fn inspect(&self) -> Result<Box<dyn ReadableDatabase>, DatabaseError> {
        let mut builder = builder();
        builder.set_check_integrity_on_open(true);
        match builder.open_read_only(self.store_path()) {
            // After a crash redb must repair before it reads, so it gets a copy.
            Err(DatabaseError::RepairAborted) => {
                let (mut file, copy) = (File::open(self.store_path())?, InMemoryBackend::new());
                copy.set_len(file.metadata()?.len())?;
                let (mut part, mut offset) = (vec![0; 1 << 20], 0);
                while let len @ 1.. = file.read(&mut part)? {
                    copy.write(offset, &part[..len])?;
                    offset += len as u64;
                }
                Ok(Box::new(builder.create_with_backend(copy)?))
            }
            opened => Ok(Box::new(opened?)),
        }
    }
}

fn explain(error: DatabaseError) -> anyhow::Error {
    match &error {
        DatabaseError::Storage(StorageError::Io(io)) if io.raw_os_error().is_some() => error.into(),
        DatabaseError::Storage(_) => anyhow!("it is damaged ({error})"),
        _ => error.into(),
    }
}

fn read_words(
    database: &dyn ReadableDatabase,
    options: MatchOptions,
    mut each: impl FnMut(&[u8]) -> Result<(), crate::Error>,
) -> anyhow::Result<()> {
    let transaction = database.begin_read()?;
    let meta = transaction.open_table(META).context("it is not a wordsieve store")?;
    let number = |name| {
        anyhow::Ok(meta.get(name)?.with_context(|| format!("it is damaged: {name} is missing"))?.value())
    };
    let format = number("format")?;
    ensure!(
        format == FORMAT,
        "it has format {format}, and this version reads format {FORMAT}; use a newer wordsieve"
    );
    let stored =
        MatchOptions { ignore_case: number("ignore_case")? != 0, whole_words: number("whole_words")? != 0 };
    ensure!(
        stored == options,
        "its options differ: it was made with {}, not {}",
        flags(stored),
        flags(options)
    );
    for entry in transaction.open_table(WORDS)?.iter()? {
        each(entry?.0.value())?;
    }
    Ok(())
}

fn flags(options: MatchOptions) -> &'static str {
    match (options.ignore_case, options.whole_words) {
        (true, true) => "-i and -w",
        (true, false) => "-i alone",
        (false, true) => "-w alone",
        (false, false) => "neither -i nor -w",
    }
}
