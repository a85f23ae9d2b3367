//! The files to scan: those that are named, and those in the folders that are.

mod filters;
mod folder;

use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::{io, vec};

use crate::program::input::Escaped;
pub(crate) use filters::{Filters, NameGlob};
use folder::Folder;

/// So many of the paths that are passed over are named.
const NAMED_PATHS: usize = 20;

/// Which files of a folder are searched, beyond the ordinary ones.
#[derive(Clone, Copy)]
pub(crate) struct Recursion {
    pub(crate) takes_hidden: bool,
    pub(crate) takes_ignored: bool,
}

pub(crate) struct Found {
    pub(super) path: PathBuf,
    pub(super) kind: Kind,
    /// The folder that was named, if the file was found in one.
    pub(super) root: Option<Arc<Path>>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    /// A regular file that was named.
    Regular { len: u64 },
    /// A regular file whose length is not known yet.
    InFolder,
    /// Standard input, a pipe, a device, or something that cannot be read.
    Other,
}

pub(crate) struct Unreadable {
    pub(super) path: PathBuf,
    pub(super) cause: io::Error,
}

/// Named paths come in their order, and a folder's files in the order of their names.
pub(crate) struct Paths {
    named: vec::IntoIter<PathBuf>,
    recursion: Option<Recursion>,
    filters: Filters,
    /// No path was named, so those in the working folder are shown without `./`.
    is_implicit: bool,
    folder: Option<Folder>,
    passed_over: PassedOver,
}

#[derive(Default)]
struct PassedOver {
    first: Vec<PathBuf>,
    count: usize,
}

impl PassedOver {
    fn push(&mut self, path: PathBuf) {
        self.count += 1;
        if self.first.len() < NAMED_PATHS {
            self.first.push(path);
        }
    }
}

impl Paths {
    /// `-` is standard input. Without a path that is read, or else the working folder is searched.
    pub(crate) fn new(mut named: Vec<PathBuf>, recursion: Option<Recursion>, filters: Filters) -> Self {
        let is_implicit = named.is_empty();
        if is_implicit {
            named.push(if recursion.is_some() { "." } else { "-" }.into());
        }
        Self {
            named: named.into_iter(),
            recursion,
            filters,
            is_implicit,
            folder: None,
            passed_over: PassedOver::default(),
        }
    }

    pub(crate) fn includes_stdin(&self) -> bool {
        self.named.as_slice().iter().any(|path| path == Path::new("-"))
    }

    pub(crate) fn may_be_several(&self) -> bool {
        match self.named.as_slice() {
            [only] => self.is_searched_folder(only),
            _ => true,
        }
    }

    fn is_searched_folder(&self, path: &Path) -> bool {
        self.recursion.is_some() && path != Path::new("-") && path.is_dir()
    }

    fn shown<'a>(&self, path: &'a Path) -> &'a Path {
        // Alone, a file called `-` would be taken for standard input.
        let bare = path.strip_prefix(".").ok().filter(|&bare| self.is_implicit && bare != Path::new("-"));
        bare.unwrap_or(path)
    }

    /// What to tell the user when all paths have been taken, if the walks left any out.
    pub(super) fn omissions(&self) -> Option<String> {
        let PassedOver { first, count } = &self.passed_over;
        let names = Vec::from_iter(first.iter().map(|path| Escaped::path(self.shown(path)).to_string()));
        let mut message = format!("passed over {}", names.join(", "));
        if *count > first.len() {
            // Writing to a string cannot fail.
            let _ = write!(message, " and {} more", count - first.len());
        }
        message.push_str("; --hidden and --no-ignore take hidden and ignored files, and links must be named");
        (*count > 0).then_some(message)
    }
}

impl Iterator for Paths {
    type Item = Result<Found, Unreadable>;

    fn next(&mut self) -> Option<Self::Item> {
        loop {
            if let Some(folder) = &mut self.folder {
                let root = Some(Arc::clone(&folder.root));
                match folder.next_file(&self.filters, &mut self.passed_over) {
                    Some(Ok(path)) => {
                        let path = if self.is_implicit { self.shown(&path).to_owned() } else { path };
                        return Some(Ok(Found { path, kind: Kind::InFolder, root }));
                    }
                    Some(Err(unreadable)) => return Some(Err(unreadable)),
                    None => self.folder = None,
                }
            }
            let path = self.named.next()?;
            let metadata = if path == Path::new("-") { None } else { path.metadata().ok() };
            let kind = match (metadata, self.recursion) {
                (Some(metadata), _)
                    if !self.is_implicit && !self.filters.take_name(&path, metadata.is_dir()) =>
                {
                    continue;
                }
                (Some(metadata), Some(recursion)) if metadata.is_dir() => {
                    self.folder = Some(Folder::new(&path, recursion));
                    continue;
                }
                (Some(metadata), _) if metadata.is_file() => Kind::Regular { len: metadata.len() },
                _ => Kind::Other,
            };
            return Some(Ok(Found { path, kind, root: None }));
        }
    }
}
