//! The initial words.

use anyhow::{anyhow, bail};

use super::protocol::parse_count;
use super::{Protocol, Stream};
use crate::engine::batches::Action;
use crate::program::input::{Excerpt, LineError, report, trim};

/// The words are indexed in one go, so that the table is planned for all of them, unless they pass this.
const BATCH_BYTES: usize = 256 << 20;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Expected {
    Count,
    Words { count: u64, left: u64 },
    WordsUntilS,
}

impl Stream {
    /// Reads and indexes the initial words, and reads no further than it must.
    pub(super) fn load(&mut self) -> anyhow::Result<()> {
        let mut expected =
            if self.protocol == Protocol::Signal { Expected::Count } else { Expected::WordsUntilS };
        let mut warned = false;
        while let Some(mut block) = self.lines.block().map_err(read_failure)? {
            while let Some(range) = self.lines.next_in(&mut block) {
                let line = &block.buffer.bytes()[range];
                let word = trim(line);
                let is_last = match &mut expected {
                    _ if word.is_empty() => false,
                    Expected::Count => {
                        let count = self.count(word)?;
                        expected = Expected::Words { count, left: count };
                        count == 0
                    }
                    Expected::Words { left, .. } => {
                        if word.starts_with(b"Q ") && !std::mem::replace(&mut warned, true) {
                            let line = self.lines.line();
                            report(format_args!(
                                "warning: {line}: an initial word starts with \"Q \"; the count is probably too large"
                            ));
                        }
                        self.queue(Action::Add, word).map_err(|error| self.locate(error))?;
                        *left -= 1;
                        *left == 0
                    }
                    Expected::WordsUntilS if line == b"S" => true,
                    Expected::WordsUntilS => {
                        self.queue(Action::Add, word).map_err(|error| self.locate(error))?;
                        false
                    }
                };
                if is_last || self.words.pending_bytes() >= BATCH_BYTES {
                    self.words.catch_up().map_err(|error| self.locate(error))?;
                }
                if is_last {
                    self.unread = Some(block);
                    return Ok(());
                }
            }
        }
        let line = self.lines.line().0.max(1);
        match expected {
            Expected::Count => bail!("line {line}: the input is empty; expected the count of initial words"),
            Expected::Words { count, left } => {
                bail!("line {line}: the input ends after {} of {count} initial words", count - left)
            }
            Expected::WordsUntilS => {
                bail!("line {line}: the input ends before the line \"S\" that closes the initial n-grams")
            }
        }
    }

    fn count(&self, line: &[u8]) -> anyhow::Result<u64> {
        parse_count(line).ok_or_else(|| {
            let hint = if line.contains(&0) { "; UTF-16 needs a byte-order mark" } else { "" };
            anyhow!(
                "{}: expected the count of initial words, found {}{hint}",
                self.lines.line(),
                Excerpt(line)
            )
        })
    }
}

pub(super) fn read_failure(error: LineError) -> anyhow::Error {
    match error {
        LineError::TooLong { .. } => anyhow!("{error} (--max-line-bytes)"),
        LineError::Read(error) => anyhow::Error::from(error).context("cannot read the input"),
    }
}
