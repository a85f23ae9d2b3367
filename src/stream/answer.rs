//! The parallel side of a stream: searching queries and writing their answers.

use std::ops::{ControlFlow, Range};
use std::sync::{Arc, OnceLock};

use super::Protocol;
use super::protocol::SEPARATOR;
use crate::index::Snapshot;
use crate::input::Buffer;
use crate::pipeline::{Output, Task};
use crate::search::{Found, Pack, Query, Searcher, Want};
use crate::text::Padded;
use crate::words::Version;

/// One query of a batch.
pub(super) struct Asked {
    /// In the batch's buffer, with the protocol's margins.
    pub(super) text: Range<usize>,
    pub(super) version: Version,
}

pub(super) struct Batch {
    pub(super) protocol: Protocol,
    pub(super) buffer: Buffer,
    /// Holds every word of every query's version.
    pub(super) snapshot: Snapshot,
    pub(super) queries: Vec<Asked>,
}

/// A query that several tasks share. The last to finish writes the answer.
pub(super) struct Pieces {
    query: usize,
    found: Box<[OnceLock<Vec<Found>>]>,
}

impl Pieces {
    pub(super) fn new(query: usize, count: usize) -> Self {
        Self { query, found: (0..count).map(|_| OnceLock::new()).collect() }
    }
}

pub(super) enum Part {
    Queries(Range<usize>),
    Piece(Arc<Pieces>, usize),
}

pub(super) struct Work {
    pub(super) batch: Arc<Batch>,
    pub(super) part: Part,
    pub(super) bytes: usize,
}

impl Task for Work {
    type Scratch = (Searcher, Pack);

    fn bytes(&self) -> usize {
        self.bytes
    }

    fn run(self, (searcher, pack): &mut Self::Scratch, output: &mut Output<'_>) {
        match self.part {
            Part::Queries(range) => self.batch.answer_all(&self.batch.queries[range], searcher, pack, output),
            Part::Piece(pieces, piece) => self.batch.search_piece(pieces, piece, searcher, output),
        }
    }
}

impl Batch {
    fn query(&self, asked: &Asked) -> Query<'_> {
        let text = self.buffer.padded(asked.text.clone());
        Query { version: asked.version, ..Query::new(&self.snapshot, text, Want::FirstOfEach) }
    }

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
                    let mut answer = Answer::new(self.protocol, text, output);
                    answer.add(found);
                    answer.end();
                });
            if !answered {
                group.iter().for_each(|asked| self.answer(asked, searcher, output));
            }
            queries = rest;
        }
    }

    fn answer(&self, asked: &Asked, searcher: &mut Searcher, output: &mut Output<'_>) {
        let query = self.query(asked);
        let mut answer = Answer::new(self.protocol, query.text, output);
        searcher.begin(query.index);
        let _ = searcher.search(query, 0..query.text.len(), |found| {
            answer.add(found);
            ControlFlow::Continue(())
        });
        answer.end();
    }

    fn search_piece(
        &self,
        pieces: Arc<Pieces>,
        piece: usize,
        searcher: &mut Searcher,
        output: &mut Output<'_>,
    ) {
        let query = self.query(&self.queries[pieces.query]);
        let edge =
            |piece: usize| (piece * query.text.len().div_ceil(pieces.found.len())).min(query.text.len());
        let mut all = Vec::new();
        searcher.begin(query.index);
        let _ = searcher.search(query, edge(piece)..edge(piece + 1), |found| {
            all.extend_from_slice(found);
            ControlFlow::Continue(())
        });
        pieces.found[piece].get_or_init(|| all);

        // The other pieces write nothing, so the answer is in order in the place of any of them.
        let Some(pieces) = Arc::into_inner(pieces) else { return };
        let mut answer = Answer::new(self.protocol, query.text, output);
        searcher.begin(query.index);
        for mut found in pieces.found.into_iter().filter_map(OnceLock::into_inner) {
            searcher.seen.keep_new(&mut found, |found| found.word);
            answer.add(&found);
        }
        answer.end();
    }
}

/// One line of output. Its words are copied from the query's text, which is in the cache.
struct Answer<'a, 'o> {
    text: Padded<'a>,
    margin: usize,
    output: &'a mut Output<'o>,
    is_empty: bool,
}

impl<'a, 'o> Answer<'a, 'o> {
    fn new(protocol: Protocol, text: Padded<'a>, output: &'a mut Output<'o>) -> Self {
        Self { text, margin: protocol.margin(), output, is_empty: true }
    }

    #[inline]
    fn add(&mut self, found: &[Found]) {
        /// A copy of a fixed size needs no call and no branch.
        const WIDE: usize = 32;
        for found in found {
            let (word, len) = (
                &self.text.with_padding()[found.start + self.margin..],
                found.len as usize - 2 * self.margin,
            );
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

    #[inline]
    fn end(self) {
        match self.output.bytes.last_mut() {
            Some(separator) if !self.is_empty => *separator = b'\n',
            _ => self.output.bytes.extend_from_slice(b"-1\n"),
        }
    }
}
