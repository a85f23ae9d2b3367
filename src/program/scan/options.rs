//! What a scan is asked to do.

use std::num::NonZeroUsize;
use std::path::PathBuf;

use crate::Unit;
use crate::program::input::Decoding;

pub(crate) struct Options {
    pub(crate) report: Report,
    /// Leftmost-longest matches in place of all.
    pub(crate) longest: bool,
    /// Set if lines are counted and reported in place of matches.
    pub(crate) lines: Option<Selection>,
    /// Only a match that is a whole line counts.
    pub(crate) whole_lines: bool,
    /// The most matches, or lines, that are taken from one file.
    pub(crate) max_count: Option<u64>,
    /// Set if the texts are JSON Lines.
    pub(crate) json: Option<Fields>,
    /// Whether matches, counts and lines have their file's path before them.
    pub(crate) shows_paths: bool,
    /// A path is printed as its own bytes and a NUL.
    pub(crate) ends_paths_with_nul: bool,
    /// Says nothing of files that cannot be read or are passed over.
    pub(crate) is_silent_about_files: bool,
    /// Set if rewritten texts go to files.
    pub(crate) saving: Option<Saving>,
    pub(crate) decoding: Decoding,
    pub(crate) threads: NonZeroUsize,
}

/// What is printed.
pub(crate) enum Report {
    Matches(Style),
    Lines(LineStyle),
    Counts,
    /// Each word's total over all files.
    WordCounts(Style),
    /// The files with a match, or the others.
    Paths(Selection),
    Nothing,
    /// The text, with something else in place of the matches.
    Rewritten(Rewrite),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Style {
    Plain,
    Coloured,
    Json(Unit),
}

#[derive(Clone, Copy)]
pub(crate) struct LineStyle {
    pub(crate) is_numbered: bool,
    pub(crate) shows_offsets: bool,
    /// Each match is printed in place of its line.
    pub(crate) only_matches: bool,
    pub(crate) context: Option<ContextLines>,
    pub(crate) is_coloured: bool,
    /// A terminal gets control characters as escapes, and anything else gets the bytes of the line.
    pub(crate) is_escaped: bool,
}

/// How many lines are printed around each one that is selected.
#[derive(Clone, Copy, Default)]
pub(crate) struct ContextLines {
    pub(crate) before: usize,
    pub(crate) after: usize,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Selection {
    Matching,
    Others,
}

pub(crate) enum Rewrite {
    /// These bytes for each leftmost-longest match.
    Replace(Vec<u8>),
    /// Its label for each leftmost-longest match.
    Labels,
    /// These bytes for each chain of overlapping matches.
    Redact(Vec<u8>),
    /// This for each character that a match covers.
    Mask(char),
}

/// The names of the JSON fields that are searched. With none, all are.
pub(crate) struct Fields(pub(crate) Vec<String>);

pub(crate) struct Saving {
    /// `None` replaces each file.
    pub(crate) folder: Option<PathBuf>,
    pub(crate) takes_binary_files: bool,
    /// The files that the words came from, which a rewrite would destroy.
    pub(crate) lists: Vec<PathBuf>,
}

impl Options {
    /// Whether each chunk must be whole lines, however long they are.
    pub(super) fn holds_lines(&self) -> bool {
        self.json.is_some() || matches!(self.report, Report::Lines(_))
    }

    /// Whether the text itself is printed, or counted in lines.
    pub(super) fn needs_whole_text(&self) -> bool {
        self.lines.is_some() || self.json.is_some() || matches!(self.report, Report::Rewritten(_))
    }

    /// The unit of the offsets that are printed.
    pub(super) fn unit(&self) -> Unit {
        match self.report {
            Report::Matches(Style::Json(unit)) => unit,
            _ => Unit::Bytes,
        }
    }

    /// Whether a chunk must know how much text came before it.
    pub(super) fn needs_places(&self) -> bool {
        match self.report {
            // A bad line is named by its number.
            _ if self.json.is_some() => true,
            Report::Matches(_) => true,
            Report::Lines(style) => style.is_numbered || style.shows_offsets || style.context.is_some(),
            _ => false,
        }
    }

    /// Whether a chunk must know how far the matches before it reach.
    pub(super) fn needs_overhang(&self) -> bool {
        let counts_matches =
            matches!(self.report, Report::Matches(_) | Report::Counts | Report::WordCounts(_));
        self.needs_whole_text() || (self.longest && counts_matches)
    }

    /// Whether a chunk must know what the chunks before it have selected.
    pub(super) fn needs_progress(&self) -> bool {
        match self.report {
            Report::Matches(_) => self.max_count.is_some(),
            Report::Lines(style) => self.max_count.is_some() || style.context.is_some(),
            _ => self.lines.is_some() && !self.holds_lines(),
        }
    }

    /// Whether the answer for a file can be known before its end.
    pub(super) fn may_stop_early(&self) -> bool {
        self.max_count.is_some() || matches!(self.report, Report::Paths(_))
    }
}
