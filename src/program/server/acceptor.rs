//! Takes an accepted socket to its worker thread, through the limit on clients and the TLS handshake.

use std::io;
use std::net::SocketAddr;
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::time::Duration;

use rustls::ServerConfig;
use socket2::{SockRef, TcpKeepalive};
use tokio::io::{AsyncRead, AsyncWrite, AsyncWriteExt};
use tokio::net::{TcpStream, UnixStream};
use tokio::sync::watch;
use tokio::time::timeout;
use tokio_rustls::TlsAcceptor;
use tokio_rustls::server::TlsStream;

use super::client_list::Peer;
use super::clients::ClientSlot;
use super::connection;
use super::log::limited;
use super::resp::{Refusal, Replies};
use super::shared::Server;
use super::tls::Flushing;
use super::workers::Workers;

/// So many clients over the limit get time to read their error; further ones are closed at once.
pub(super) const MAX_LINGERING: usize = 64;
const HANDSHAKE_TIMEOUT: Duration = Duration::from_secs(10);
/// The first byte of a TLS handshake.
const HANDSHAKE_RECORD: u8 = 0x16;
/// A peer is gone when so many keepalive probes in a row get no answer.
const KEEPALIVE_PROBES: u32 = 3;

/// An accepted socket on its way to a worker, whose runtime it must be registered with.
pub(super) enum Socket {
    Tcp(std::net::TcpStream, SocketAddr),
    Unix(std::os::unix::net::UnixStream),
}

enum Admission {
    Accepted(Arc<ClientSlot>),
    Refused { max_clients: usize, may_linger: bool },
}

pub(super) struct Acceptor<'a> {
    pub(super) server: &'a Arc<Server>,
    pub(super) workers: &'a Workers,
    pub(super) max_clients: usize,
    /// Each task holds a receiver to its end, so their count is that of the open sockets.
    pub(super) open: watch::Sender<()>,
}

impl Acceptor<'_> {
    pub(super) fn admit(&self, socket: Socket) {
        let (server, max_clients) = (Arc::clone(self.server), self.max_clients);
        let peer = match &socket {
            Socket::Tcp(_, address) => Peer::Tcp(*address),
            Socket::Unix(_) => Peer::Unix,
        };
        let admission = if server.clients.len() < max_clients {
            Admission::Accepted(server.clients.add(peer))
        } else {
            server.clients.refused.fetch_add(1, Relaxed);
            limited!(warn, %peer, max_clients, "a client is refused: --max-connections is reached");
            Admission::Refused {
                max_clients,
                may_linger: self.open.receiver_count() < max_clients + MAX_LINGERING,
            }
        };
        let open = self.open.subscribe();
        self.workers.spawn(async move {
            if let Err(error) = attend(&server, admission, socket).await {
                limited!(warn, %peer, "a connection is not accepted: {error}");
            }
            drop(open);
        });
    }
}

async fn attend(server: &Arc<Server>, admission: Admission, socket: Socket) -> io::Result<()> {
    let stream = match socket {
        Socket::Tcp(stream, _) => TcpStream::from_std(stream)?,
        Socket::Unix(stream) => {
            talk(server, admission, UnixStream::from_std(stream)?.into_split()).await;
            return Ok(());
        }
    };
    let _ = stream.set_nodelay(true);
    SockRef::from(&stream).set_tcp_keepalive(&keepalive(server.settings.limits.keepalive))?;
    match server.settings.secrets.tls() {
        None => talk(server, admission, stream.into_split()).await,
        Some(_) if matches!(admission, Admission::Refused { may_linger: false, .. }) => {}
        // Boxed, so that plain connections do not carry the room for its state.
        Some(config) => Box::pin(talk_tls(server, admission, config, stream)).await?,
    }
    Ok(())
}

/// Finds a vanished peer after twice `idle`. The system counts in whole seconds.
fn keepalive(idle: Duration) -> TcpKeepalive {
    let interval = (idle / KEEPALIVE_PROBES).max(Duration::from_secs(1));
    TcpKeepalive::new().with_time(idle).with_interval(interval).with_retries(KEEPALIVE_PROBES)
}

async fn talk_tls(
    server: &Arc<Server>,
    admission: Admission,
    config: Arc<ServerConfig>,
    stream: TcpStream,
) -> io::Result<()> {
    let limit = server.settings.limits.stall.min(HANDSHAKE_TIMEOUT);
    let finished = timeout(limit, handshake(config, stream)).await;
    let finished =
        finished.map_err(|_| io::Error::other(format!("the TLS handshake took over {limit:?}")))?;
    if let Some(stream) = finished? {
        let (reader, writer) = tokio::io::split(stream);
        talk(server, admission, (reader, Flushing::new(writer))).await;
    }
    Ok(())
}

/// `None` if the client leaves without a word, as a load balancer's probe does.
async fn handshake(config: Arc<ServerConfig>, stream: TcpStream) -> io::Result<Option<TlsStream<TcpStream>>> {
    let mut first = [0];
    if !matches!(stream.peek(&mut first).await, Ok(1)) {
        return Ok(None);
    }
    if first != [HANDSHAKE_RECORD] {
        refuse(&Refusal::new("this port takes only TLS"), stream.into_split(), true).await;
        return Err(io::Error::other("the client does not speak TLS"));
    }
    let accepted = TlsAcceptor::from(config).accept(stream).await;
    accepted.map(Some).map_err(|error| io::Error::other(format!("the TLS handshake failed: {error}")))
}

async fn talk(
    server: &Arc<Server>,
    admission: Admission,
    (reader, writer): (impl AsyncRead + Unpin, impl AsyncWrite + Unpin),
) {
    match admission {
        Admission::Accepted(slot) => connection::serve(server, &slot, reader, writer).await,
        Admission::Refused { max_clients, may_linger } => {
            let refusal =
                Refusal::new(format_args!("max number of clients reached: the limit is {max_clients}"));
            refuse(&refusal, (reader, writer), may_linger).await;
        }
    }
}

async fn refuse(
    refusal: &Refusal,
    (reader, mut writer): (impl AsyncRead + Unpin, impl AsyncWrite + Unpin),
    may_linger: bool,
) {
    let _ = writer.write_all(&Replies::with(|reply| reply.refusal(refusal)).bytes).await;
    if may_linger {
        connection::close(reader, writer).await;
    }
}
