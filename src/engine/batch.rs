//! The entry point for a stream: updates wait in a pending buffer, and the queries between them are answered
//! together, each at its own version.

use std::ops::{ControlFlow, Range};

use super::index::{Snapshot, View, Writer};
use super::plan::{Engine, Settings, Traffic};
use super::prefilter::Supported;
use super::strategy::{Found, Pack, SearchMode, Searcher};
use super::text::Padded;
use super::words::{Action, Pending, Version, WordId};
use crate::Error;

/// Words that one thread updates, and that are brought up to date only when a query needs them.
pub(crate) struct LazyWords {
    writer: Writer,
    pending: Pending,
}

/// How many pending updates came before a query.
#[derive(Clone, Copy)]
pub(crate) struct Ticket(usize);

/// The words before and after each update of one [`LazyWords::flush`].
pub(crate) struct Flushed {
    pub(crate) history: History,
    versions: Vec<Version>,
    /// After an error none of the updates was applied.
    pub(crate) result: Result<(), Error>,
}

/// Holds the words of every version of one flush.
#[derive(Clone)]
pub(crate) struct History(Snapshot);

impl LazyWords {
    pub(crate) fn new(cpu: Supported, engine: Engine) -> Self {
        let settings = Settings { cpu, engine, traffic: Traffic::Batches, ..Settings::default() };
        Self { writer: Writer::new(settings, None), pending: Pending::default() }
    }

    /// Queues a change to the word whose key, of at most `key_len` bytes, `write_key` appends.
    #[inline]
    pub(crate) fn queue(
        &mut self,
        action: Action,
        key_len: usize,
        write_key: impl FnOnce(&mut Vec<u8>),
    ) -> Result<(), Error> {
        self.pending.reserve(key_len)?;
        self.pending.push(action, 0, None, write_key);
        Ok(())
    }

    pub(crate) fn pending_bytes(&self) -> usize {
        self.pending.bytes()
    }

    /// The place of a query that comes now.
    #[inline]
    pub(crate) fn ticket(&self) -> Ticket {
        Ticket(self.pending.len())
    }

    /// Applies the pending updates, for queries that hold tickets.
    pub(crate) fn flush(&mut self) -> Flushed {
        let mut versions = Vec::with_capacity(self.pending.len() + 1);
        let result = self.writer.apply(&mut self.pending, |before, _| versions.push(before));
        let history = self.publish();
        // After a failure this is the only version, and the queries before the first update get it.
        versions.push(history.newest());
        Flushed { history, versions, result }
    }

    /// Applies the pending updates, where no query came between them.
    pub(crate) fn catch_up(&mut self) -> Result<History, Error> {
        self.writer.apply(&mut self.pending, |_, _| {})?;
        Ok(self.publish())
    }

    fn publish(&mut self) -> History {
        let snapshot = self.writer.snapshot();
        snapshot.index.publish(snapshot.version);
        self.writer.tidy();
        History(snapshot)
    }
}

impl Flushed {
    /// The version that a query sees, unless an update before it failed.
    #[inline]
    pub(crate) fn version(&self, ticket: Ticket) -> Option<Version> {
        self.versions.get(ticket.0).copied()
    }
}

impl History {
    pub(crate) fn newest(&self) -> Version {
        self.0.version
    }

    #[inline]
    fn at(&self, version: Version) -> View<'_> {
        self.0.view_at(version)
    }

    /// No word of any version is longer than this.
    #[inline]
    pub(crate) fn longest(&self) -> usize {
        self.0.view().longest()
    }

    /// Appends a word of any version.
    #[inline]
    pub(crate) fn write_word(&self, word: WordId, out: &mut Vec<u8>) {
        self.0.view().records().write_key(word, out);
    }
}

/// One thread's working memory for the stream's queries, which all ask for the first occurrence of each word.
#[derive(Default)]
pub(crate) struct BatchSearcher(Searcher);

impl BatchSearcher {
    /// Starts a query. Its text may then be searched in consecutive ranges.
    #[inline]
    pub(crate) fn begin(&mut self, history: &History) {
        self.0.begin(history.0.view(), SearchMode::Distinct);
    }

    /// Hands `each` the words that are new to the query and begin in `starts`, in order.
    #[inline]
    pub(crate) fn search(
        &mut self,
        history: &History,
        version: Version,
        text: Padded<'_>,
        starts: Range<usize>,
        mut each: impl FnMut(&[Found]),
    ) {
        let _never_stops = self.0.run_padded(history.at(version), text, starts, &mut |found| {
            each(found);
            ControlFlow::Continue(())
        });
    }

    /// Calls `answer` for each packed query, with the packed text. Returns false, without any call, if the queries
    /// have to be searched one by one.
    pub(crate) fn search_pack(
        &mut self,
        history: &History,
        pack: &mut Pack,
        answer: impl FnMut(Padded<'_>, &[Found]),
    ) -> bool {
        self.0.run_pack(history.0.view(), pack, answer)
    }

    /// Keeps those of `words` that are new to the query, which then knows them.
    pub(crate) fn keep_new(&mut self, words: &mut Vec<WordId>) {
        self.0.keep_new(words);
    }
}
