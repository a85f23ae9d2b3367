//! The serial side of a scan: opens the files and makes a task of each chunk.

use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

use super::buffer::CHUNK_BYTES;
use super::cutter::{Cutter, Step};
use super::handoff::Handoff;
use super::options::Report;
use super::position::Extent;
use super::shared::{FileState, Scan};
use super::slices::{Edges, Slice};
use super::task::{ChunkTask, Context, Input};
use super::walk::{Paths, Unreadable};
use crate::program::input::{Escaped, Unread};
use crate::program::pipeline::Producer;

pub(super) struct Files {
    scan: Arc<Scan>,
    paths: Paths,
    upcoming: Option<Result<PathBuf, Unreadable>>,
    open: Option<OpenFile>,
}

struct OpenFile {
    reading: Reading,
    file: Arc<FileState>,
    /// Damage shows only at the end of compressed data, so that is read even when the answer is known.
    is_compressed: bool,
    position: Handoff<Extent>,
    overhang: Handoff<usize>,
}

enum Reading {
    InOrder(Box<Cutter>),
    /// The next slice.
    ByWorkers(Slice),
}

impl Producer for Files {
    type Task = ChunkTask;

    fn is_ready(&self) -> bool {
        match (&self.open, &self.upcoming) {
            (Some(OpenFile { reading: Reading::InOrder(cutter), .. }), _) => cutter.is_ready(),
            // Opening a named pipe waits for its writer.
            (None, Some(Ok(path))) => path != Path::new("-") && path.is_file(),
            _ => true,
        }
    }

    fn produce(&mut self, tasks: &mut Vec<ChunkTask>) -> bool {
        if let Some(file) = &mut self.open {
            if !file.advance(&self.scan, tasks) {
                self.open = None;
            }
        } else if let Some(upcoming) = self.upcoming.take() {
            match upcoming {
                Ok(path) => self.open(&path),
                Err(Unreadable { path, cause }) => self.scan.fail(&Escaped::path(&path), &cause),
            }
            self.upcoming = self.paths.next();
        }
        self.open.is_some() || self.upcoming.is_some()
    }
}

impl Files {
    pub(super) fn new(scan: Arc<Scan>, mut paths: Paths) -> Self {
        Self { scan, upcoming: paths.next(), paths, open: None }
    }

    pub(super) fn paths(&self) -> &Paths {
        &self.paths
    }

    fn open(&mut self, path: &Path) {
        let file = FileState::new(&self.scan.options, path);
        let name = file.name.clone();
        match OpenFile::new(&self.scan, path, file) {
            Ok(file) => self.open = Some(file),
            Err(error) if error.kind() == io::ErrorKind::IsADirectory => {
                self.scan.fail(&name, &format_args!("{error}; -r searches folders"));
            }
            Err(error) => self.scan.fail(&name, &error),
        }
    }
}

impl OpenFile {
    fn new(scan: &Scan, path: &Path, file: FileState) -> io::Result<Self> {
        let unread = Unread::open(path)?;
        let prints_as_it_goes =
            matches!(scan.options.report, Report::Matches(_) | Report::Lines(_) | Report::Rewritten(_));
        if prints_as_it_goes && unread.is_stdout() {
            return Err(io::Error::other("it is also the output, so the scan would never end"));
        }
        let text = unread.start(scan.options.decoding)?;
        let file = Arc::new(FileState { has_mark: text.follows_utf_8_mark(), ..file });
        let is_compressed = text.is_compressed();
        let reading = match (Edges::for_scan(scan), text.as_stored()) {
            (Some(edges), Some((file, stored))) if stored.end > 2 * CHUNK_BYTES as u64 => {
                Reading::ByWorkers(Slice::first(file.try_clone()?, stored, edges))
            }
            _ => Reading::InOrder(Box::new(Cutter::new(text))),
        };
        Ok(Self { reading, file, is_compressed, position: Handoff::default(), overhang: Handoff::default() })
    }

    /// Appends at most one task. Returns whether the file goes on.
    fn advance(&mut self, scan: &Arc<Scan>, tasks: &mut Vec<ChunkTask>) -> bool {
        let is_listed = matches!(scan.options.report, Report::Paths) && self.file.matches.load(Relaxed) > 0;
        if (is_listed && !self.is_compressed) || self.file.failed.load(Relaxed) {
            return false;
        }
        let (input, may_overhang, outcome) = match &mut self.reading {
            Reading::InOrder(cutter) => match cutter.step(scan) {
                Step::Nothing => return true,
                Step::Chunk { chunk, may_overhang } => (Input::Read(chunk), may_overhang, None),
                Step::Last { chunk, outcome } => (Input::Read(chunk), false, Some(outcome)),
            },
            Reading::ByWorkers(slice) => {
                let may_overhang = slice.may_overhang();
                match slice.next() {
                    Some(next) => (Input::Unread(std::mem::replace(slice, next)), may_overhang, None),
                    None => (Input::Unread(slice.clone()), false, Some(Ok(()))),
                }
            }
        };
        let goes_on = outcome.is_none();
        let context = Context {
            scan: Arc::clone(scan),
            file: Arc::clone(&self.file),
            position: self.position.split_off(goes_on && scan.options.needs_places()),
            overhang: self.overhang.split_off(may_overhang && scan.options.needs_overhang()),
        };
        tasks.push(ChunkTask { input, context, outcome });
        goes_on
    }
}
