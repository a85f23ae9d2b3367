//! One client's state: whether it has logged in, its protocol version, and its open transaction.

use std::collections::BTreeSet;
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

use parking_lot::Mutex;
use tokio::time::Instant;

use super::batch::{CommandBatch, STEP_BYTES, Step};
use super::client_list::Profile;
use super::clients::ClientSlot;
use super::connection_commands;
use super::log::limited;
use super::resp::{Command, Credentials, Fault, Hello, Query, Read, Refusal, Request, Requests, parse};
use super::shared::Server;
use super::state::{MAX_NAME_BYTES, Name, Rejection, Update};
use super::transfer::Dump;

/// Before `AUTH`, the limit for a request and for the replies that wait to be read.
const UNAUTHENTICATED_BYTES: usize = 1024;

struct Transaction {
    queued: CommandBatch,
    /// What counts towards the limit on a request.
    bytes: usize,
    /// As the queued commands leave it.
    profile: Profile,
    is_aborted: bool,
}

pub(super) struct Session<'a> {
    server: &'a Server,
    slot: &'a ClientSlot,
    /// `None` once the client has logged in, or if it need not.
    pub(super) unauthenticated_since: Option<Instant>,
    /// No further request is read.
    pub(super) is_over: bool,
    profile: Profile,
    transaction: Option<Transaction>,
    dump: Option<Arc<Mutex<Dump>>>,
    /// The dictionaries to drop when the connection ends.
    pub(super) temporary: BTreeSet<Name>,
}

impl<'a> Session<'a> {
    pub(super) fn new(server: &'a Server, slot: &'a ClientSlot) -> Self {
        Self {
            server,
            slot,
            unauthenticated_since: server.settings.secrets.has_password().then(Instant::now),
            is_over: false,
            profile: Profile::default(),
            transaction: None,
            dump: None,
            temporary: BTreeSet::new(),
        }
    }

    fn is_authenticated(&self) -> bool {
        self.unauthenticated_since.is_none()
    }

    /// `limit`, or a tiny one before `AUTH`.
    pub(super) fn allowance(&self, limit: usize) -> usize {
        if self.is_authenticated() { limit } else { UNAUTHENTICATED_BYTES }
    }

    /// The memory that an open transaction and the temporary names keep in use.
    pub(super) fn bytes(&self) -> usize {
        self.transaction.as_ref().map_or(0, |transaction| transaction.queued.bytes)
            + self.temporary.len() * MAX_NAME_BYTES
    }

    /// An unfinished dump keeps old dictionaries in memory.
    pub(super) fn is_dumping(&self) -> bool {
        self.dump.as_ref().is_some_and(|dump| dump.try_lock().is_some_and(|dump| !dump.is_finished()))
    }

    /// Moves every request that has arrived whole into `batch`.
    pub(super) fn take(&mut self, requests: &mut Requests, batch: &mut CommandBatch) {
        let (limits, mut commands) = (&self.server.settings.limits, 0);
        while !self.is_over {
            let held = requests.buffer.len();
            let next = requests.next(self.allowance(limits.request_bytes), limits.depth);
            // Blank lines count too, since queued arguments keep their whole buffer in memory.
            let taken = held - requests.buffer.len();
            match &mut self.transaction {
                Some(transaction) if !transaction.is_aborted => {
                    transaction.bytes += taken;
                    transaction.queued.bytes += taken;
                }
                _ => batch.bytes += taken,
            }
            match next {
                Ok(Some(Request::Query { name, text }))
                    if self.is_authenticated() && self.transaction.is_none() =>
                {
                    commands += 1;
                    batch.push(Step::Read(Read::Query(Query::for_words(name, text)), self.profile.resp));
                }
                Ok(Some(request)) => {
                    commands += 1;
                    if let Err(refusal) = self.accept(request, batch) {
                        self.abort_transaction();
                        batch.push(Step::refused(&refusal));
                    }
                    self.slot.show_profile(&self.profile);
                }
                Ok(None) => break,
                Err(fault) => {
                    limited!(warn, peer = %self.slot.peer(), "a client is closed: {fault}");
                    self.is_over = true;
                    batch.push(Step::refused(&match fault {
                        Fault::TooLarge(_) if !self.is_authenticated() => {
                            Refusal::with_code("NOAUTH", format_args!("before AUTH {fault}"))
                        }
                        _ => Refusal::new(format_args!("Protocol error: {fault}")),
                    }));
                }
            }
        }
        self.server.commands.add(commands);
        self.slot.count_commands(commands);
    }

    fn abort_transaction(&mut self) {
        if let Some(transaction) = &mut self.transaction {
            transaction.is_aborted = true;
            transaction.queued = CommandBatch::default();
        }
    }

