//! Binds the sockets, accepts connections, and ends them on a signal.

use std::io::{self, Write};
use std::os::unix::fs::FileTypeExt;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use std::time::Duration;

use anyhow::Context;
use rustix::process::{Resource, Rlimit, getrlimit, setrlimit};
use tokio::net::{TcpListener, UnixListener};
use tokio::signal::unix::{SignalKind, signal};
use tokio::sync::watch;
use tracing::{info, warn};

use super::acceptor::{Acceptor, MAX_LINGERING, Socket};
use super::log::limited;
use super::shared::Server;
use super::workers::Workers;
use crate::program::input::Escaped;

/// How long the commands in progress get after a signal, in case a client does not read.
const SHUTDOWN_GRACE: Duration = Duration::from_secs(10);
/// File descriptors for the store, the listeners and their runtimes.
const OWN_FILES: usize = 36;
const WORKER_FILES: usize = 4;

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

pub(super) fn serve(server: &Arc<Server>) -> anyhow::Result<()> {
    let max_clients = allow_connections(server.settings.limits.connections, server.settings.threads.get());
    let workers = Workers::new(server.settings.threads)?;
    let acceptor = Acceptor { server, workers: &workers, max_clients, open: watch::channel(()).0 };
    let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build();
    runtime.context("cannot start the worker threads")?.block_on(accept(server, &acceptor))
}

async fn accept(server: &Server, acceptor: &Acceptor<'_>) -> anyhow::Result<()> {
    let (mut interrupt, mut terminate) = (signal(SignalKind::interrupt())?, signal(SignalKind::terminate())?);
    // With a handler, a write past the file-size limit fails as on a full disk and does not kill.
    let _too_large = signal(SignalKind::from_raw(signal_hook::consts::SIGXFSZ))?;

    let (mut tcp, mut unix, mut announcement) = (None, None, String::new());
    if let Some(address) = server.settings.tcp {
        let listener =
            TcpListener::bind(address).await.with_context(|| format!("cannot listen on {address}"))?;
        let address = listener.local_addr()?;
        info!(%address, tls = server.settings.secrets.tls().is_some(), "accepting clients");
        announcement += &format!("listening on {address}\n");
        tcp = Some(listener);
    }
    if let Some(path) = &server.settings.unix {
        let name = Escaped::path(path);
        unix = Some(UnixSocket::bind(path).with_context(|| format!("cannot listen on {name}"))?);
        info!(address = %name, "accepting clients");
        announcement += &format!("listening on {name}\n");
    }
    // A server whose output is closed still serves.
    let _ = io::stdout().write_all(announcement.as_bytes());

    let signal = loop {
        let accepted = tokio::select! {
            Some(accepted) = async { Some(tcp.as_ref()?.accept().await) } => {
                accepted.and_then(|(stream, peer)| Ok(Socket::Tcp(stream.into_std()?, peer)))
            }
            Some(accepted) = async { Some(unix.as_ref()?.listener.accept().await) } => {
                accepted.and_then(|(stream, _)| stream.into_std()).map(Socket::Unix)
            }
            _ = interrupt.recv() => break "SIGINT",
            _ = terminate.recv() => break "SIGTERM",
        };
        if let Err(error) = accepted.map(|socket| acceptor.admit(socket)) {
            limited!(error, "cannot accept a connection: {error}");
            tokio::time::sleep(Duration::from_millis(100)).await;
        }
    };
    info!(signal, clients = server.clients.len(), "stopping");
    drop((tcp, unix));
    server.clients.stop();
    if tokio::time::timeout(SHUTDOWN_GRACE, acceptor.open.closed()).await.is_err() {
        warn!("closing {} connections that have not finished", acceptor.open.receiver_count());
    }
    Ok(())
}

/// Raises the limit on open files as far as needed and allowed. Returns the connections that fit.
fn allow_connections(wanted: usize, workers: usize) -> usize {
    let (limit, spare) = (getrlimit(Resource::Nofile), OWN_FILES + WORKER_FILES * workers + MAX_LINGERING);
    let needed = wanted.saturating_add(spare) as u64;
    if limit.current.is_some_and(|current| current < needed) {
        let raised = limit.maximum.map_or(needed, |maximum| maximum.min(needed));
        let _ = setrlimit(Resource::Nofile, Rlimit { current: Some(raised), ..limit });
    }
    let files = getrlimit(Resource::Nofile).current.map_or(needed, |current| current.min(needed));
    let allowed = (files as usize).saturating_sub(spare).max(1);
    if allowed < wanted {
        warn!("the limit on open files leaves room for {allowed} connections");
    }
    allowed
}
