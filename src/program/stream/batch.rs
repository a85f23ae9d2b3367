//! Turns a block of commands into tasks: all of its updates first, then its queries, each at its version.

use std::ops::Range;
use std::sync::Arc;

use super::load::read_failure;
use super::split::Splitter;
use super::work::{Asked, Batch, Work};
use super::{Command, Stream};
use crate::Error;
use crate::engine::batches::{Action, Ticket};
use crate::program::input::{LineBlock, Step};
use crate::program::pipeline::{Producer, SMALL_BATCH};

/// With no query to trigger it, the pending buffer is applied at this size, so that it stays bounded.
const PENDING_BYTES: usize = 256 << 10;
/// A query is split into pieces of at least this size while more input keeps the threads busy anyway.
const BULK_PIECE: usize = 1 << 20;
/// More pieces than threads even out their unequal costs.
const PIECES_PER_THREAD: usize = 8;

/// A query whose version is not known until the updates before it are applied.
pub(super) struct Waiting {
    text: Range<usize>,
    ticket: Ticket,
}

impl Producer for Stream {
    type Task = Work;

    fn is_ready(&self) -> bool {
        self.unread.is_some() || self.lines.source().is_ready()
    }

    fn produce(&mut self, tasks: &mut Vec<Work>) -> bool {
        let step = self.unread.take().map_or_else(|| self.lines.step(), |block| Ok(Step::Block(block)));
        let result = match step {
            Ok(Step::Block(block)) => self.take(block, tasks),
            Ok(Step::Partial) => self.take_unfinished(tasks),
            Ok(Step::End) => return false,
            Err(error) => Err(read_failure(error)),
        };
        self.fatal = result.err();
        self.fatal.is_none()
    }
}

impl Stream {
    fn take(&mut self, mut block: LineBlock, tasks: &mut Vec<Work>) -> anyhow::Result<()> {
        let last_part = self.take_last_part(&mut block);
        let parsed = self.parse(&mut block);
        let buffer = Arc::new(block.buffer);
        if let Some((mut splitter, text)) = last_part {
            self.deal_part(&mut splitter, &buffer, text.clone(), text.len(), tasks);
        }
        if self.waiting.is_empty() && self.words.pending_bytes() < PENDING_BYTES {
            return parsed.map_err(|error| self.locate(error));
        }
        let flushed = self.words.flush();
        let mut queries = Vec::with_capacity(self.waiting.len());
        for Waiting { text, ticket } in self.waiting.drain(..) {
            let Some(version) = flushed.version(ticket) else { break };
            queries.push(Asked { text, version });
        }
        let batch = Batch { protocol: self.protocol, buffer, history: flushed.history, queries };
        self.deal(Arc::new(batch), tasks);
        flushed.result.and(parsed).map_err(|error| self.locate(error))
    }

    /// Queues the block's updates and lists its queries, up to an update for which there is no memory.
    fn parse(&mut self, block: &mut LineBlock) -> Result<(), Error> {
        while let Some(range) = self.lines.next_in(block) {
            let line = &block.buffer.bytes()[range.clone()];
            match self.protocol.parse(line) {
                Command::Query(text) => {
                    let margin = self.protocol.margin();
                    let text = range.end - text.len() - margin..range.end + margin;
                    if margin > 0 {
                        // These are the separator after the `Q`, and the line end.
                        block.buffer.blank(text.start..text.start + margin);
                        block.buffer.blank(range.end..text.end);
                    }
                    self.waiting.push(Waiting { text, ticket: self.words.ticket() });
                }
                Command::Add(word) => self.queue(Action::Add, word)?,
                Command::Delete(word) => self.queue(Action::Delete, word)?,
                Command::EndOfBatch | Command::Blank => {}
                Command::Unknown => self.skip(self.protocol.unknown_command(line)),
            }
        }
        Ok(())
    }

    /// Cuts a batch into runs of queries and pieces of large ones.
    fn deal(&self, batch: Arc<Batch>, tasks: &mut Vec<Work>) {
        let share = self.share(batch.buffer.bytes().len());
        let run = |queries, bytes| Work::Queries { batch: Arc::clone(&batch), queries, bytes };
        let (mut first, mut dealt) = (0, 0);
        for (number, Asked { text, version }) in batch.queries.iter().enumerate() {
            let pieces = self.piece_count(text.len(), share, batch.history.longest());
            if pieces > 1 {
                if first < number {
                    tasks.push(run(first..number, text.start - dealt));
                }
                let mut splitter = Splitter::new(self.protocol, batch.history.clone(), *version);
                tasks
                    .extend(splitter.split(&batch.buffer, text.clone(), text.len(), pieces).map(Work::Piece));
            } else if text.end - dealt >= share || number + 1 == batch.queries.len() {
                tasks.push(run(first..number + 1, text.end - dealt));
            } else {
                continue;
            }
            (first, dealt) = (number + 1, text.end);
        }
    }

    /// How many of `bytes` make one task.
    pub(super) fn share(&self, bytes: usize) -> usize {
        if self.threads.get() == 1 || bytes < 2 * SMALL_BATCH {
            usize::MAX
        } else if self.is_ready() {
            BULK_PIECE
        } else {
            // The other side is waiting for these answers, and the other threads have nothing to do.
            (bytes / (2 * self.threads.get())).clamp(SMALL_BATCH, BULK_PIECE)
        }
    }

    /// A piece is read up to a word's length beyond its end, so it is at least that long.
    #[inline]
    pub(super) fn piece_count(&self, starts: usize, share: usize, longest: usize) -> usize {
        (starts / share.max(longest)).clamp(1, PIECES_PER_THREAD * self.threads.get())
    }

    pub(super) fn locate(&self, error: Error) -> anyhow::Error {
        anyhow::Error::from(error).context(format!("at or before {}", self.lines.line()))
    }
}
