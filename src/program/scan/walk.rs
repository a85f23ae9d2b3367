//! The files to scan: those that are named, and those in the folders that are.

use std::collections::BTreeSet;
use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::{fs, vec};

use ignore::{DirEntry, Walk, WalkBuilder};

use crate::program::input::Escaped;

/// So many of the paths that are passed over are named.
const NAMED_PATHS: usize = 20;

/// Which files of a folder are searched, beyond the ordinary ones.
#[derive(Clone, Copy)]
pub(crate) struct Recursion {
    pub(crate) takes_hidden: bool,
    pub(crate) takes_ignored: bool,
}

pub(crate) struct Unreadable {
    pub(super) path: PathBuf,
    pub(super) cause: String,
}

/// Named paths come in their order, and a folder's files in the order of their names.
pub(crate) struct Paths {
    named: vec::IntoIter<PathBuf>,
    recursion: Option<Recursion>,
    /// No path was named, so those in the working folder are shown without `./`.
    is_implicit: bool,
    folder: Option<Folder>,
    passed_over: PassedOver,
}

struct Folder {
    root: PathBuf,
    walk: Walk,
    /// What the folders entered so far hold, and the walk has not come to. It never comes to some.
    expected: BTreeSet<PathBuf>,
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
    pub(crate) fn new(mut named: Vec<PathBuf>, recursion: Option<Recursion>) -> Self {
        let is_implicit = named.is_empty();
        if is_implicit {
            named.push(if recursion.is_some() { "." } else { "-" }.into());
        }
        Self {
            named: named.into_iter(),
            recursion,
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
    type Item = Result<PathBuf, Unreadable>;

    fn next(&mut self) -> Option<Self::Item> {
        loop {
            if let Some(folder) = &mut self.folder {
                match folder.next_file(&mut self.passed_over) {
                    Some(found) => return Some(found.map(|path| self.shown(&path).to_owned())),
                    None => self.folder = None,
                }
            }
            let path = self.named.next()?;
            match self.recursion {
                Some(recursion) if self.is_searched_folder(&path) => {
                    self.folder = Some(Folder::new(path, recursion))
                }
                _ => return Some(Ok(path)),
            }
        }
    }
}

impl Folder {
    fn new(root: PathBuf, recursion: Recursion) -> Self {
        let walk = WalkBuilder::new(&root)
            .standard_filters(!recursion.takes_ignored)
            .hidden(!recursion.takes_hidden)
            .sort_by_file_name(Ord::cmp)
            .build();
        Self { root, walk, expected: BTreeSet::new() }
    }

    fn next_file(&mut self, passed_over: &mut PassedOver) -> Option<Result<PathBuf, Unreadable>> {
        loop {
            let entry = match self.walk.next() {
                Some(Ok(entry)) => entry,
                Some(Err(error)) => return Some(Err(self.unreadable(error))),
                None => break,
            };
            self.arrive_at(&entry, passed_over);
            match entry.file_type() {
                Some(kind) if kind.is_file() => return Some(Ok(entry.into_path())),
                Some(kind) if kind.is_dir() || entry.depth() == 0 => self.expect_content(entry.path()),
                // A link could lead in a circle, and a pipe could wait for ever.
                _ => passed_over.push(entry.into_path()),
            }
        }
        while let Some(path) = self.expected.pop_first() {
            passed_over.push(path);
        }
        None
    }

    /// The walk does not say what it leaves out, so that is found by comparing.
    fn expect_content(&mut self, folder: &Path) {
        // The walk itself reports a folder that cannot be read.
        for entry in fs::read_dir(folder).into_iter().flatten().flatten() {
            self.expected.insert(entry.path());
        }
    }

    /// Paths sort in the order of the walk, so any that is expected before `entry` has been left out.
    fn arrive_at(&mut self, entry: &DirEntry, passed_over: &mut PassedOver) {
        while self.expected.first().is_some_and(|first| first.as_path() <= entry.path()) {
            if let Some(path) = self.expected.pop_first().filter(|path| path != entry.path()) {
                passed_over.push(path);
            }
        }
    }

    fn unreadable(&self, mut error: ignore::Error) -> Unreadable {
        let mut path = self.root.clone();
        loop {
            error = match error {
                ignore::Error::WithDepth { err, .. } => *err,
                ignore::Error::WithPath { path: inner, err } => {
                    path = inner;
                    *err
                }
                // The message may quote a path.
                cause => {
                    return Unreadable { path, cause: Escaped(cause.to_string().as_bytes()).to_string() };
                }
            };
        }
    }
}
