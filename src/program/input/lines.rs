//! Cuts input into blocks of whole lines. LF, CRLF and a lone CR all end a line.

use std::io;
use std::ops::Range;

use memchr::{memchr2, memrchr2};

use super::{Buffer, Reader, Source};
use crate::lists::LineNumber;

#[derive(Debug, thiserror::Error)]
pub(crate) enum LineError {
    #[error("{line} is longer than the limit of {limit} bytes")]
    TooLong { line: LineNumber, limit: usize },
    #[error(transparent)]
    Read(#[from] io::Error),
}

/// What one read gave.
pub(crate) enum Step {
    Block(LineBlock),
    /// Part of a line.
    Partial,
    End,
}

/// Whole lines, and how far [`Lines::next_in`] has come in them.
pub(crate) struct LineBlock {
    pub(crate) buffer: Buffer,
    at: usize,
    /// No line ends before this offset, so a long line is not searched twice.
    searched: usize,
}

pub(crate) struct Lines {
    reader: Reader,
    max_line_bytes: usize,
    /// The last line handed out.
    line: LineNumber,
    /// The last block ended with a CR. That line was not held back to see whether an LF follows.
    after_cr: bool,
    /// The bytes of the unfinished line that are no longer held. They count towards its limit.
    taken: usize,
    ended: bool,
}

impl Lines {
    pub(crate) fn new(source: Source, max_line_bytes: usize) -> Self {
        Self {
            reader: Reader::new(source),
            max_line_bytes,
            line: LineNumber(0),
            after_cr: false,
            taken: 0,
            ended: false,
        }
    }

    pub(crate) fn source(&self) -> &Source {
        &self.reader.source
    }

    /// The number of the last line handed out.
    pub(crate) fn line(&self) -> LineNumber {
        self.line
    }

    /// Reads once. Take all the lines of one block before reading the next, or they are not counted.
    pub(crate) fn step(&mut self) -> Result<Step, LineError> {
        if self.ended {
            return Ok(Step::End);
        }
        let searched = self.reader.held().len();
        let limit = self.max_line_bytes - self.taken;
        // One byte more than the limit tells a line that ends there from one that goes on.
        let room = limit.saturating_add(1) - self.unfinished().len();
        self.ended = self.reader.fill(room)? == 0;

        let held = self.reader.held();
        let (at, searched) = (self.pending_lf(), searched.max(self.pending_lf()));
        let len = match memrchr2(b'\n', b'\r', &held[searched..]) {
            Some(last) => searched + last + 1,
            None if held.len() - at > limit => {
                return Err(LineError::TooLong {
                    line: LineNumber(self.line.0 + 1),
                    limit: self.max_line_bytes,
                });
            }
            None if !self.ended => return Ok(Step::Partial),
            None if held.len() == at => return Ok(Step::End),
            None => held.len(),
        };
        (self.after_cr, self.taken) = (held[len - 1] == b'\r', 0);
        Ok(Step::Block(LineBlock { buffer: self.reader.take(len, len), at, searched }))
    }

    /// 1 if the bytes held start with the second half of a CRLF.
    fn pending_lf(&self) -> usize {
        usize::from(self.after_cr && self.reader.held().first() == Some(&b'\n'))
    }

    /// What is held of the line whose end has not come.
    pub(crate) fn unfinished(&self) -> &[u8] {
        &self.reader.held()[self.pending_lf()..]
    }

    /// Takes [`Self::unfinished`], and says where it is in the buffer. The line then goes on as if it
    /// started with its last `kept` bytes.
    pub(crate) fn take_unfinished(&mut self, kept: usize) -> (Buffer, Range<usize>) {
        let line = self.pending_lf()..self.reader.held().len();
        (self.after_cr, self.taken) = (false, self.taken + line.len() - kept);
        (self.reader.take(line.end, line.end - kept), line)
    }

    /// The next block, or `None` at the end of the input.
    pub(crate) fn block(&mut self) -> Result<Option<LineBlock>, LineError> {
        loop {
            match self.step()? {
                Step::Block(block) => return Ok(Some(block)),
                Step::Partial => {}
                Step::End => return Ok(None),
            }
        }
    }

    /// Where the block's next line is, without its line end.
    #[inline(always)]
    pub(crate) fn next_in(&mut self, block: &mut LineBlock) -> Option<Range<usize>> {
        let (bytes, start) = (block.buffer.bytes(), block.at);
        if start >= bytes.len() {
            return None;
        }
        let from = start.max(block.searched);
        let end = memchr2(b'\n', b'\r', &bytes[from..]).map_or(bytes.len(), |offset| from + offset);
        block.at = end + 1 + usize::from(bytes[end..].starts_with(b"\r\n"));
        self.line.0 += 1;
        Some(start..end)
    }

    /// Calls `each` for every remaining line, blank ones too.
    pub(crate) fn for_each<E: From<LineError>>(
        mut self,
        mut each: impl FnMut(LineNumber, &[u8]) -> Result<(), E>,
    ) -> Result<(), E> {
        while let Some(mut block) = self.block()? {
            while let Some(line) = self.next_in(&mut block) {
                each(self.line, &block.buffer.bytes()[line])?;
            }
        }
        Ok(())
    }
}
