//! Walks one folder, depth first and in the order of the names.

use std::ffi::OsString;
use std::fs::{self, FileType};
use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use ignore::{IncrementalIgnore, WalkBuilder};

use super::{Filters, PassedOver, Recursion, Unreadable};

/// The `ignore` crate's own walk does not say what it leaves out, so only its rules are used.
pub(super) struct Folder {
    pub(super) root: Arc<Path>,
    rules: IncrementalIgnore,
    /// The folders from the root to the present one.
    open: Vec<Listing>,
    has_started: bool,
    /// The present entry's path from the root.
    relative: PathBuf,
}

struct Listing {
    path: PathBuf,
    relative: PathBuf,
    /// The entries that are still to come. The next one is last.
    entries: Vec<(OsString, FileType)>,
}

impl Folder {
    pub(super) fn new(root: &Path, recursion: Recursion) -> Self {
        let mut builder = WalkBuilder::new(root);
        builder.standard_filters(!recursion.takes_ignored).hidden(!recursion.takes_hidden);
        let rules = builder.build_matchers().pop().expect("one matcher for each root");
        Self { root: root.into(), rules, open: Vec::new(), has_started: false, relative: PathBuf::new() }
    }

    pub(super) fn next_file(
        &mut self,
        filters: &Filters,
        passed_over: &mut PassedOver,
    ) -> Option<Result<PathBuf, Unreadable>> {
        if !std::mem::replace(&mut self.has_started, true)
            && let Err(unreadable) = self.enter(self.root.to_path_buf())
        {
            return Some(Err(unreadable));
        }
        loop {
            let listing = self.open.last_mut()?;
            let Some((name, kind)) = listing.entries.pop() else {
                self.open.pop();
                continue;
            };
            // Unlike `join`, this allocates once.
            let mut path = PathBuf::with_capacity(listing.path.as_os_str().len() + 1 + name.len());
            path.push(&listing.path);
            path.push(&name);
            if !filters.take_entry(&path, kind.is_dir()) {
                continue;
            }
            self.relative.clone_from(&listing.relative);
            self.relative.push(&name);
            // A link could lead in a circle, and a pipe could wait for ever.
            if !(kind.is_file() || kind.is_dir())
                || self.rules.matched(&self.relative, kind.is_dir()).is_ignore()
            {
                passed_over.push(path);
            } else if kind.is_file() {
                return Some(Ok(path));
            } else if let Err(unreadable) = self.enter(path) {
                return Some(Err(unreadable));
            }
        }
    }

    /// The entries that could be read are walked even after a failure.
    fn enter(&mut self, path: PathBuf) -> Result<(), Unreadable> {
        let mut entries = Vec::new();
        let outcome = list(&path, &mut entries).map_err(|cause| Unreadable { path: path.clone(), cause });
        entries.sort_unstable_by(|a, b| b.0.cmp(&a.0));
        self.open.push(Listing { path, relative: self.relative.clone(), entries });
        outcome
    }
}

fn list(folder: &Path, entries: &mut Vec<(OsString, FileType)>) -> io::Result<()> {
    for entry in fs::read_dir(folder)? {
        let entry = entry?;
        entries.push((entry.file_name(), entry.file_type()?));
    }
    Ok(())
}
