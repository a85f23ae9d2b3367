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
use super::words::Labels;
use crate::Snapshot;
use crate::program::input::{Escaped, report};

pub(super) struct Scan {
    pub(super) words: Snapshot,
    pub(super) labels: Option<Labels>,
    pub(super) options: Options,
    pub(super) margins: Margins,
    pub(super) diagnostics: Diagnostics,
    /// Every match can be printed as it stands in the text.
    pub(super) is_verbatim: bool,
    pub(super) pool: Pool,
    pub(super) matched: AtomicBool,
    pub(super) failed: AtomicBool,
}

impl Scan {
    pub(super) fn fail(&self, name: &dyn Display, cause: &dyn Display) {
        report(format_args!("cannot read {name}: {cause}"));
        self.failed.store(true, Relaxed);
    }
}

/// What the chunks of one file share.
pub(super) struct FileState {
    /// Safe to print.
    pub(super) name: String,
    /// What each line of output starts with.
    pub(super) prefix: Vec<u8>,
    /// A UTF-8 byte-order mark came before the text.
    pub(super) has_mark: bool,
    pub(super) matches: AtomicU64,
    pub(super) failed: AtomicBool,
}

impl FileState {
    pub(super) fn new(options: &Options, path: &Path) -> Self {
        let path = if path == Path::new("-") { Path::new("(standard input)") } else { path };
        let name = Escaped::path(path).to_string();
        let prefix = match options.report {
            Report::Matches(style @ Style::Json(_)) => {
                let mut prefix = br#"{"path":""#.to_vec();
                escape(style, path.as_os_str().as_encoded_bytes(), &mut prefix);
                prefix.extend_from_slice(br#"","line":"#);
                prefix
            }
            Report::Matches(Style::Coloured) => format!("\x1b[35m{name}\x1b[0m:\x1b[32m").into(),
            _ if !options.shows_paths => Vec::new(),
            Report::Lines(LineStyle { is_coloured: true, .. }) => format!("\x1b[35m{name}\x1b[0m:").into(),
            _ => format!("{name}:").into(),
        };
        Self { name, prefix, has_mark: false, matches: AtomicU64::new(0), failed: AtomicBool::new(false) }
    }
}