    fn accept(&mut self, request: Request, batch: &mut CommandBatch) -> Result<(), Refusal> {
        let command = parse(request);
        let needs_no_login = matches!(
            command,
            Ok(Command::Auth(_)
                | Command::Hello(Hello { credentials: Some(_), .. })
                | Command::Reset
                | Command::Quit)
        );
        if !self.is_authenticated() && !needs_no_login {
            limited!(warn, peer = %self.slot.peer(), "a command is refused: the client has not logged in");
            return Err(Refusal::with_code("NOAUTH", "Authentication required."));
        }
        let step = match (command?, self.transaction.is_some()) {
            (Command::Quit, _) => {
                (self.is_over, self.transaction) = (true, None);
                Step::status("OK")
            }
            (Command::Reset, _) => {
                let unauthenticated_since = self.unauthenticated_since;
                let temporary = std::mem::take(&mut self.temporary);
                *self = Self { temporary, ..Self::new(self.server, self.slot) };
                self.unauthenticated_since = unauthenticated_since.or(self.unauthenticated_since);
                Step::status("RESET")
            }
            (Command::Multi, false) => {
                let profile = self.profile.clone();
                self.transaction = Some(Transaction {
                    queued: CommandBatch::default(),
                    bytes: 0,
                    profile,
                    is_aborted: false,
                });
                Step::status("OK")
            }
            (Command::Multi, true) => Step::refused(&Refusal::new("MULTI calls can not be nested")),
            (Command::Exec, _) => return self.execute(batch),
            (Command::Discard, _) => {
                self.transaction.take().ok_or_else(|| Refusal::new("DISCARD without MULTI"))?;
                Step::status("OK")
            }
            (Command::Auth(credentials), false) => self.log_in(&credentials).map(|()| Step::status("OK"))?,
            (Command::Hello(hello), false) => self.hello(hello)?,
            (Command::StartDump, false) => Step::Dump(Arc::clone(self.dump.insert(Arc::default()))),
            (Command::ContinueDump, false) => {
                Step::Dump(self.dump.clone().ok_or_else(|| Refusal::new("no WS.DUMP START came before"))?)
            }
            (Command::DropOnClose(name), false) if name.is_default() => {
                return Err(Refusal::new(Rejection::DefaultStays));
            }
            (Command::DropOnClose(name), false) => {
                self.temporary.insert(name);
                Step::status("OK")
            }
            (command, _) => return self.queue(command, batch),
        };
        batch.push(step);
        Ok(())
    }

    /// Adds a command to the open transaction, or else to `batch`.
    fn queue(&mut self, command: Command, batch: &mut CommandBatch) -> Result<(), Refusal> {
        let (settings, limit) = (&self.server.settings, self.server.settings.limits.request_bytes);
        let (target, profile) = match &mut self.transaction {
            Some(transaction) => {
                transaction.bytes += STEP_BYTES;
                if transaction.bytes > limit {
                    limited!(warn, peer = %self.slot.peer(), limit, "a transaction is refused: --max-request-bytes is reached");
                    return Err(Refusal::new(format_args!(
                        "the transaction is over the limit of {limit} bytes"
                    )));
                }
                (&mut transaction.queued, &mut transaction.profile)
            }
            None => (&mut *batch, &mut self.profile),
        };
        match command {
            Command::Update(Update::Sync) if !self.server.has_peers() => target.push(Step::status("OK")),
            Command::Update(update) => target.push_update(update),
            Command::Read(read) => target.push(Step::Read(read, profile.resp)),
            Command::Connection(command) => {
                target.push(Step::Done(connection_commands::reply_to(
                    command,
                    self.slot.id,
                    profile,
                    settings,
                )));
            }
            _ => return Err(Refusal::new("this command cannot be inside MULTI")),
        }
        if let Some(transaction) = &mut self.transaction {
            if transaction.is_aborted {
                transaction.queued = CommandBatch::default();
            }
            batch.push(Step::status("QUEUED"));
        }
        Ok(())
    }

    fn execute(&mut self, batch: &mut CommandBatch) -> Result<(), Refusal> {
        let transaction = self.transaction.take().ok_or_else(|| Refusal::new("EXEC without MULTI"))?;
        if transaction.is_aborted {
            let message = "the transaction is dropped, since a command in it was refused";
            return Err(Refusal::with_code("EXECABORT", message));
        }
        self.profile = transaction.profile;
        batch.push_transaction(transaction.queued);
        Ok(())
    }

    fn hello(&mut self, hello: Hello) -> Result<Step, Refusal> {
        if let Some(credentials) = &hello.credentials {
            self.log_in(credentials)?;
        }
        if let Some(name) = hello.client_name {
            self.profile.name = name.to_vec();
        }
        self.profile.resp = hello.resp.unwrap_or(self.profile.resp);
        Ok(Step::Done(connection_commands::greeting(self.slot.id, self.profile.resp)))
    }

    /// Without a password, the user `default` gets in with any, as in Redis.
    fn log_in(&mut self, credentials: &Credentials) -> Result<(), Refusal> {
        let (alone, of_default) = match credentials {
            Credentials::Password(password) => (Some(password), None),
            Credentials::User { user, password } => (None, (user == "default").then_some(&password[..])),
            Credentials::Line(rest) => (Some(rest), rest.strip_prefix(b"default ")),
        };
        let is_accepted = match self.server.settings.secrets.password() {
            Some(expected) => {
                alone.is_some_and(|password| expected.accepts(password))
                    || of_default.is_some_and(|password| expected.accepts(password))
            }
            None if alone.is_some() && of_default.is_none() => {
                return Err(Refusal::new("no password is set"));
            }
            None => of_default.is_some(),
        };
        if !is_accepted {
            self.server.clients.wrong_passwords.fetch_add(1, Relaxed);
            limited!(warn, peer = %self.slot.peer(), "a login is refused: wrong password or user");
            return Err(Refusal::with_code("WRONGPASS", "wrong password, or a user other than \"default\""));
        }
        self.unauthenticated_since = None;
        Ok(())
    }
}
