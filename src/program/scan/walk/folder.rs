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
    /// What is still to come, as paths from the root. The next one is last.
    pending: Vec<Entry>,
}

struct Entry {
    relative: PathBuf,
    /// `None` for the root, which may be a link.
    kind: Option<FileType>,
}

impl Folder {
    pub(super) fn new(root: &Path, recursion: Recursion) -> Self {
        let mut builder = WalkBuilder::new(root);
        builder.standard_filters(!recursion.takes_ignored).hidden(!recursion.takes_hidden);
        let rules = builder.build_matchers().pop().expect("one matcher for each root");
        Self { root: root.into(), rules, pending: vec![Entry { relative: PathBuf::new(), kind: None }] }
    }

    pub(super) fn next_file(
        &mut self,
        filters: &Filters,
        passed_over: &mut PassedOver,
    ) -> Option<Result<PathBuf, Unreadable>> {
        loop {
            let Entry { relative, kind } = self.pending.pop()?;
            let path = if kind.is_some() { self.root.join(&relative) } else { self.root.to_path_buf() };
            if let Some(kind) = kind {
                if !filters.take_entry(&path, kind.is_dir()) {
                    continue;
                }
                // A link could lead in a circle, and a pipe could wait for ever.
                if !(kind.is_file() || kind.is_dir())
                    || self.rules.matched(&relative, kind.is_dir()).is_ignore()
                {
                    passed_over.push(path);
                    continue;
                }
                if kind.is_file() {
                    return Some(Ok(path));
                }
            }
            if let Err(error) = self.enter(&path, &relative) {
                return Some(Err(Unreadable { path, cause: error }));
            }
        }
    }

    fn enter(&mut self, path: &Path, relative: &Path) -> io::Result<()> {
        let mut entries: Vec<(OsString, FileType)> = Vec::new();
        let mut outcome = Ok(());
        for entry in fs::read_dir(path)? {
            match entry.and_then(|entry| Ok((entry.file_name(), entry.file_type()?))) {
                Ok(entry) => entries.push(entry),
                Err(error) => outcome = Err(error),
            }
        }
        entries.sort_unstable_by(|a, b| b.0.cmp(&a.0));
        for (name, kind) in entries {
            self.pending.push(Entry { relative: relative.join(name), kind: Some(kind) });
        }
        outcome
    }
}
