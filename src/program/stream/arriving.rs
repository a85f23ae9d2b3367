//! Searches a long query while it arrives, so that reading overlaps with searching and it is not held whole.

use std::ops::Range;
use std::sync::Arc;

use super::split::Splitter;
use super::work::Work;
use super::{Command, Stream};
use crate::program::input::{Buffer, LineBlock};

/// A shorter line is read whole: smaller parts cost more hand-overs between threads than they save.
const LEAST_PART: usize = 1 << 20;
/// The `Q` is looked for in this many bytes. After more blanks than that, the line is read whole.
const HEAD: usize = 64;

impl Stream {
    /// Hands out what has come of an unfinished line, if that is a query and there is enough of it.
    pub(super) fn take_unfinished(&mut self, tasks: &mut Vec<Work>) -> anyhow::Result<()> {
        let (line, margin) = (self.lines.unfinished(), self.protocol.margin());
        let len = line.len();
        if len < LEAST_PART {
            return Ok(());
        }
        // The last bytes come again with the next part, since a word that starts there may not be whole.
        let overlap = |splitter: &Splitter| splitter.longest().max(1);
        let (mut splitter, verb_len) = match self.arriving.take() {
            Some(splitter) => (splitter, None),
            None => {
                let Command::Query(text @ [_, ..]) = self.protocol.parse(&line[..HEAD]) else {
                    return Ok(());
                };
                let verb_len = HEAD - text.len();
                let history = self.words.catch_up().map_err(|error| self.locate(error))?;
                let version = history.newest();
                (Splitter::new(self.protocol, history, version), Some(verb_len))
            }
        };
        // With fewer new bytes than repeated ones, the time would not be linear.
        if len < HEAD + 2 * overlap(&splitter) {
            self.arriving = verb_len.is_none().then_some(splitter);
            return Ok(());
        }
        let (mut buffer, mut text) = self.lines.take_unfinished(overlap(&splitter));
        if let Some(verb_len) = verb_len {
            text.start += verb_len - margin;
            buffer.blank(text.start..text.start + margin);
        }
        let starts = text.len() - overlap(&splitter);
        self.deal_part(&mut splitter, &Arc::new(buffer), text, starts, tasks);
        self.arriving = Some(splitter);
        Ok(())
    }

    /// The rest of the query that was arriving, which is the block's first line.
    pub(super) fn take_last_part(&mut self, block: &mut LineBlock) -> Option<(Splitter, Range<usize>)> {
        let splitter = self.arriving.take()?;
        let line = self.lines.next_in(block).expect("the overlap starts the block");
        let end = line.end + self.protocol.margin();
        block.buffer.blank(line.end..end);
        Some((splitter, line.start..end))
    }

    pub(super) fn deal_part(
        &self,
        splitter: &mut Splitter,
        buffer: &Arc<Buffer>,
        text: Range<usize>,
        starts: usize,
        tasks: &mut Vec<Work>,
    ) {
        let count = self.piece_count(starts, self.share(starts), splitter.longest());
        tasks.extend(splitter.split(buffer, text, starts, count).map(Work::Piece));
    }
}
