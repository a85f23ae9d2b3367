//! What the threads of a scan share.

use std::fmt::Display;
use std::path::{Path, PathBuf};
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU64};

use super::buffer::Pool;
use super::diagnostics::Diagnostics;
use super::escape::escape;
use super::margins::Margins;
use super::options::{LineStyle, Options, Report, Style};
use super::word_counts::WordCounts;
use super::words::Labels;
use crate::Snapshot;
use crate::program::input::{Escaped, FileId, means_stdin, report};

pub(crate) struct Scan {
    pub(super) words: Snapshot,
    pub(super) labels: Option<Labels>,
    pub(super) word_counts: Option<WordCounts>,
    pub(super) options: Options,
    pub(super) margins: Margins,
    pub(super) diagnostics: Diagnostics,
    /// Every match can be printed as it stands in the text.
    pub(super) is_verbatim: bool,
    /// The regular file that the output goes to while the texts are read.
    pub(super) output_file: Option<FileId>,
    pub(super) pool: Pool,
    pub(super) matched: AtomicBool,
    pub(super) failed: AtomicBool,
    /// Some file has printed a group of lines, so the next group needs a separator.
    pub(super) has_printed_group: AtomicBool,
    /// For each `--field`, whether some line has it.
    pub(super) seen_fields: Vec<AtomicBool>,
}

impl Scan {
    pub(super) fn fail_to_read(&self, name: &dyn Display, cause: &dyn Display) {
        if !self.options.is_silent_about_files {
            report(format_args!("cannot read {name}: {cause}"));
        }
        self.failed.store(true, Relaxed);
    }

    pub(super) fn fail(&self, message: impl Display) {
        report(message);
        self.failed.store(true, Relaxed);
    }
}

/// What the chunks of one file share.
#[derive(Default)]
pub(crate) struct FileState {
    path: PathBuf,
    /// What each line of output starts with. Where paths are listed, it is the whole line.
    pub(super) prefix: Vec<u8>,
    /// A UTF-8 byte-order mark came before the text.
    pub(super) has_mark: bool,
    /// The matches so far, or the lines that are selected.
    pub(super) matches: AtomicU64,
    /// The lines that are not JSON.
    pub(super) bad_lines: AtomicU64,
    /// The rest of the file cannot change the output.
    pub(super) is_settled: AtomicBool,
    pub(super) failed: AtomicBool,
}

impl FileState {
    pub(super) fn new(options: &Options, path: PathBuf, has_mark: bool) -> Self {
        let prefix = prefix(options, shown(&path).as_os_str().as_encoded_bytes());
        Self { path, prefix, has_mark, ..Self::default() }
    }

    pub(super) fn name(&self) -> Escaped<'_> {
        Escaped::path(shown(&self.path))
    }
}

pub(super) fn shown(path: &Path) -> &Path {
    if means_stdin(path) { Path::new("(standard input)") } else { path }
}

fn prefix(options: &Options, path: &[u8]) -> Vec<u8> {
    let mut prefix = Vec::with_capacity(path.len() + 1);
    let (is_coloured, end) = match options.report {
        Report::Matches(style @ Style::Json(_)) => {
            prefix.extend_from_slice(br#"{"path":""#);
            escape(style, path, &mut prefix);
            prefix.extend_from_slice(br#"","line":"#);
            return prefix;
        }
        Report::Paths(_) => (false, b'\n'),
        _ if !options.shows_paths => return prefix,
        Report::Matches(Style::Coloured) | Report::Lines(LineStyle { is_coloured: true, .. }) => (true, b':'),
        _ => (false, b':'),
    };
    if is_coloured {
        prefix.extend_from_slice(b"\x1b[35m");
    }
    if options.ends_paths_with_nul {
        prefix.extend_from_slice(path);
    } else {
        escape(Style::Plain, path, &mut prefix);
    }
    if is_coloured {
        prefix.extend_from_slice(b"\x1b[0m");
    }
    prefix.push(if options.ends_paths_with_nul { 0 } else { end });
    prefix
}
