//! The serial side of a scan: opens the files and cuts them into chunks.

use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::vec;

use crossbeam_channel::{Receiver, bounded};
use memchr::memrchr2;

use super::chunk::{Chunk, FileOffsets, Tally};
use super::position::Position;
use super::{Report, Scan, Style};
use crate::engine::Boundary;
use crate::program::input::{READ_BYTES, Reader, Source, report};
use crate::program::pipeline::Producer;

pub(super) struct Files {
    scan: Arc<Scan>,
    paths: vec::IntoIter<PathBuf>,
    open: Option<OpenFile>,
    /// The last file's reader, for its buffers.
    idle: Option<Reader>,
}

struct OpenFile {
    reader: Reader,
    tally: Arc<Tally>,
    /// How many of the bytes held belong to the last chunk, and are kept for the boundary test.
    context: usize,
    /// The place of the first byte after those.
    position: Position,
    /// The offset in the decoded text of the first byte held.
    offset: u64,
    /// Set when the last chunk ended inside a line.
    overhang: Option<Receiver<usize>>,
}

impl Producer for Files {
    type Task = Chunk;

    fn is_ready(&self) -> bool {
        match (&self.open, self.paths.as_slice().first()) {
            (Some(file), _) => file.reader.source.is_ready(),
            // Opening a named pipe waits for its writer.
            (None, Some(path)) => path != Path::new("-") && path.is_file(),
            (None, None) => true,
        }
    }

    fn produce(&mut self, tasks: &mut Vec<Chunk>) -> bool {
        if let Some(mut file) = self.open.take() {
            match file.read(&self.scan, tasks) {
                true => self.open = Some(file),
                false => self.idle = Some(file.reader),
            }
        } else if let Some(path) = self.paths.next() {
            let tally = Tally::new(&self.scan, &path);
            match self.source(&path) {
                Ok(source) => self.start(source, tally),
                Err(error) => fail(&self.scan, &tally, &error),
            }
        }
        self.open.is_some() || self.paths.len() > 0
    }
}

impl Files {
    pub(super) fn new(scan: Arc<Scan>, paths: Vec<PathBuf>) -> Self {
        Self { scan, paths: paths.into_iter(), open: None, idle: None }
    }

    fn source(&self, path: &Path) -> io::Result<Source> {
        let options = &self.scan.options;
        let source = Source::open_or_stdin(path)?;
        if matches!(options.report, Report::Matches(_) | Report::Replaced(_)) && source.is_stdout() {
            return Err(io::Error::other("it is also the output, so the scan would never end"));
        }
        let needs_offsets = matches!(options.report, Report::Matches(Style::Json));
        Ok(source.with_encoding(options.encoding).keeping_offsets(needs_offsets))
    }

    fn start(&mut self, source: Source, tally: Tally) {
        self.open = Some(OpenFile {
            reader: match self.idle.take() {
                Some(reader) => reader.reuse(source),
                None => Reader::new(source),
            },
            tally: Arc::new(tally),
            context: 0,
            position: Position::default(),
            offset: 0,
            overhang: None,
        });
    }
}

fn fail(scan: &Scan, tally: &Tally, error: &io::Error) {
    report(format_args!("cannot read {}: {error}", tally.name));
    scan.failed.store(true, Relaxed);
}

impl OpenFile {
    /// Reads once. Returns whether the file goes on.
    fn read(&mut self, scan: &Arc<Scan>, tasks: &mut Vec<Chunk>) -> bool {
        if matches!(scan.options.report, Report::Paths) && self.tally.matches.load(Relaxed) > 0 {
            return false;
        }
        let searched = self.reader.held().len();
        let read = self.reader.fill(READ_BYTES);
        let held = self.reader.held();
        if let Ok(0) | Err(_) = read {
            let len = held.len();
            read.as_ref().err().inspect(|error| fail(scan, &self.tally, error));
            tasks.push(Chunk { ends_file: read.is_ok(), ..self.cut(scan, len, len) });
            return false;
        }

        // A character of the text can be three times as long as the one that it folds to.
        let overlap = scan.snapshot.overlap().map_or(0, |overlap| overlap.after);
        if let Some(last) = memrchr2(b'\n', b'\r', &held[searched..]) {
            let end = searched + last + 1;
            tasks.push(self.cut(scan, end, end));
        } else if held.len() >= READ_BYTES.max(4 * overlap) {
            let (len, end) = (held.len(), held.len() - overlap);
            let starts_character = |&at: &usize| held[at] & 0xC0 != 0x80;
            let end = (end - 3..=end).rfind(starts_character).unwrap_or(end);
            tasks.push(self.cut(scan, end, len));
        }
        true
    }

    /// A chunk for the matches that start before `end`, with the text up to `len`.
    fn cut(&mut self, scan: &Arc<Scan>, end: usize, len: usize) -> Chunk {
        let is_inside_line = end < len;
        let own = self.context..end;
        self.context = if is_inside_line { Boundary::CONTEXT } else { 0 };
        let dropped = end - self.context;
        let buffer = self.reader.take(len, dropped);

        let (position, skipped) = (self.position, self.reader.source.skipped_bytes());
        if matches!(scan.options.report, Report::Matches(_)) {
            self.position.advance(&buffer.bytes()[own.clone()]);
        }
        let offsets = match self.reader.source.file_offsets() {
            Some(offsets) => {
                let copy = offsets[..=len].to_vec();
                offsets.drain(..dropped);
                FileOffsets::Listed(copy)
            }
            None => FileOffsets::From(self.offset + skipped as u64),
        };
        let follows_mark = skipped > 0 && self.offset == 0;
        self.offset += dropped as u64;

        let (tell_next, overhang) = (is_inside_line && scan.options.longest).then(|| bounded(1)).unzip();
        Chunk {
            scan: Arc::clone(scan),
            tally: Arc::clone(&self.tally),
            buffer,
            own,
            position,
            offsets,
            follows_mark,
            ends_file: false,
            overhang: std::mem::replace(&mut self.overhang, overhang),
            tell_next,
        }
    }
}
