//! The serial side of a scan: cuts large files into chunks, and gathers small ones into batches.

use std::sync::Arc;

use super::buffer::CHUNK_BYTES;
use super::open_file::{Access, OpenFile};
use super::save::Destinations;
use super::shared::Scan;
use super::task::{ScanTask, WholeFile};
use super::walk::{Found, Kind, Paths, Unreadable};
use crate::program::input::Escaped;
use crate::program::pipeline::Producer;

/// A file of at most this size is left to one worker.
const SMALL_BYTES: u64 = 64 << 10;
/// What opening a file costs, in bytes that could be searched instead. It caps a batch at 64 files.
const OPENING_BYTES: u64 = 4 << 10;
/// Asking for a file's size costs a quarter of scanning a small one, and only one thread can do it. So
/// after this many small files in a row, only one in so many is asked. A large file that slips through is
/// scanned on one thread.
const SIZE_SAMPLING: usize = 16;

pub(super) struct Files {
    scan: Arc<Scan>,
    paths: Paths,
    destinations: Option<Destinations>,
    upcoming: Option<Result<Found, Unreadable>>,
    small_in_a_row: usize,
    open: Option<OpenFile>,
}

impl Producer for Files {
    type Task = ScanTask;

    fn is_ready(&self) -> bool {
        match (&self.open, &self.upcoming) {
            (Some(file), _) => file.is_ready(),
            // Opening a named pipe waits for its writer.
            (None, Some(Ok(found))) => found.kind != Kind::Other,
            _ => true,
        }
    }

    fn produce(&mut self, tasks: &mut Vec<ScanTask>) -> bool {
        if let Some(file) = &mut self.open {
            tasks.extend(file.next_task(&self.scan).map(|task| ScanTask::Chunk(Box::new(task))));
            self.open.take_if(|file| file.has_ended());
        } else {
            let batch = self.gather_batch();
            if !batch.is_empty() {
                tasks.push(ScanTask::Files(Arc::clone(&self.scan), batch));
            } else if let Some(upcoming) = self.take_upcoming() {
                match upcoming {
                    Ok(found) => {
                        self.open = OpenFile::open(&self.scan, found.path, Access::AllWorkers, || {})
                    }
                    Err(Unreadable { path, cause }) => self.scan.fail_to_read(&Escaped::path(&path), &cause),
                }
            }
        }
        self.open.is_some() || self.upcoming.is_some()
    }
}

impl Files {
    pub(super) fn new(scan: Arc<Scan>, mut paths: Paths, destinations: Option<Destinations>) -> Self {
        Self { scan, upcoming: paths.next(), paths, destinations, small_in_a_row: 0, open: None }
    }

    pub(super) fn paths(&self) -> &Paths {
        &self.paths
    }

    fn take_upcoming(&mut self) -> Option<Result<Found, Unreadable>> {
        std::mem::replace(&mut self.upcoming, self.paths.next())
    }

    /// The upcoming files that are small. Files that are saved are all left to one worker each.
    fn gather_batch(&mut self) -> Vec<WholeFile> {
        let (mut batch, mut bytes) = (Vec::new(), 0);
        while bytes < CHUNK_BYTES as u64
            && let Some(len) = self.upcoming_len()
            && (len <= SMALL_BYTES || self.destinations.is_some())
            && let Some(Ok(found)) = self.take_upcoming()
        {
            bytes += len.max(OPENING_BYTES);
            let destination = match &mut self.destinations {
                None => None,
                Some(destinations) => match destinations.claim(&self.scan, &found) {
                    None => continue,
                    claimed => claimed,
                },
            };
            batch.push(WholeFile { path: found.path, destination });
        }
        batch
    }

    /// The known or assumed length of the upcoming file. `None` if it cannot go into a batch.
    fn upcoming_len(&mut self) -> Option<u64> {
        let Some(Ok(found)) = &self.upcoming else { return None };
        let is_assumed =
            self.small_in_a_row > SIZE_SAMPLING && !self.small_in_a_row.is_multiple_of(SIZE_SAMPLING);
        let len = match found.kind {
            Kind::Regular { len } => len,
            Kind::InFolder if is_assumed => 0,
            // The worker reports a failure.
            Kind::InFolder => found.path.metadata().map_or(0, |metadata| metadata.len()),
            // `Destinations` refuses it by name.
            Kind::Other if self.destinations.is_some() => 0,
            Kind::Other => return None,
        };
        self.small_in_a_row = if len <= SMALL_BYTES { self.small_in_a_row + 1 } else { 0 };
        Some(len)
    }
}
