//! The parallel side of a stream: searching queries and writing their answers.

use std::ops::{ControlFlow, Range};
use std::sync::Arc;

use super::Protocol;
use super::protocol::SEPARATOR;
use super::split::{Piece, Resumed};
use crate::engine::index::Snapshot;
use crate::engine::search::{Found, Pack, Query, Searcher, Want};
use crate::engine::text::Padded;
use crate::engine::words::{Records, Version, WordId};
use crate::program::input::Buffer;
use crate::program::pipeline::{Output, Task};

/// One query of a batch.
pub(super) struct Asked {
    /// In the batch's buffer, with the protocol's margins.
    pub(super) text: Range<usize>,
    pub(super) version: Version,
}

pub(super) struct Batch {
    pub(super) protocol: Protocol,
    pub(super) buffer: Arc<Buffer>,
    /// Holds every word of every query's version.
    pub(super) snapshot: Snapshot,
    pub(super) queries: Vec<Asked>,
}

pub(super) enum Work {
    Queries { batch: Arc<Batch>, queries: Range<usize>, bytes: usize },
    Piece(Piece),
}

impl Task for Work {
    type Scratch = (Searcher, Pack, Resumed);

    fn bytes(&self) -> usize {
        match self {
            Self::Queries { bytes, .. } => *bytes,
            Self::Piece(piece) => piece.bytes(),
        }
    }

    fn run(self, (searcher, pack, resumed): &mut Self::Scratch, output: &mut Output<'_>) {
        match self {
            Self::Queries { batch, queries, .. } => {
                *resumed = Resumed::default();
                batch.answer_all(&batch.queries[queries], searcher, pack, output);
            }
            Self::Piece(piece) => piece.run(searcher, resumed, output),
        }
    }
}

impl Batch {
    fn answer_all(
        &self,
        mut queries: &[Asked],
        searcher: &mut Searcher,
        pack: &mut Pack,
        output: &mut Output<'_>,
    ) {
        while !queries.is_empty() {
            pack.clear();
            let fitting = queries
                .iter()
                .take_while(|asked| pack.push(self.buffer.padded(asked.text.clone()), asked.version));
            let (group, rest) = queries.split_at(fitting.count().max(1));
            let answered = group.len() > 1
                && searcher.search_pack(&self.snapshot.index, pack, |text, found| {
                    let mut answer = Answer::new(self.protocol, output);
                    answer.add(text, found);
                    answer.end();
                });
            if !answered {
                group.iter().for_each(|asked| self.answer(asked, searcher, output));
            }
            queries = rest;
        }
    }

    fn answer(&self, asked: &Asked, searcher: &mut Searcher, output: &mut Output<'_>) {
        let text = self.buffer.padded(asked.text.clone());
        let query = Query { version: asked.version, ..Query::new(&self.snapshot, text, Want::FirstOfEach) };
        let mut answer = Answer::new(self.protocol, output);
        searcher.begin(query.index);
        let _ = searcher.search(query, 0..query.text.len(), |found| {
            answer.add(query.text, found);
            ControlFlow::Continue(())
        });
        answer.end();
    }
}

/// One line of output.
pub(super) struct Answer<'a, 'o> {
    margin: usize,
    output: &'a mut Output<'o>,
    is_empty: bool,
}

impl<'a, 'o> Answer<'a, 'o> {
    pub(super) fn new(protocol: Protocol, output: &'a mut Output<'o>) -> Self {
        Self { margin: protocol.margin(), output, is_empty: true }
    }

    /// Copies the words from the query's text, which is in the cache.
    #[inline]
    fn add(&mut self, text: Padded<'_>, found: &[Found]) {
        /// A copy of a fixed size needs no call and no branch.
        const WIDE: usize = 32;
        for found in found {
            let (word, len) =
                (&text.with_padding()[found.start + self.margin..], found.len as usize - 2 * self.margin);
            // Relieved before the word, so that the last separator is still there to become the line end.
            self.output.relieve();
            let bytes = &mut *self.output.bytes;
            if len <= WIDE {
                let end = bytes.len() + len;
                bytes.extend_from_slice(&word[..WIDE]);
                bytes.truncate(end);
            } else {
                bytes.extend_from_slice(&word[..len]);
            }
            bytes.push(SEPARATOR);
        }
        self.is_empty &= found.is_empty();
    }

    /// Copies the words from the dictionary, for a text that is gone.
    pub(super) fn add_stored(&mut self, records: Records<'_>, words: &[WordId]) {
        for &word in words {
            self.output.relieve();
            let (start, bytes) = (self.output.bytes.len(), &mut *self.output.bytes);
            records.write_key(word, bytes);
            bytes.truncate(bytes.len() - self.margin);
            bytes.drain(start..start + self.margin);
            bytes.push(SEPARATOR);
        }
        self.is_empty &= words.is_empty();
    }

    #[inline]
    pub(super) fn end(self) {
        match self.output.bytes.last_mut() {
            Some(separator) if !self.is_empty => *separator = b'\n',
            _ => self.output.bytes.extend_from_slice(b"-1\n"),
        }
    }
}
