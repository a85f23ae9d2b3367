//! A workload in memory, as it is sent: UTF-8, LF line ends, no blank lines.

use std::ops::Range;
use std::path::Path;

use anyhow::{Context, bail, ensure};

use crate::program::input::{Escaped, Excerpt, LineNumber, Lines, Source, trim};
use crate::program::stream::{Command, Protocol, parse_count};

/// The n-gram contest closes a batch after this many commands.
const NGRAM_BATCH: usize = 1000;

pub(crate) struct Files<'a> {
    pub(crate) init: &'a Path,
    pub(crate) work: &'a Path,
    pub(crate) result: &'a Path,
}

/// What is sent without waiting. The next round starts when its answers are in.
#[derive(Clone)]
pub(super) struct Round {
    pub(super) bytes: Range<usize>,
    /// The answers that are due by its end, counted from the start of the work.
    pub(super) answers: usize,
}

pub(crate) struct Script {
    pub(super) protocol: Protocol,
    pub(super) is_lockstep: bool,
    pub(super) init: Vec<u8>,
    pub(super) work: Vec<u8>,
    pub(super) rounds: Vec<Round>,
    pub(super) commands: usize,
    /// Each query's line in the work file.
    pub(super) query_lines: Vec<LineNumber>,
    answers: Vec<u8>,
    answer_ranges: Vec<Range<usize>>,
}

/// Calls `each` for the lines of a file that are not blank.
fn read(path: &Path, mut each: impl FnMut(LineNumber, &[u8]) -> anyhow::Result<()>) -> anyhow::Result<()> {
    let lines = Source::open(path).map(|source| Lines::new(source, usize::MAX)).map_err(anyhow::Error::from);
    let each =
        |number, line: &[u8]| if trim(line).is_empty() { Ok(()) } else { each(number, line).context(number) };
    lines.and_then(|lines| lines.for_each(each)).with_context(|| Escaped::path(path).to_string())
}

fn push_line(bytes: &mut Vec<u8>, line: &[u8]) {
    bytes.extend_from_slice(line);
    bytes.push(b'\n');
}

impl Script {
    pub(crate) fn read(files: &Files<'_>, protocol: Protocol, is_lockstep: bool) -> anyhow::Result<Self> {
        let mut script = Self {
            protocol,
            is_lockstep,
            init: match protocol {
                Protocol::Signal => read_counted_words(files.init)?,
                Protocol::Ngram => read_ngrams(files.init)?,
            },
            work: Vec::new(),
            rounds: Vec::new(),
            commands: 0,
            query_lines: Vec::new(),
            answers: Vec::new(),
            answer_ranges: Vec::new(),
        };
        script.read_work(files.work)?;
        script.read_answers(files.result)?;
        let (queries, answers) = (script.queries(), script.answer_ranges.len());
        ensure!(
            queries == answers,
            "{} has {queries} queries, but {} has {answers} answers",
            Escaped::path(files.work),
            Escaped::path(files.result)
        );
        Ok(script)
    }

    pub(super) fn queries(&self) -> usize {
        self.query_lines.len()
    }

    /// The answer to a query, counted from 0.
    #[inline]
    pub(super) fn answer(&self, query: usize) -> Option<&[u8]> {
        self.answer_ranges.get(query).map(|range| &self.answers[range.clone()])
    }

    fn read_work(&mut self, path: &Path) -> anyhow::Result<()> {
        read(path, |number, line| {
            let is_query = match self.protocol.parse(line) {
                Command::Query(_) => true,
                Command::Add(_) | Command::Delete(_) => false,
                Command::EndOfBatch | Command::Blank => return Ok(()),
                Command::Unknown => bail!("{} is not a Q, A or D command", Excerpt(line)),
            };
            push_line(&mut self.work, line);
            self.commands += 1;
            self.query_lines.extend(is_query.then_some(number));
            let ends_round = match self.is_lockstep {
                true => is_query,
                false => self.protocol == Protocol::Ngram && self.commands.is_multiple_of(NGRAM_BATCH),
            };
            if ends_round {
                self.end_round();
            }
            Ok(())
        })?;
        self.end_round();
        Ok(())
    }

    fn end_round(&mut self) {
        let start = self.rounds.last().map_or(0, |round| round.bytes.end);
        if start < self.work.len() {
            if self.protocol == Protocol::Ngram {
                push_line(&mut self.work, b"F");
            }
            self.rounds.push(Round { bytes: start..self.work.len(), answers: self.queries() });
        }
    }

    fn read_answers(&mut self, path: &Path) -> anyhow::Result<()> {
        read(path, |_, line| {
            let start = self.answers.len();
            self.answers.extend_from_slice(trim(line));
            self.answer_ranges.push(start..self.answers.len());
            Ok(())
        })?;
        // The saved output of a program starts with its `R`.
        if self.answer_ranges.len() == self.queries() + 1 && self.answer(0) == Some(b"R") {
            self.answer_ranges.remove(0);
        }
        Ok(())
    }
}

fn read_counted_words(path: &Path) -> anyhow::Result<Vec<u8>> {
    let (mut init, mut count, mut words) = (Vec::new(), None, 0);
    read(path, |_, line| {
        if count.is_some() {
            push_line(&mut init, trim(line));
            words += 1;
            return Ok(());
        }
        let hint = "n-gram files need --protocol ngram";
        let number = parse_count(trim(line)).with_context(|| {
            format!("expected the count of initial words, found {} ({hint})", Excerpt(line))
        })?;
        push_line(&mut init, number.to_string().as_bytes());
        count = Some(number);
        Ok(())
    })?;
    let name = Escaped::path(path);
    let count = count.with_context(|| format!("{name} is empty; expected the count of initial words"))?;
    ensure!(count == words, "{name} gives the count {count}, but holds {words} words");
    Ok(init)
}

fn read_ngrams(path: &Path) -> anyhow::Result<Vec<u8>> {
    let (mut init, mut is_closed) = (Vec::new(), false);
    read(path, |_, line| {
        ensure!(!is_closed, "an n-gram follows the line \"S\", which closes them");
        is_closed = trim(line) == b"S";
        if !is_closed {
            push_line(&mut init, trim(line));
        }
        Ok(())
    })?;
    push_line(&mut init, b"S");
    Ok(init)
}
