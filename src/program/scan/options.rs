//! What a scan is asked to do.

use std::num::NonZeroUsize;

use crate::Unit;
use crate::program::input::Decoding;

pub(crate) struct Options {
    pub(crate) report: Report,
    /// Leftmost-longest matches in place of all.
    pub(crate) longest: bool,
    /// Set if lines are counted and reported in place of matches.
    pub(crate) lines: Option<Selection>,
    /// Whether counts and lines have their file's path before them.
    pub(crate) shows_paths: bool,
    pub(crate) decoding: Decoding,
    pub(crate) threads: NonZeroUsize,
}

/// What is printed.
pub(crate) enum Report {
    Matches(Style),
    Lines(LineStyle),
    Counts,
    Paths,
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
    pub(crate) is_coloured: bool,
    /// A terminal gets control characters as escapes, and anything else gets the bytes of the line.
    pub(crate) is_escaped: bool,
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

impl Options {
    /// Whether the text itself is printed, or counted in lines.
    pub(super) fn needs_whole_text(&self) -> bool {
        self.lines.is_some() || matches!(self.report, Report::Rewritten(_))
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
        matches!(self.report, Report::Matches(_) | Report::Lines(LineStyle { is_numbered: true, .. }))
    }

    /// Whether a chunk must know how far the matches before it reach.
    pub(super) fn needs_overhang(&self) -> bool {
        self.needs_whole_text()
            || (self.longest && matches!(self.report, Report::Matches(_) | Report::Counts))
    }
}
