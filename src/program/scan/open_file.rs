//! Makes a task of each chunk of one file.

use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

use crossbeam_channel::{Receiver, Sender, bounded};

use super::cutter::{Cutter, Step};
use super::handoff::Handoff;
use super::options::Report;
use super::pipe_rewriter::PipeRewriter;
use super::position::Extent;
use super::report::{Progress, Reporter};
use super::shared::{FileState, Scan, shown};
use super::slices::Slice;
use super::task::{ChunkTask, Input};
use crate::program::input::{Escaped, Text, Unread};

pub(super) struct OpenFile {
    reading: Reading,
    pub(super) state: Arc<FileState>,
    /// Compressed data and JSON Lines are read even when the answer is known, so that any fault shows.
    reads_to_end: bool,
    has_started: bool,
    has_ended: bool,
    /// For a pipe whose rest may not be needed: each task under way holds a sender.
    running: Option<(Sender<()>, Receiver<()>)>,
    position: Handoff<Extent>,
    overhang: Handoff<usize>,
    progress: Handoff<Progress>,
}

enum Reading {
    InOrder(Box<Cutter>),
    RewritingPipe(Box<PipeRewriter>),
    /// The next slice.
    ByWorkers(Slice),
}

/// Who reads a file.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Access {
    /// It is regular, and is read in order.
    OneWorker,
    AllWorkers,
}

fn open_text(scan: &Scan, path: &Path, access: Access) -> io::Result<Text> {
    let needs_metadata = access == Access::AllWorkers || scan.output_file.is_some();
    let unread = if needs_metadata { Unread::open(path)? } else { Unread::open_regular(path)? };
    if scan.output_file.is_some() && scan.output_file == unread.id() {
        return Err(io::Error::other("it is also the output, so the scan would never end"));
    }
    unread.start(scan.options.decoding)
}

impl OpenFile {
    /// Reports a failure, after a call of `before_failure`.
    pub(super) fn open(
        scan: &Arc<Scan>,
        path: PathBuf,
        access: Access,
        before_failure: impl FnOnce(),
    ) -> Option<Self> {
        let error = match open_text(scan, &path, access) {
            Ok(text) => return Some(Self::new(scan, path, access, text)),
            Err(error) => error,
        };
        before_failure();
        let advice = if error.kind() == io::ErrorKind::IsADirectory { "; -r searches folders" } else { "" };
        scan.fail_to_read(&Escaped::path(shown(&path)), &format_args!("{error}{advice}"));
        None
    }

    fn new(scan: &Arc<Scan>, path: PathBuf, access: Access, text: Text) -> Self {
        let options = &scan.options;
        let form = text.form();
        let has_mark = form.encoding.is_none() && form.mark_len > 0;
        let running = (options.may_stop_early() && !text.is_regular_file()).then(|| bounded(0));
        let reads_to_end = (form.compression.is_some() && matches!(options.report, Report::Paths(_)))
            || (options.json.is_some() && text.is_regular_file());
        let first_slice = if access == Access::AllWorkers { Slice::first(scan, &text) } else { None };
        let reading = match (first_slice, &options.report) {
            (Some(slice), _) => Reading::ByWorkers(slice),
            // A line of JSON is not known to be valid before its end.
            (_, Report::Rewritten(how)) if !text.is_regular_file() && options.json.is_none() => {
                Reading::RewritingPipe(Box::new(PipeRewriter::new(scan, how, text, has_mark)))
            }
            _ => Reading::InOrder(Box::new(Cutter::new(text))),
        };
        Self {
            reading,
            state: Arc::new(FileState::new(options, path, has_mark)),
            reads_to_end,
            has_started: false,
            has_ended: false,
            running,
            position: Handoff::default(),
            overhang: Handoff::default(),
            progress: Handoff::default(),
        }
    }

    /// `None` if the workers read the file for themselves.
    pub(super) fn text(&self) -> Option<&Text> {
        match &self.reading {
            Reading::InOrder(cutter) => Some(cutter.text()),
            Reading::RewritingPipe(rewriter) => Some(&rewriter.text),
            Reading::ByWorkers(_) => None,
        }
    }

    /// Whether [`Self::next_task`] is sure not to wait for input.
    pub(super) fn is_ready(&self) -> bool {
        self.text().is_none_or(Text::is_ready)
    }

    pub(super) fn has_ended(&self) -> bool {
        self.has_ended
    }

    /// Reads at most once. Unless the file is ready, its earlier tasks must have started.
    pub(super) fn next_task(&mut self, scan: &Arc<Scan>) -> Option<ChunkTask> {
        // A read could wait for ever, so the tasks under way first get to say that it is not needed.
        if self.running.is_some()
            && !self.is_ready()
            && let Some((sender, all_dropped)) = self.running.replace(bounded(0))
        {
            drop(sender);
            let _ = all_dropped.recv();
        }
        let is_settled = self.state.is_settled.load(Relaxed) && !self.reads_to_end;
        let (input, may_overhang, outcome) = match &mut self.reading {
            _ if is_settled || self.state.failed.load(Relaxed) => (Input::Nothing, false, Some(Ok(()))),
            Reading::InOrder(cutter) => match cutter.step(scan) {
                Step::Nothing => return None,
                Step::Chunk { chunk, may_overhang } => (Input::Read(chunk), may_overhang, None),
                Step::Last { chunk, outcome } => (Input::Read(chunk), false, Some(outcome)),
            },
            Reading::RewritingPipe(rewriter) => {
                let (rewritten, outcome) = rewriter.step(scan);
                (Input::Rewritten(rewritten), false, outcome)
            }
            Reading::ByWorkers(slice) => {
                let may_overhang = slice.may_overhang();
                match slice.next() {
                    Some(next) => (Input::Unread(std::mem::replace(slice, next)), may_overhang, None),
                    None => (Input::Unread(slice.clone()), false, Some(Ok(()))),
                }
            }
        };
        self.has_ended = outcome.is_some();
        let (options, goes_on) = (&scan.options, !self.has_ended);
        let reporter = Reporter {
            scan: Arc::clone(scan),
            file: Arc::clone(&self.state),
            position: self.position.split_off(goes_on && options.needs_places()),
            overhang: self.overhang.split_off(may_overhang && options.needs_overhang()),
            progress: self.progress.split_off(goes_on && options.needs_progress()),
        };
        let is_first = !std::mem::replace(&mut self.has_started, true);
        let _running = self.running.as_ref().map(|(sender, _)| sender.clone());
        Some(ChunkTask { input, reporter, is_first, outcome, _running })
    }
}
