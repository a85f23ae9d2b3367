//! Finds, in linear time, a set of words that holds every match of a stretch that is over budget.
//!
//! From each start it walks the table for a few rows and takes the words that it meets. Where the walk
//! would go on, it takes all the words below. Words that have nothing to do with the text stay out.

use std::collections::HashSet;
use std::ops::Range;

use crate::engine::index::Band;
use crate::engine::strategy::budget::Budget;
use crate::engine::strategy::query::Query;
use crate::engine::table::{COLUMNS, State};
use crate::engine::words::WordId;

/// A walk reads this many bytes at most, so two starts that agree in them meet the same words.
const WALKED_BYTES: usize = 64;
const MAX_ROWS: usize = 24;
const REMEMBERED_STARTS: usize = 256;

/// The words take more bytes than an automaton may be built for.
pub(super) struct TooMany;

pub(super) struct CandidateWords<'a> {
    query: &'a Query<'a>,
    /// Longer words do not fit the text.
    longest: usize,
    /// The most bytes that the words may take.
    limit: usize,
    bytes: usize,
    /// Newest records, live or not.
    met: HashSet<WordId>,
    /// The rows whose words are all taken.
    emptied: HashSet<u32>,
    words: Vec<WordId>,
    budget: &'a mut Budget,
}

impl<'a> CandidateWords<'a> {
    pub(super) fn new(query: &'a Query<'a>, limit: usize, budget: &'a mut Budget) -> Self {
        let (met, emptied) = (HashSet::new(), HashSet::new());
        Self { query, longest: 0, limit, bytes: 0, met, emptied, words: Vec::new(), budget }
    }

    /// Live records, among which is every word that starts in `starts`. Only those that are not `built`
    /// count towards the limit.
    pub(super) fn find(
        &mut self,
        starts: Range<usize>,
        built: &dyn Fn(WordId) -> bool,
    ) -> Result<Vec<WordId>, TooMany> {
        let text = self.query.text;
        self.longest = text.len() - starts.start;
        let mut earlier_starts = [None; REMEMBERED_STARTS];
        for start in starts {
            self.budget.steps += 1;
            let rest = text.skip(start);
            if let Some(ahead) = rest.bytes().first_chunk::<WALKED_BYTES>() {
                let hash = (rest.unit(0) ^ rest.unit(WALKED_BYTES - 8).rotate_left(29))
                    .wrapping_mul(0x9E37_79B9_7F4A_7C15);
                if earlier_starts[(hash >> 56) as usize].replace(ahead) == Some(ahead) {
                    continue;
                }
            }
            for band in &self.query.index.bands {
                self.enter(band, start, built)?;
            }
        }
        Ok(std::mem::take(&mut self.words))
    }

    fn enter(&mut self, band: &Band, start: usize, built: &dyn Fn(WordId) -> bool) -> Result<(), TooMany> {
        let rest = self.query.text.skip(start);
        let longest_key = band.key_bytes.min(*band.lengths.end()).min(self.query.longest).min(rest.len());
        for key_bytes in band.key_bytes.min(*band.lengths.start())..=longest_key {
            self.budget.steps += 1;
            let state = band.init.view().cell(band.column(rest.take(key_bytes))).get();
            self.walk(state, start, built)?;
        }
        Ok(())
    }

    fn walk(
        &mut self,
        mut state: State,
        start: usize,
        built: &dyn Fn(WordId) -> bool,
    ) -> Result<(), TooMany> {
        let rows = self.query.index.table.view();
        let records = self.query.index.words.view();
        let rest = self.query.text.skip(start);
        let fits = |word| {
            let shared = records.common_prefix(word, rest.take(rest.len().min(WALKED_BYTES)), 0);
            shared == records.len(word).min(WALKED_BYTES)
        };
        for _ in 0..MAX_ROWS {
            if !state.has_row() {
                return if state.is_tail() && fits(state.word()) {
                    self.take(state.word(), built)
                } else {
                    Ok(())
                };
            }
            self.budget.steps += 1;
            let row = rows.get(state.row());
            if row.depth().offset() >= WALKED_BYTES {
                // All the words below start with the same `WALKED_BYTES` bytes.
                return if fits(row.word()) { self.take_all_below(state, built) } else { Ok(()) };
            }
            if state.is_final() && fits(row.word()) {
                self.take(row.word(), built)?;
            }
            state = row.next(rest.bytes());
        }
        self.take_all_below(state, built)
    }

    fn take_all_below(&mut self, top: State, built: &dyn Fn(WordId) -> bool) -> Result<(), TooMany> {
        let rows = self.query.index.table.view();
        let mut states = vec![top];
        while let Some(state) = states.pop() {
            self.budget.steps += 1;
            if state.is_tail() {
                self.take(state.word(), built)?;
            } else if state.has_row() && self.emptied.insert(state.row().0) {
                let row = rows.get(state.row());
                if state.is_final() {
                    self.take(row.word(), built)?;
                }
                if row.depth().offset() < self.longest {
                    states.extend(
                        (0..COLUMNS).map(|column| row.cell(column).get()).filter(|&next| next != State::DEAD),
                    );
                }
            }
        }
        Ok(())
    }

    fn take(&mut self, newest: WordId, built: &dyn Fn(WordId) -> bool) -> Result<(), TooMany> {
        let records = self.query.index.words.view();
        if !self.met.insert(newest) {
            return Ok(());
        }
        match self.budget.live_record(records, newest, self.query.version) {
            Some(word) if built(word) => {}
            Some(word) if records.len(word) <= self.longest => {
                self.bytes += records.len(word);
                self.words.push(word);
            }
            // Passing over a word is not free either.
            _ => self.bytes += 1,
        }
        if self.bytes > self.limit { Err(TooMany) } else { Ok(()) }
    }
}
