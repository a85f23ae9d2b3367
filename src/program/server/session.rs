//! One client's state: whether it has logged in, its protocol version, and its open transaction.

use std::collections::VecDeque;
use std::sync::atomic::Ordering::Relaxed;

use super::Server;
use super::command::{Chat, Command, Credentials, Read, Resp, Update};
use super::reply::{Refusal, Replies};
use super::request::{Fault, Request, Requests};
use crate::MatchKind;

/// Before `AUTH`, the limit for a request and for the replies that wait to be read.
const STRANGER_BYTES: usize = 1024;
/// About the memory that a queued command takes beyond its bytes.
const STEP_BYTES: usize = 128;

/// What one reply needs.
pub(super) enum Step {
    Done(Replies),
    Read(Read),
    /// The next of the batch's updates.
    Update,
}

/// Commands that have arrived together. Their updates share a commit and show to others all at once.
#[derive(Default)]
pub(super) struct Batch {
    pub(super) steps: VecDeque<Step>,
    pub(super) updates: Vec<Update>,
}

#[derive(Default)]
struct Transaction {
    queued: Batch,
    bytes: usize,
    is_spoiled: bool,
}

pub(super) struct Session<'a> {
    server: &'a Server,
    id: usize,
    pub(super) is_trusted: bool,
    /// No further request is read.
    pub(super) is_over: bool,
    resp: Resp,
    transaction: Option<Transaction>,
}

fn ok() -> Step {
    Step::Done(Replies::with(|reply| reply.status("OK")))
}

fn refused(refusal: &Refusal) -> Step {
    Step::Done(Replies::with(|reply| reply.refusal(refusal)))
}

impl<'a> Session<'a> {
    pub(super) fn new(server: &'a Server) -> Self {
        Self {
            server,
            id: server.counters.connections.fetch_add(1, Relaxed) as usize + 1,
            is_trusted: server.options.password.is_none(),
            is_over: false,
            resp: Resp::default(),
            transaction: None,
        }
    }

    /// `limit`, or a tiny one before `AUTH`.
    pub(super) fn allowance(&self, limit: usize) -> usize {
        if self.is_trusted { limit } else { STRANGER_BYTES }
    }

    /// Moves every request that has arrived whole into `batch`.
    pub(super) fn take(&mut self, requests: &mut Requests, batch: &mut Batch) {
        let (limits, mut commands) = (self.server.options.limits, 0);
        while !self.is_over {
            let held = requests.buffer.len();
            let next = requests.next(self.allowance(limits.request_bytes), limits.depth);
            if let Some(transaction) = &mut self.transaction {
                // Blank lines count too, since queued arguments keep their whole buffer in memory.
                transaction.bytes = transaction.bytes.saturating_add(held - requests.buffer.len());
            }
            match next {
                Ok(Some(Request::Query(text))) if self.is_trusted && self.transaction.is_none() => {
                    commands += 1;
                    batch.steps.push_back(Step::Read(Read::Query(MatchKind::Distinct, text)));
                }
                Ok(Some(request)) => {
                    commands += 1;
                    if let Err(refusal) = self.accept(request, batch) {
                        self.transaction.iter_mut().for_each(|transaction| transaction.is_spoiled = true);
                        batch.steps.push_back(refused(&refusal));
                    }
                }
                Ok(None) => break,
                Err(fault) => {
                    self.is_over = true;
                    batch.steps.push_back(refused(&match fault {
                        Fault::TooLarge(_) if !self.is_trusted => {
                            Refusal::with_code("NOAUTH", format_args!("before AUTH {fault}"))
                        }
                        _ => Refusal::new(format_args!("Protocol error: {fault}")),
                    }));
                }
            }
        }
        self.server.counters.commands.fetch_add(commands, Relaxed);
    }

