//! What `CLIENT LIST` shows of a client.

use std::fmt;
use std::net::SocketAddr;

use super::resp::Resp;

#[derive(Clone, Copy)]
pub(super) enum Peer {
    Tcp(SocketAddr),
    Unix,
}

impl fmt::Display for Peer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Tcp(address) => address.fmt(f),
            Self::Unix => f.write_str("unix:0"),
        }
    }
}

/// What a client has chosen, and `RESET` takes back.
#[derive(Clone, Default, PartialEq, Eq)]
pub(super) struct Profile {
    pub(super) resp: Resp,
    /// Empty for none.
    pub(super) name: Vec<u8>,
}

pub(super) struct ClientSummary {
    pub(super) id: u64,
    pub(super) peer: Peer,
    pub(super) profile: Profile,
    pub(super) age_seconds: u64,
    pub(super) idle_seconds: u64,
    pub(super) commands: u64,
    /// What counts towards the bound on all clients' buffers.
    pub(super) buffer_bytes: usize,
}

/// One line, with Redis's names.
impl fmt::Display for ClientSummary {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "id={} addr={} name=", self.id, self.peer)?;
        // A name must not pass for another field or another client.
        for &byte in &self.profile.name {
            match byte {
                b'!'..=b'~' if byte != b'=' && byte != b'\\' => write!(f, "{}", char::from(byte))?,
                _ => write!(f, "\\x{byte:02x}")?,
            }
        }
        let flags = if matches!(self.peer, Peer::Unix) { 'U' } else { 'N' };
        write!(f, " age={} idle={} flags={flags} db=0", self.age_seconds, self.idle_seconds)?;
        write!(f, " tot-mem={} tot-cmds={}", self.buffer_bytes, self.commands)?;
        writeln!(f, " user=default resp={}", self.profile.resp as u8)
    }
}
