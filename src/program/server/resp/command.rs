//! The commands, with their arguments checked.

use bytes::Bytes;

use super::reply::Resp;
use super::request::Arguments;
use crate::program::server::state::{Name, Update};
use crate::{MatchKind, Unit};

#[derive(Clone, Copy)]
pub(crate) enum QueryKind {
    /// Each word once.
    Words,
    Any,
    Matches {
        kind: MatchKind,
        unit: Unit,
        labels: bool,
    },
    Mask(char),
}

#[derive(Clone)]
pub(crate) struct Query {
    pub(crate) name: Bytes,
    pub(crate) text: Bytes,
    pub(crate) kind: QueryKind,
}

#[derive(Clone)]
pub(crate) struct Page {
    pub(crate) name: Bytes,
    pub(crate) cursor: u64,
    pub(crate) count: usize,
    pub(crate) labels: bool,
}

/// A command that looks at the dictionaries, or at the server as the commands before it leave it.
#[derive(Clone)]
pub(crate) enum Read {
    Query(Query),
    Page(Page),
    Describe(Bytes),
    List,
    /// The names of sections. Without any, all.
    Info,
    Clients(ClientScope),
    SlowLog(SlowLogCommand),
}

#[derive(Clone, Copy)]
pub(crate) enum ClientScope {
    All,
    Own,
}

#[derive(Clone, Copy)]
pub(crate) enum SlowLogCommand {
    /// At most so many, the newest first.
    Get(usize),
    Len,
    Reset,
}

pub(crate) enum Credentials {
    Password(Bytes),
    User {
        user: Bytes,
        password: Bytes,
    },
    /// The rest of a plain line: a password, which may hold spaces, with or without `default` before it.
    Line(Bytes),
}

#[derive(Default)]
pub(crate) struct Hello {
    pub(crate) resp: Option<Resp>,
    pub(crate) credentials: Option<Credentials>,
    pub(crate) client_name: Option<Bytes>,
}

/// A command whose reply depends on nothing but the connection.
pub(crate) enum ConnectionCommand {
    Ping,
    Echo(Bytes),
    /// What clients send to describe themselves. It is accepted and dropped.
    Accepted,
    ClientId,
    GetName,
    SetName(Bytes),
    ConfigGet(Arguments),
    CommandCount,
    CommandList,
    CommandDocs,
    /// Without names, every command.
    CommandInfo(Arguments),
}

pub(crate) enum Command {
    Update(Update),
    Read(Read),
    Connection(ConnectionCommand),
    StartDump,
    ContinueDump,
    /// Drop the dictionary of this name when the connection ends.
    DropOnClose(Name),
    Auth(Credentials),
    Hello(Hello),
    Multi,
    Exec,
    Discard,
    Reset,
    Quit,
}