    fn accept(&mut self, request: Request, batch: &mut Batch) -> Result<(), Refusal> {
        let command = Command::parse(request);
        if !self.is_trusted
            && !matches!(command, Ok(Command::Auth(_) | Command::Hello(_, Some(_)) | Command::Quit))
        {
            return Err(Refusal::with_code("NOAUTH", "Authentication required."));
        }
        let (step, update) = match (command?, self.transaction.is_some()) {
            (Command::Update(update), _) => (Step::Update, Some(update)),
            (Command::Read(read), _) => (Step::Read(read), None),
            (Command::Chat(chat), _) => (Step::Done(Replies::with(|reply| self.chat(chat, reply))), None),
            (Command::Quit, _) => {
                (self.is_over, self.transaction) = (true, None);
                (ok(), None)
            }
            (Command::Exec, true) => return self.execute(batch),
            (Command::Discard, true) => {
                self.transaction = None;
                (ok(), None)
            }
            (_, true) => return Err(Refusal::new("this command cannot be inside MULTI")),
            (Command::Exec | Command::Discard, false) => return Err(Refusal::new("no MULTI came before")),
            (Command::Multi, false) => {
                self.transaction = Some(Transaction::default());
                batch.steps.push_back(ok());
                return Ok(());
            }
            (Command::Auth(credentials), false) => (self.log_in(&credentials).map(|()| ok())?, None),
            (Command::Hello(resp, credentials), false) => {
                credentials.iter().try_for_each(|credentials| self.log_in(credentials))?;
                self.resp = resp.unwrap_or(self.resp);
                (Step::Done(Replies::with(|reply| self.greet(reply))), None)
            }
        };

        let mut target = batch;
        if let Some(transaction) = &mut self.transaction {
            let limit = self.server.options.limits.request_bytes;
            transaction.bytes = transaction.bytes.saturating_add(STEP_BYTES);
            if transaction.bytes > limit {
                return Err(Refusal::new(format_args!("the transaction is over the limit of {limit} bytes")));
            }
            target.steps.push_back(Step::Done(Replies::with(|reply| reply.status("QUEUED"))));
            target = &mut transaction.queued;
        }
        target.steps.push_back(step);
        target.updates.extend(update);
        Ok(())
    }

    fn execute(&mut self, batch: &mut Batch) -> Result<(), Refusal> {
        let Transaction { queued, is_spoiled, .. } = self.transaction.take().unwrap_or_default();
        if is_spoiled {
            return Err(Refusal::with_code(
                "EXECABORT",
                "the transaction is dropped, since a command in it was refused",
            ));
        }
        batch.steps.push_back(Step::Done(Replies::with(|reply| reply.array(queued.steps.len()))));
        batch.steps.extend(queued.steps);
        batch.updates.extend(queued.updates);
        Ok(())
    }

    fn log_in(&mut self, Credentials { user, password }: &Credentials) -> Result<(), Refusal> {
        let expected =
            self.server.options.password.as_ref().ok_or_else(|| Refusal::new("no password is set"))?;
        if !expected.accepts(password) || user.as_ref().is_some_and(|user| user != "default") {
            return Err(Refusal::with_code("WRONGPASS", "wrong password, or a user other than \"default\""));
        }
        self.is_trusted = true;
        Ok(())
    }

    fn greet(&self, reply: &mut Replies) {
        let texts = [
            ("server", "wordsieve"),
            ("version", env!("CARGO_PKG_VERSION")),
            ("mode", "standalone"),
            ("role", "master"),
        ];
        let numbers = [("proto", self.resp as usize), ("id", self.id)];
        reply.map(self.resp, texts.len() + numbers.len() + 1);
        texts.iter().flat_map(|(name, text)| [name, text]).for_each(|text| reply.string(text));
        for (name, number) in numbers {
            reply.string(name);
            reply.integer(number);
        }
        reply.string("modules");
        reply.array(0);
    }

    fn chat(&self, chat: Chat, reply: &mut Replies) {
        match chat {
            Chat::Ping => reply.status("PONG"),
            Chat::Echo(text) => reply.string(text),
            Chat::Accepted => reply.status("OK"),
            Chat::NoChange => reply.integer(0),
            Chat::CommandDocs => reply.map(self.resp, 0),
            Chat::ConfigGet(names) => {
                // The two that redis-benchmark asks for, in Redis's terms.
                let durable = if self.server.options.data.is_some() { "yes" } else { "no" };
                let is_asked =
                    |name: &str| names.iter().any(|asked| asked.eq_ignore_ascii_case(name.as_bytes()));
                let settings =
                    [("save", ""), ("appendonly", durable)].into_iter().filter(|(name, _)| is_asked(name));
                reply.map(self.resp, settings.clone().count());
                settings.flat_map(|(name, value)| [name, value]).for_each(|text| reply.string(text));
            }
        }
    }
}
