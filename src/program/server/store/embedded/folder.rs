//! The data folder: its lock, and reading its store without changing a byte.

use std::fmt;
use std::fs::{self, File, TryLockError};
use std::io::Read;
use std::path::{Path, PathBuf};

use anyhow::{Context, anyhow, bail};
use redb::backends::InMemoryBackend;
use redb::{Database, DatabaseError, ReadableDatabase, StorageBackend, StorageError};

use crate::program::input::Escaped;

const STORE: &str = "words.redb";
const DRAFT: &str = "words.redb.new";
/// Queries never read the store, so it only needs the upper levels of its tree in memory.
const CACHE_BYTES: usize = 16 << 20;
/// A copy in memory gains next to nothing from a cache.
const COPY_CACHE_BYTES: usize = 1 << 20;

pub(super) struct Folder {
    path: PathBuf,
    /// Locked for as long as it is open.
    _handle: File,
}

pub(super) fn builder() -> redb::Builder {
    let mut builder = Database::builder();
    builder.set_cache_size(CACHE_BYTES);
    builder
}

impl fmt::Display for Folder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "the store {}", Escaped::path(&self.store_path()))
    }
}

impl Folder {
    /// Makes the folder if there is none.
    pub(super) fn lock(path: &Path) -> anyhow::Result<Self> {
        let name = Escaped::path(path);
        let handle = fs::create_dir_all(path).and_then(|()| File::open(path));
        let handle = handle.with_context(|| format!("cannot use {name} as the data folder"))?;
        match handle.try_lock() {
            Ok(()) => Ok(Self { path: path.to_owned(), _handle: handle }),
            Err(TryLockError::WouldBlock) => bail!("the data folder {name} is in use by another server"),
            Err(TryLockError::Error(error)) => Err(error).with_context(|| format!("cannot lock {name}")),
        }
    }

    pub(super) fn store_path(&self) -> PathBuf {
        self.path.join(STORE)
    }

    /// A link to a volume that is not mounted counts as a store, so that no new one takes its place.
    pub(super) fn has_store(&self) -> anyhow::Result<bool> {
        let path = self.store_path();
        Ok(path.is_symlink() || path.try_exists().with_context(|| format!("cannot open {self}"))?)
    }

    pub(super) fn put_in_place(
        &self,
        write: impl FnOnce(&Path) -> Result<(), redb::Error>,
    ) -> anyhow::Result<()> {
        // A store that is a link to another volume stays there, and keeps who may read it.
        let target = fs::canonicalize(self.store_path()).unwrap_or_else(|_| self.store_path());
        let draft = PathBuf::from_iter([target.parent().unwrap_or(&self.path), Path::new(DRAFT)]);
        let _ = fs::remove_file(&draft);
        let created = write(&draft).and_then(|()| {
            if let Ok(replaced) = target.metadata() {
                fs::set_permissions(&draft, replaced.permissions())?;
            }
            fs::rename(&draft, &target)?;
            File::open(target.parent().unwrap_or(&self.path))?.sync_all()?;
            // The folder may be new as well. Its parent need not be readable.
            let _ = File::open(self.path.join("..")).and_then(|parent| parent.sync_all());
            Ok(())
        });
        let _ = fs::remove_file(&draft);
        created.with_context(|| format!("cannot create {self}"))
    }

    /// Opens the store for reading, and checks every page.
    pub(super) fn inspect(&self) -> anyhow::Result<Box<dyn ReadableDatabase>> {
        self.open_checked().map_err(explain)
    }

    fn open_checked(&self) -> Result<Box<dyn ReadableDatabase>, DatabaseError> {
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
                builder.set_cache_size(COPY_CACHE_BYTES);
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
