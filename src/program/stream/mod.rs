//! The command stream: initial words, then `Q`, `A` and `D` lines.

mod answer;
mod arriving;
mod batch;
mod load;
mod protocol;
mod split;
mod work;

use std::io::Write;
use std::num::NonZeroUsize;

pub(crate) use protocol::{Command, Protocol, parse_count};

use crate::engine::batches::{Action, LazyWords, Supported};
use crate::program::input::{LineBlock, Lines, Source, report};
use crate::program::pipeline::{self, Failure};
use crate::{Engine, Error};

pub(crate) struct Options {
    pub(crate) protocol: Protocol,
    pub(crate) cpu: Supported,
    pub(crate) engine: Engine,
    pub(crate) threads: NonZeroUsize,
    pub(crate) max_line_bytes: usize,
}

/// The serial side of a stream: it reads commands and keeps the dictionary.
struct Stream {
    protocol: Protocol,
    threads: NonZeroUsize,
    lines: Lines,
    /// The commands that were read along with the last initial word.
    unread: Option<LineBlock>,
    /// The query whose line has not ended. If the input fails there, it stays here and so gets no answer.
    arriving: Option<split::Splitter>,
    words: LazyWords,
    /// The queries of the block in hand. It is kept, since the system takes so large a list back when freed.
    waiting: Vec<batch::Waiting>,
    skipped_lines: u64,
    /// What ended the input early. It is reported after the answers that are owed.
    fatal: Option<anyhow::Error>,
}

/// Answers the commands of `source` on `sink`. Returns how many lines were skipped as bad.
pub(crate) fn run(
    options: &Options,
    source: Source,
    mut sink: impl Write + Send + 'static,
) -> anyhow::Result<u64> {
    let mut stream = Stream {
        protocol: options.protocol,
        threads: options.threads,
        lines: Lines::new(source, options.max_line_bytes),
        unread: None,
        arriving: None,
        words: LazyWords::new(options.cpu, options.engine),
        waiting: Vec::new(),
        skipped_lines: 0,
        fatal: None,
    };
    stream.load()?;
    sink.write_all(b"R\n").map_err(Failure::Write)?;
    let stream = pipeline::run(stream, options.threads, sink)?;
    stream.fatal.map_or(Ok(stream.skipped_lines), Err)
}

impl Stream {
    /// Puts an update in the pending buffer, or skips its line.
    #[inline(always)]
    fn queue(&mut self, action: Action, word: &[u8]) -> Result<(), Error> {
        if let Err(fault) = protocol::check_word(word) {
            self.skip(fault);
            return Ok(());
        }
        let key_len = word.len() + 2 * self.protocol.margin();
        self.words.queue(action, key_len, |key| self.protocol.write_key(word, key))
    }

    #[cold]
    fn skip(&mut self, fault: impl std::fmt::Display) {
        self.skipped_lines += 1;
        report(format_args!("{} skipped: {fault}", self.lines.line()));
    }
}
