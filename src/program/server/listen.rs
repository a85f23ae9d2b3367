//! Binds the sockets, accepts connections, and ends them on a signal.

use std::io::{self, Write};
use std::os::unix::fs::FileTypeExt;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::time::Duration;

use anyhow::Context;
use rustix::process::{Resource, Rlimit, getrlimit, setrlimit};
use tokio::io::{AsyncRead, AsyncWrite, AsyncWriteExt};
use tokio::net::{TcpListener, UnixListener};
use tokio::signal::unix::{SignalKind, signal};
use tokio::sync::watch;

use super::reply::{Refusal, Replies};
use super::{Server, connection};
use crate::program::input::{Escaped, report};

/// How long the commands in progress get after a signal, in case a client does not read.
const SHUTDOWN_GRACE: Duration = Duration::from_secs(10);
/// So many clients over the limit get time to read their error; further ones are closed at once.
const TURNED_AWAY: usize = 64;
/// File descriptors for the store, the listeners and the runtime.
const OWN_FILES: usize = 32;

/// Removes its socket file when dropped.
struct UnixSocket {
    listener: UnixListener,
    path: PathBuf,
}

impl UnixSocket {
    fn bind(path: &Path) -> io::Result<Self> {
        let is_socket = path.symlink_metadata().is_ok_and(|metadata| metadata.file_type().is_socket());
        let is_abandoned = || {
            std::os::unix::net::UnixStream::connect(path)
                .is_err_and(|e| e.kind() == io::ErrorKind::ConnectionRefused)
        };
        if is_socket && is_abandoned() {
            std::fs::remove_file(path)?;
        }
        Ok(Self { listener: UnixListener::bind(path)?, path: path.to_owned() })
    }
}

impl Drop for UnixSocket {
    fn drop(&mut self) {
        let _ = std::fs::remove_file(&self.path);
    }
}

pub(super) async fn serve(server: &Arc<Server>) -> anyhow::Result<()> {
    let (mut interrupt, mut terminate) = (signal(SignalKind::interrupt())?, signal(SignalKind::terminate())?);
    // With a handler, a write past the file-size limit fails as on a full disk and does not kill.
    let _too_large = signal(SignalKind::from_raw(signal_hook::consts::SIGXFSZ))?;
    let max_clients = allow_connections(server.options.limits.connections);

    let (mut tcp, mut unix, mut announcement) = (None, None, String::new());
    if let Some(address) = server.options.tcp {
        let listener =
            TcpListener::bind(address).await.with_context(|| format!("cannot listen on {address}"))?;
        announcement += &format!("listening on {}\n", listener.local_addr()?);
        tcp = Some(listener);
    }
    if let Some(path) = &server.options.unix {
        let name = Escaped::path(path);
        unix = Some(UnixSocket::bind(path).with_context(|| format!("cannot listen on {name}"))?);
        announcement += &format!("listening on {name}\n");
    }
    // A server whose output is closed still serves.
    let _ = io::stdout().write_all(announcement.as_bytes());

    let (stop, _) = watch::channel(());
    loop {
        let accepted = tokio::select! {
            Some(accepted) = async { Some(tcp.as_ref()?.accept().await) } => accepted.map(|(stream, _)| {
                let _ = stream.set_nodelay(true);
                admit(server, stream.into_split(), max_clients, &stop);
            }),
            Some(accepted) = async { Some(unix.as_ref()?.listener.accept().await) } => {
                accepted.map(|(stream, _)| admit(server, stream.into_split(), max_clients, &stop))
            }
            _ = interrupt.recv() => break,
            _ = terminate.recv() => break,
        };
        if let Err(error) = accepted {
            report(format_args!("cannot accept a connection: {error}"));
            tokio::time::sleep(Duration::from_millis(100)).await;
        }
    }
    drop((tcp, unix));
    stop.send_replace(());
    if tokio::time::timeout(SHUTDOWN_GRACE, stop.closed()).await.is_err() {
        report(format_args!("closing {} connections that have not finished", stop.receiver_count()));
    }
    Ok(())
}

/// Raises the limit on open files as far as needed and allowed. Returns the connections that fit.
fn allow_connections(wanted: usize) -> usize {
    let (limit, spare) = (getrlimit(Resource::Nofile), OWN_FILES + TURNED_AWAY);
    let needed = wanted.saturating_add(spare) as u64;
    if limit.current.is_some_and(|current| current < needed) {
        let raised = limit.maximum.map_or(needed, |maximum| maximum.min(needed));
        let _ = setrlimit(Resource::Nofile, Rlimit { current: Some(raised), ..limit });
    }
    let files = getrlimit(Resource::Nofile).current.map_or(needed, |current| current.min(needed));
    let allowed = (files as usize).saturating_sub(spare).max(1);
    if allowed < wanted {
        report(format_args!("warning: the limit on open files leaves room for {allowed} connections"));
    }
    allowed
}

/// A place among the clients, given back when dropped.
struct Seat(Arc<Server>);

impl Drop for Seat {
    fn drop(&mut self) {
        self.0.counters.clients.fetch_sub(1, Relaxed);
    }
}

fn admit(
    server: &Arc<Server>,
    (reader, mut writer): (impl AsyncRead + Unpin + Send + 'static, impl AsyncWrite + Unpin + Send + 'static),
    max_clients: usize,
    stop: &watch::Sender<()>,
) {
    // Each task holds a receiver to its end, so their count is that of the open sockets.
    let (counters, sockets, stop) = (&server.counters, stop.receiver_count(), stop.subscribe());
    if counters.clients.load(Relaxed) < max_clients {
        counters.clients.fetch_add(1, Relaxed);
        let seat = Seat(Arc::clone(server));
        tokio::spawn(async move { connection::serve(&seat.0, reader, writer, stop).await });
        return;
    }
    counters.refused_connections.fetch_add(1, Relaxed);
    tokio::spawn(async move {
        let refusal = Refusal::new(format_args!("max number of clients reached: the limit is {max_clients}"));
        let _ = writer.write_all(&Replies::with(|reply| reply.refusal(&refusal)).bytes).await;
        if sockets < max_clients + TURNED_AWAY {
            connection::close(reader, writer).await;
        }
        drop(stop);
    });
}
