//! The syntax of the two line protocols.

use crate::Error;
use crate::engine::batches::check_length;
use crate::program::input::{Excerpt, UTF_8_MARK, trim};

/// Joins the words of an answer.
pub(super) const SEPARATOR: u8 = b'|';

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
pub(crate) enum Protocol {
    /// A count and that many words; a word matches anywhere
    #[default]
    Signal,
    /// N-grams up to a line `S`; an n-gram matches between spaces
    Ngram,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Command<'a> {
    /// The text: all that follows the one space or tab after the `Q`.
    Query(&'a [u8]),
    Add(&'a [u8]),
    Delete(&'a [u8]),
    /// The n-gram protocol's `F`.
    EndOfBatch,
    Blank,
    Unknown,
}

impl Protocol {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Signal => "signal",
            Self::Ngram => "ngram",
        }
    }

    #[inline]
    pub(crate) fn parse(self, line: &[u8]) -> Command<'_> {
        let mut line = line;
        loop {
            let (verb, argument) = match line {
                [] => return Command::Blank,
                [b' ' | b'\t', rest @ ..] => {
                    line = rest;
                    continue;
                }
                [verb] => (verb, &line[1..]),
                [verb, b' ' | b'\t', argument @ ..] => (verb, argument),
                // Files that were joined with `cat` have a mark in the middle.
                _ if line.starts_with(UTF_8_MARK) => {
                    line = &line[UTF_8_MARK.len()..];
                    continue;
                }
                _ => return Command::Unknown,
            };
            return match verb.to_ascii_uppercase() {
                b'Q' => Command::Query(argument),
                b'A' => Command::Add(trim(argument)),
                b'D' => Command::Delete(trim(argument)),
                b'F' if self == Self::Ngram && trim(argument).is_empty() => Command::EndOfBatch,
                _ => Command::Unknown,
            };
        }
    }

    /// The spaces that stand on each side of every word and text. With them, an n-gram between spaces or
    /// ends is a plain substring, and the engine needs no rule for it.
    #[inline]
    pub(super) fn margin(self) -> usize {
        usize::from(self == Self::Ngram)
    }

    #[inline]
    pub(super) fn write_key(self, word: &[u8], key: &mut Vec<u8>) {
        match self {
            Self::Signal => key.extend_from_slice(word),
            Self::Ngram => {
                key.push(b' ');
                key.extend_from_slice(word);
                key.push(b' ');
            }
        }
    }

    #[cold]
    pub(super) fn unknown_command(self, line: &[u8]) -> String {
        let hint = match self {
            Self::Signal => "expected Q, A or D; if it is an initial word, the count is too small",
            Self::Ngram => "expected Q, A, D or F",
        };
        format!("unknown command {} ({hint})", Excerpt(line))
    }
}

#[derive(Debug, thiserror::Error)]
pub(super) enum WordFault {
    #[error(transparent)]
    Length(#[from] Error),
    #[error("the word holds \"|\", which separates the words of an answer")]
    Separator,
}

#[inline]
pub(super) fn check_word(word: &[u8]) -> Result<(), WordFault> {
    check_length(word)?;
    if memchr::memchr(SEPARATOR, word).is_some() { Err(WordFault::Separator) } else { Ok(()) }
}

/// The number at the start of the first line. A comment may follow it.
pub(crate) fn parse_count(line: &[u8]) -> Option<u64> {
    let (digits, rest) = line.split_at(line.iter().take_while(|byte| byte.is_ascii_digit()).count());
    let comment = trim(rest);
    // `1 000` and `3 cats` are not counts with a comment.
    let is_comment = comment.is_empty()
        || [&b"//"[..], b"#", b";", b"/*", b"--"].iter().any(|start| comment.starts_with(start));
    str::from_utf8(digits).ok()?.parse().ok().filter(|_| is_comment)
}
