//! One run of a program. A single thread polls both pipes, so neither side can block the other.

use std::io::{self, Read};
use std::process::{Command, ExitStatus};
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;
use std::time::{Duration, Instant};

use anyhow::{Context, ensure};
use rustix::event::{PollFd, PollFlags, Timespec, poll};
use serde::Serialize;
use smallvec::SmallVec;

use super::answers::Answers;
use super::difference::Difference;
use super::program::Program;
use super::{Script, pipe};
use crate::program::input::{Escaped, Excerpt, READ_BYTES};

/// After the last command the input stays open until the program is silent for this long, so that its
/// memory can be read before it exits.
const SILENCE: Duration = Duration::from_millis(20);
/// How long a program that has answered everything gets to end.
const GRACE: Duration = Duration::from_secs(1);

pub(crate) struct Rules<'a> {
    pub(crate) timeout: Duration,
    /// Set by a signal to the harness.
    pub(crate) interrupted: &'a AtomicBool,
}

#[derive(Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub(super) enum Verdict {
    Pass,
    WrongAnswer,
    TooFewLines,
    TooManyLines,
    NotReady,
    Crash,
    Timeout,
}

pub(crate) struct Run {
    pub(super) verdict: Verdict,
    pub(super) message: String,
    pub(super) difference: Option<Difference>,
    pub(super) load: Option<Duration>,
    pub(super) work: Option<Duration>,
    pub(super) peak_memory: Option<u64>,
    /// One for each query, in lock step.
    pub(super) latencies: Vec<Duration>,
}

impl Run {
    pub(crate) fn has_passed(&self) -> bool {
        self.verdict == Verdict::Pass
    }
}

struct Dialogue<'a> {
    script: &'a Script,
    rules: &'a Rules<'a>,
    program: Program,
    answers: Answers<'a>,
    deadline: Instant,
    buffer: Vec<u8>,
    peak_memory: Option<u64>,
}

pub(crate) fn run(script: &Script, command: &mut Command, rules: &Rules<'_>) -> anyhow::Result<Run> {
    let started = Instant::now();
    let program = Program::start(command)
        .with_context(|| format!("cannot start {}", Escaped(command.get_program().as_encoded_bytes())))?;
    let mut dialogue = Dialogue {
        script,
        rules,
        program,
        answers: Answers::new(script),
        deadline: started + rules.timeout,
        buffer: vec![0; READ_BYTES],
        peak_memory: None,
    };

    let (mut load, mut work, mut latencies) = (None, None, Vec::new());
    if dialogue.exchange(&script.init, Answers::is_ready, false)? {
        load = Some(started.elapsed());
        work = dialogue.work(&mut latencies)?;
    }
    let is_late = work.is_none() && Instant::now() >= dialogue.deadline;
    dialogue.note_memory();
    let status = dialogue.close(work.is_some())?;

    let (verdict, message) = dialogue.judge(status, is_late);
    let difference = dialogue.answers.first_wrong.as_ref().map(|wrong| Difference::new(script, wrong));
    Ok(Run { verdict, message, difference, load, work, peak_memory: dialogue.peak_memory, latencies })
}

impl<'a> Dialogue<'a> {
    /// Returns the time taken, if every answer came.
    fn work(&mut self, latencies: &mut Vec<Duration>) -> anyhow::Result<Option<Duration>> {
        let (script, started, mut answered) = (self.script, Instant::now(), 0);
        for round in &script.rounds {
            let (sent, is_last) = (Instant::now(), round.bytes.end == script.work.len());
            let is_done = |answers: &Answers<'_>| answers.received >= round.answers;
            if !self.exchange(&script.work[round.bytes.clone()], is_done, is_last)? {
                return Ok(None);
            }
            if script.is_lockstep && std::mem::replace(&mut answered, round.answers) < round.answers {
                latencies.push(sent.elapsed());
            }
        }
        Ok(Some(started.elapsed()))
    }

