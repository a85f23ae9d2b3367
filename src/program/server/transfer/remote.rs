//! Just enough of a client to dump, load and check a running server.

use std::io::{self, Read, Write};
use std::net::{SocketAddr, TcpStream, ToSocketAddrs};
use std::os::unix::net::UnixStream;
use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use anyhow::{Context, anyhow, bail};
use redis_protocol::resp2::decode::decode;
use redis_protocol::resp2::types::OwnedFrame;
use rustls::pki_types::ServerName;
use rustls::{ClientConnection, StreamOwned};

use crate::program::input::Escaped;
use crate::program::server::password::Password;
use crate::program::server::resp::Replies;
use crate::program::server::tls::{Trust, client_config};

/// For one reply. A commit that drops a large dictionary is the slowest.
const TIMEOUT: Duration = Duration::from_secs(300);
/// So many commands are sent before their replies are read, and can share a commit.
const PIPELINE: usize = 256;

pub(crate) enum Address {
    /// `HOST:PORT`.
    Tcp(String, Option<ClientTls>),
    Unix(PathBuf),
}

pub(crate) struct ClientTls {
    /// A PEM file. Without it, the system's authorities count.
    pub(crate) authorities: Option<PathBuf>,
    /// What the certificate must name, if not the host.
    pub(crate) name: Option<String>,
}

pub(crate) struct ServerAccess {
    pub(crate) address: Address,
    pub(crate) password: Option<Password>,
}

trait Stream: Read + Write {}
impl<S: Read + Write> Stream for S {}

pub(super) struct Remote {
    stream: Box<dyn Stream>,
    input: Vec<u8>,
    /// The commands whose replies have not been read.
    unanswered: usize,
}

impl ClientTls {
    fn handshake(&self, address: &str, mut stream: TcpStream) -> anyhow::Result<Box<dyn Stream>> {
        let host = address.rsplit_once(':').map_or(address, |(host, _)| host).trim_matches(['[', ']']);
        let name = ServerName::try_from(self.name.as_deref().unwrap_or(host).to_owned())?;
        let config =
            client_config(Trust::IssuerAndName(self.authorities.as_deref()), rustls::DEFAULT_VERSIONS)?;
        let mut connection = ClientConnection::new(Arc::new(config), name)?;
        connection.complete_io(&mut stream).map_err(|error| anyhow!("the TLS handshake failed: {error}"))?;
        Ok(Box::new(StreamOwned::new(connection, stream)))
    }
}

fn open(address: &Address) -> anyhow::Result<Box<dyn Stream>> {
    Ok(match address {
        Address::Tcp(address, tls) => {
            // `serve` prefers IPv4 too.
            let mut candidates = Vec::from_iter(address.to_socket_addrs()?);
            candidates.sort_by_key(SocketAddr::is_ipv6);
            let stream = TcpStream::connect(&candidates[..])?;
            stream.set_nodelay(true)?;
            stream.set_read_timeout(Some(TIMEOUT))?;
            stream.set_write_timeout(Some(TIMEOUT))?;
            match tls {
                Some(tls) => tls.handshake(address, stream)?,
                None => Box::new(stream),
            }
        }
        Address::Unix(path) => {
            let stream = UnixStream::connect(path)?;
            stream.set_read_timeout(Some(TIMEOUT))?;
            stream.set_write_timeout(Some(TIMEOUT))?;
            Box::new(stream)
        }
    })
}

/// It keeps no `io::Error`, since a broken pipe would pass for a closed standard output, which is no failure.
fn lost(error: io::Error) -> anyhow::Error {
    anyhow!("the connection to the server was lost: {error}")
}

impl Remote {
    pub(super) fn connect(ServerAccess { address, password }: &ServerAccess) -> anyhow::Result<Self> {
        let stream = open(address).with_context(|| match address {
            Address::Tcp(address, _) => format!("cannot connect to {}", Escaped(address.as_bytes())),
            Address::Unix(path) => format!("cannot connect to {}", Escaped::path(path)),
        })?;
        let mut remote = Self { stream, input: Vec::new(), unanswered: 0 };
        match password {
            Some(password) => remote.call(&[b"AUTH", b"default", password.reveal()])?,
            None => remote.call(&[b"PING"])?,
        };
        Ok(remote)
    }

    /// Sends a command. An error that it gets comes back from this or a later call.
    pub(super) fn send(&mut self, command: &[&[u8]]) -> anyhow::Result<()> {
        if self.unanswered == PIPELINE {
            self.last_reply()?;
        }
        let mut request = Replies::default();
        request.array(command.len());
        command.iter().for_each(|argument| request.string(argument));
        self.unanswered += 1;
        // A server that refuses a request says why before it closes.
        self.stream
            .write_all(&request.bytes)
            .and_then(|()| self.stream.flush())
            .map_err(|error| self.last_reply().err().unwrap_or_else(|| lost(error)))
    }

    pub(super) fn call(&mut self, command: &[&[u8]]) -> anyhow::Result<OwnedFrame> {
        self.send(command)?;
        self.last_reply()
    }

    /// Reads all the replies that are due, and fails at the first error.
    pub(super) fn last_reply(&mut self) -> anyhow::Result<OwnedFrame> {
        let mut reply = OwnedFrame::Null;
        while self.unanswered > 0 {
            reply = self.receive()?;
            let items =
                if let OwnedFrame::Array(items) = &reply { &items[..] } else { std::slice::from_ref(&reply) };
            for item in items {
                if let OwnedFrame::Error(message) = item {
                    bail!("the server says: {}", Escaped(message.as_bytes()));
                }
            }
        }
        Ok(reply)
    }

    /// Sends `verb` with each of `names`, whatever the replies are.
    pub(super) fn try_each(&mut self, verb: &[u8], names: &[String]) -> anyhow::Result<()> {
        for some in names.chunks(PIPELINE) {
            self.skip_replies()?;
            some.iter().try_for_each(|name| self.send(&[verb, name.as_bytes()]))?;
        }
        self.skip_replies()
    }

    /// Reads all the replies that are due, whatever they are.
    pub(super) fn skip_replies(&mut self) -> anyhow::Result<()> {
        while self.unanswered > 0 {
            self.receive()?;
        }
        Ok(())
    }

    fn receive(&mut self) -> anyhow::Result<OwnedFrame> {
        loop {
            let decoded = decode(&self.input).map_err(|_| anyhow!("the server does not speak RESP"))?;
            if let Some((reply, length)) = decoded {
                self.input.drain(..length);
                self.unanswered -= 1;
                return Ok(reply);
            }
            let mut part = [0; 64 << 10];
            match self.stream.read(&mut part) {
                Ok(0) => bail!("the server closed the connection"),
                Ok(read) => self.input.extend_from_slice(&part[..read]),
                // A signal ends a read that has a timeout, even where its handler asks for a restart.
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                Err(error) => return Err(lost(error)),
            }
        }
    }
}
