//! A list's text as lines.

use std::fmt;
use std::io::Read;

use bstr::ByteSlice;
use memchr::{memchr2, memrchr2};

use super::error::Error;
use super::quoting::Excerpt;
use super::remedy::Message;
use super::text::UTF_8_MARK;
use crate::dictionary::MAX_WORD_BYTES;

/// Room for the longest word, written all in escapes.
const MAX_LINE_BYTES: usize = 5 * MAX_WORD_BYTES;

/// Counts from 1.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct LineNumber(pub(crate) u64);

impl fmt::Display for LineNumber {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "line {}", self.0)
    }
}

/// A line that is not blank, without the white space around it.
#[derive(Clone, Copy)]
pub(super) struct Line<'a> {
    pub(super) number: LineNumber,
    pub(super) text: &'a [u8],
}

impl Line<'_> {
    /// Names and quotes the line, and then says `what` of it.
    pub(super) fn message(self, what: impl fmt::Display) -> Message {
        Message::new(format_args!("{}: {} {what}", self.number, Excerpt(self.text)))
    }
}

/// Counts the lines that have something in common, and keeps the first for a message.
#[derive(Default)]
pub(super) struct LineCount {
    pub(super) count: usize,
    first: String,
}

impl LineCount {
    pub(super) fn add(&mut self, line: Line<'_>) {
        if self.count == 0 {
            self.first = format!("{}: {}", line.number, Excerpt(line.text));
        }
        self.count += 1;
    }

    /// Says `what` of the first line, if there is one.
    pub(super) fn message(&self, what: &str) -> Option<Message> {
        match self.count {
            0 => None,
            1 => Some(Message::new(format_args!("{} {what}", self.first))),
            count => Some(Message::new(format_args!("{} {what} ({count} such rows)", self.first))),
        }
    }
}

pub(super) fn numbered_lines(text: &[u8]) -> impl Iterator<Item = (LineNumber, &[u8])> + Clone {
    (1..).map(LineNumber).zip(text.lines())
}

pub(super) fn filled_lines(text: &[u8]) -> impl Iterator<Item = Line<'_>> + Clone {
    numbered_lines(text)
        .map(|(number, written)| Line { number, text: trim_white_space(written) })
        .filter(|line| !line.text.is_empty())
}

/// Drops all Unicode white space around a word, which need not be UTF-8.
pub(super) fn trim_white_space(word: &[u8]) -> &[u8] {
    match word {
        [first, .., last] if first.is_ascii_graphic() && last.is_ascii_graphic() => word,
        _ => word.trim_with(char::is_whitespace),
    }
}

/// The list's text with an LF after each line. Comments are left as blank lines, so the numbers hold.
pub(super) fn read_lines(mut source: impl Read, skips_comments: bool) -> Result<Vec<u8>, Error> {
    const READ_BYTES: u64 = 1 << 20;
    let (mut text, mut line_start) = (Vec::new(), 0);
    loop {
        let searched = text.len();
        let read = source.by_ref().take(READ_BYTES).read_to_end(&mut text).map_err(Error::reading)?;
        if let Some(last) = memrchr2(b'\n', b'\r', &text[searched..]) {
            line_start = searched + last + 1;
        }
        if text.len() - line_start > MAX_LINE_BYTES {
            let whole_lines = tidy_lines(&text[..line_start], skips_comments).lines().count();
            let line = LineNumber(whole_lines as u64 + 1);
            let cause = format!("{line} is longer than the limit of {MAX_LINE_BYTES} bytes");
            return Err(Error::malformed(Message::new(cause)));
        }
        if (read as u64) < READ_BYTES {
            return Ok(tidy_lines(&text, skips_comments));
        }
    }
}

fn tidy_lines(mut text: &[u8], skips_comments: bool) -> Vec<u8> {
    let mut tidy = Vec::with_capacity(text.len() + 1);
    while !text.is_empty() {
        let end = memchr2(b'\n', b'\r', text).unwrap_or(text.len());
        // Lists that were joined with `cat` have marks in the middle.
        let line = text[..end].strip_prefix(UTF_8_MARK).unwrap_or(&text[..end]);
        if !(skips_comments && trim_white_space(line).starts_with(b"#")) {
            tidy.extend_from_slice(line);
        }
        tidy.push(b'\n');
        text = match &text[end..] {
            [b'\r', b'\n', rest @ ..] | [_, rest @ ..] | rest => rest,
        };
    }
    tidy
}
