//! One large query, searched in pieces by several threads.

use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::{Arc, Weak};

use parking_lot::Mutex;

use super::answer::Answer;
use super::protocol::Protocol;
use crate::engine::batches::{BatchSearcher, History, Version, WordId};
use crate::program::input::Buffer;
use crate::program::pipeline::Output;

/// What the pieces share. The last of them to let go of it writes the answer.
struct Shared {
    protocol: Protocol,
    history: History,
    version: Version,
    /// By the number of the piece.
    found: Mutex<BTreeMap<usize, Vec<WordId>>>,
}

/// Makes a query's pieces. No answer is written while it exists, so drop it before the last ones run.
pub(super) struct Splitter {
    shared: Arc<Shared>,
    pieces: usize,
}

pub(super) struct Piece {
    shared: Arc<Shared>,
    number: usize,
    buffer: Arc<Buffer>,
    text: Range<usize>,
    /// Offsets into `text`.
    starts: Range<usize>,
}

/// The query whose earlier pieces a thread's searcher remembers.
#[derive(Default)]
pub(super) struct Resumed(Weak<Shared>);

impl Splitter {
    pub(super) fn new(protocol: Protocol, history: History, version: Version) -> Self {
        Self { shared: Arc::new(Shared { protocol, history, version, found: Mutex::default() }), pieces: 0 }
    }

    /// No word of the query is longer than this.
    pub(super) fn longest(&self) -> usize {
        self.shared.history.longest()
    }

    /// The query's next `count` pieces, which cover the first `starts` positions of `text`.
    pub(super) fn split(
        &mut self,
        buffer: &Arc<Buffer>,
        text: Range<usize>,
        starts: usize,
        count: usize,
    ) -> impl Iterator<Item = Piece> {
        let edge = move |piece: usize| (piece * starts.div_ceil(count)).min(starts);
        (0..count).map(move |piece| {
            self.pieces += 1;
            Piece {
                shared: Arc::clone(&self.shared),
                number: self.pieces,
                buffer: Arc::clone(buffer),
                text: text.clone(),
                starts: edge(piece)..edge(piece + 1),
            }
        })
    }
}

impl Piece {
    pub(super) fn bytes(&self) -> usize {
        self.starts.len()
    }

    pub(super) fn run(self, search: &mut BatchSearcher, resumed: &mut Resumed, output: &mut Output<'_>) {
        let Self { shared, number, buffer, text, starts } = self;
        // A thread gets its pieces in order, so it need report each word only once for all of them.
        if resumed.0.as_ptr() != Arc::as_ptr(&shared) {
            *resumed = Resumed(Arc::downgrade(&shared));
            search.begin(&shared.history);
        }
        let mut words = Vec::new();
        search.search(&shared.history, shared.version, buffer.padded(text), starts, |found| {
            words.extend(found.iter().map(|found| found.word));
        });
        shared.found.lock().insert(number, words);
        drop(buffer);

        // The other pieces write nothing, so the answer is in order in the place of any of them.
        let Some(Shared { protocol, history, found, .. }) = Arc::into_inner(shared) else { return };
        let mut answer = Answer::new(protocol, output);
        search.begin(&history);
        for mut words in found.into_inner().into_values() {
            search.keep_new(&mut words);
            answer.add_stored(&history, &words);
        }
        answer.end();
    }
}
