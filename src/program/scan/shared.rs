//! What the threads of a scan share.

use std::fmt::Display;
use std::path::Path;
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
use crate::program::input::{Escaped, FileId, report};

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
    /// Safe to print.
    pub(super) name: String,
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
    pub(super) fn new(options: &Options, path: &Path) -> Self {
        let path = if path == Path::new("-") { Path::new("(standard input)") } else { path };
        let name = Escaped::path(path).to_string();
        let own_bytes = path.as_os_str().as_encoded_bytes();
        let ended_with = |end: &[u8], is_coloured: bool| {
            let (shown, end) =
                if options.ends_paths_with_nul { (own_bytes, &b"\0"[..]) } else { (name.as_bytes(), end) };
            if is_coloured { [b"\x1b[35m", shown, b"\x1b[0m", end].concat() } else { [shown, end].concat() }
        };
        let prefix = match options.report {
            Report::Matches(style @ Style::Json(_)) => {
                let mut prefix = br#"{"path":""#.to_vec();
                escape(style, own_bytes, &mut prefix);
                prefix.extend_from_slice(br#"","line":"#);
                prefix
            }
            Report::Paths(_) => ended_with(b"\n", false),
            _ if !options.shows_paths => Vec::new(),
            Report::Matches(Style::Coloured) | Report::Lines(LineStyle { is_coloured: true, .. }) => {
                ended_with(b":", true)
            }
            _ => ended_with(b":", false),
        };
        Self { name, prefix, ..Self::default() }
    }
}