    /// Sends `bytes` and reads until `is_done`. Returns false if it cannot come to that.
    fn exchange(
        &mut self,
        mut bytes: &[u8],
        is_done: impl Fn(&Answers<'a>) -> bool,
        is_last: bool,
    ) -> anyhow::Result<bool> {
        loop {
            if let (Some(input), false) = (&self.program.input, bytes.is_empty()) {
                match pipe::send(input, bytes) {
                    Ok(sent) => bytes = &bytes[sent..],
                    Err(error) if error.kind() == io::ErrorKind::BrokenPipe => self.program.input = None,
                    Err(error) if is_transient(&error) => {}
                    Err(error) => return Err(error).context("cannot write to the program"),
                }
            }
            let is_sending = !bytes.is_empty() && self.program.input.is_some();
            if !is_sending && is_done(&self.answers) {
                return Ok(true);
            }
            let is_mute = self.program.output.is_none() && !is_done(&self.answers);
            if is_mute || self.answers.is_hopeless() || Instant::now() >= self.deadline {
                return Ok(false);
            }
            if !self.listen(is_sending, SILENCE)? {
                if self.program.has_exited() {
                    // Something that it started holds the pipes open.
                    while self.program.output.is_some()
                        && Instant::now() < self.deadline
                        && self.listen(false, SILENCE)?
                    {}
                    return Ok(is_done(&self.answers));
                }
                if is_last && !is_sending {
                    self.note_memory();
                    // Some programs flush only at the end of their input.
                    self.program.input = None;
                }
            }
        }
    }

    /// Waits until a pipe is ready, and reads if it can. Returns false after `patience` in silence.
    fn listen(&mut self, is_sending: bool, patience: Duration) -> anyhow::Result<bool> {
        let Program { input, output, .. } = &mut self.program;
        let mut pipes: SmallVec<[PollFd<'_>; 2]> = SmallVec::new();
        pipes.extend(output.iter().map(|pipe| PollFd::new(pipe, PollFlags::IN)));
        pipes.extend(input.iter().filter(|_| is_sending).map(|pipe| PollFd::new(pipe, PollFlags::OUT)));
        let polled = poll(&mut pipes, Some(&Timespec::try_from(patience)?));
        let is_readable = pipes.first().is_some_and(|pipe| !pipe.revents().is_empty());
        drop(pipes);
        ensure!(!self.rules.interrupted.load(Relaxed), "interrupted");

        if let (Some(pipe), true) = (output.as_mut(), is_readable) {
            match pipe.read(&mut self.buffer) {
                Ok(0) => {
                    *output = None;
                    self.answers.end();
                }
                Ok(len) => self.answers.push(&self.buffer[..len]),
                Err(error) if is_transient(&error) => {}
                Err(error) => return Err(error).context("cannot read from the program"),
            }
        }
        Ok(polled != Ok(0))
    }

    fn note_memory(&mut self) {
        self.peak_memory = self.peak_memory.max(self.program.peak_memory());
    }

    /// Lets a program that is done end, in case more lines or a bad status follow, and then kills it.
    fn close(&mut self, has_answered: bool) -> anyhow::Result<Option<ExitStatus>> {
        if has_answered || self.program.output.is_none() {
            self.program.input = None;
            let given_up = Instant::now() + GRACE;
            while !self.answers.is_hopeless() && Instant::now() < given_up {
                let had_exited = self.program.has_exited();
                if !self.listen(false, Duration::from_millis(1))? && had_exited {
                    break;
                }
            }
        }
        if has_answered {
            self.answers.end();
        }
        Ok(self.program.stop())
    }

    fn judge(&self, status: Option<ExitStatus>, is_late: bool) -> (Verdict, String) {
        let (answers, queries, seconds) =
            (&self.answers, self.script.queries(), self.rules.timeout.as_secs_f64());
        let progress = match answers.is_ready() {
            true => format!("after {} of {queries} answers", answers.received),
            false => "and never printed R".to_owned(),
        };
        match (&answers.greeting, status) {
            (Some(line), _) if !answers.is_ready() => {
                (Verdict::NotReady, format!("the program printed {} in place of R", Excerpt(line)))
            }
            _ if answers.received > queries => {
                (Verdict::TooManyLines, format!("too many lines: more than the {queries} answers"))
            }
            (_, Some(status)) if !status.success() => {
                (Verdict::Crash, format!("the program crashed ({status}) {progress}"))
            }
            _ if is_late => {
                let hint = "it hangs, is too slow for --timeout, or does not flush its output";
                (Verdict::Timeout, format!("the program timed out at {seconds} s {progress}: {hint}"))
            }
            (None, _) => (Verdict::NotReady, "the program ended its output and never printed R".to_owned()),
            _ if answers.received < queries => {
                (Verdict::TooFewLines, format!("too few lines: the output ended {progress}"))
            }
            _ if answers.wrong > 0 => {
                (Verdict::WrongAnswer, format!("wrong answers: {} of {queries}", answers.wrong))
            }
            _ => (Verdict::Pass, format!("all {queries} answers are right")),
        }
    }
}

fn is_transient(error: &io::Error) -> bool {
    matches!(error.kind(), io::ErrorKind::WouldBlock | io::ErrorKind::Interrupted)
}
