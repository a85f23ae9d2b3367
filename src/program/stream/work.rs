//! The parallel side of a stream: searching queries and writing their answers.

use std::ops::Range;
use std::sync::Arc;

use super::answer::Answer;
use super::protocol::Protocol;
use super::split::{Piece, Resumed};
use crate::engine::batches::{BatchSearcher, History, Pack, Version};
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
    pub(super) history: History,
    pub(super) queries: Vec<Asked>,
}

pub(super) enum Work {
    Queries { batch: Arc<Batch>, queries: Range<usize>, bytes: usize },
    Piece(Piece),
}

#[derive(Default)]
pub(super) struct Scratch {
    search: BatchSearcher,
    pack: Pack,
    resumed: Resumed,
}

impl Task for Work {
    type Scratch = Scratch;

    fn bytes(&self) -> usize {
        match self {
            Self::Queries { bytes, .. } => *bytes,
            Self::Piece(piece) => piece.bytes(),
        }
    }

    fn run(self, scratch: &mut Scratch, output: &mut Output<'_>) {
        match self {
            Self::Queries { batch, queries, .. } => {
                scratch.resumed = Resumed::default();
                batch.answer_all(&batch.queries[queries], scratch, output);
            }
            Self::Piece(piece) => piece.run(&mut scratch.search, &mut scratch.resumed, output),
        }
    }
}

impl Batch {
    fn answer_all(&self, mut queries: &[Asked], scratch: &mut Scratch, output: &mut Output<'_>) {
        let Scratch { search, pack, .. } = scratch;
        while !queries.is_empty() {
            let packed = self.fill(pack, queries);
            let (group, rest) = queries.split_at(packed.max(1));
            let is_answered = packed > 1
                && search.search_pack(&self.history, pack, |text, found| {
                    let mut answer = Answer::new(self.protocol, output);
                    answer.add(text, found);
                    answer.end();
                });
            if !is_answered {
                for asked in group {
                    self.answer(asked, search, output);
                }
            }
            queries = rest;
        }
    }

    /// Packs the first of `queries`, as many as fit, and returns their number.
    fn fill(&self, pack: &mut Pack, queries: &[Asked]) -> usize {
        pack.clear();
        for (number, asked) in queries.iter().enumerate() {
            if !pack.push(self.buffer.padded(asked.text.clone()).bytes(), asked.version) {
                return number;
            }
        }
        queries.len()
    }

    fn answer(&self, asked: &Asked, search: &mut BatchSearcher, output: &mut Output<'_>) {
        let text = self.buffer.padded(asked.text.clone());
        let mut answer = Answer::new(self.protocol, output);
        search.begin(&self.history);
        search.search(&self.history, asked.version, text, 0..text.len(), |found| answer.add(text, found));
        answer.end();
    }
}
