//! RESP, the Redis protocol: from bytes to requests to commands, and from replies to bytes.

mod command;
mod line;
mod parse;
mod reply;
mod request;
mod table;

pub(super) use command::{
    ClientScope, Command, ConnectionCommand, Credentials, Hello, Page, Query, QueryKind, Read, SlowLogCommand,
};
pub(super) use parse::parse;
pub(super) use reply::{Refusal, Replies, Resp};
pub(super) use request::{Fault, Request, Requests};
pub(super) use table::{COMMANDS, Spec};
