//! The socket to the database, which notes when bytes last moved.

use std::io;
use std::net::SocketAddr;
use std::path::PathBuf;
use std::pin::Pin;
use std::sync::Arc;
use std::task::{Context, Poll};

use parking_lot::Mutex;
use socket2::SockRef;
use tokio::io::{AsyncRead, AsyncWrite, ReadBuf};
use tokio::net::{TcpStream, UnixStream};
use tokio::time::Instant;

use super::address::Database;

pub(super) enum SocketAddress {
    Tcp(SocketAddr),
    Unix(PathBuf),
}

trait Stream: AsyncRead + AsyncWrite + Send + Unpin {}
impl<S: AsyncRead + AsyncWrite + Send + Unpin> Stream for S {}

pub(super) type LastProgress = Arc<Mutex<Instant>>;

pub(super) struct Socket {
    stream: Box<dyn Stream>,
    pub(super) last_progress: LastProgress,
}

impl Socket {
    pub(super) async fn connect(address: &SocketAddress, database: &Database) -> io::Result<Self> {
        let stream: Box<dyn Stream> = match address {
            SocketAddress::Unix(path) => Box::new(UnixStream::connect(path).await?),
            SocketAddress::Tcp(address) => {
                let stream = TcpStream::connect(address).await?;
                stream.set_nodelay(true)?;
                if let Some(keepalive) = &database.keepalive {
                    SockRef::from(&stream).set_tcp_keepalive(keepalive)?;
                }
                #[cfg(target_os = "linux")]
                if let Some(timeout) = database.tcp_user_timeout {
                    SockRef::from(&stream).set_tcp_user_timeout(Some(timeout))?;
                }
                Box::new(stream)
            }
        };
        Ok(Self { stream, last_progress: Arc::new(Mutex::new(Instant::now())) })
    }

    fn note<T>(&self, polled: Poll<T>) -> Poll<T> {
        if polled.is_ready() {
            *self.last_progress.lock() = Instant::now();
        }
        polled
    }
}

impl AsyncRead for Socket {
    fn poll_read(
        mut self: Pin<&mut Self>,
        context: &mut Context<'_>,
        buffer: &mut ReadBuf<'_>,
    ) -> Poll<io::Result<()>> {
        let polled = Pin::new(&mut self.stream).poll_read(context, buffer);
        self.note(polled)
    }
}

impl AsyncWrite for Socket {
    fn poll_write(
        mut self: Pin<&mut Self>,
        context: &mut Context<'_>,
        bytes: &[u8],
    ) -> Poll<io::Result<usize>> {
        let polled = Pin::new(&mut self.stream).poll_write(context, bytes);
        self.note(polled)
    }

    fn poll_flush(mut self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<io::Result<()>> {
        Pin::new(&mut self.stream).poll_flush(context)
    }

    fn poll_shutdown(mut self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<io::Result<()>> {
        Pin::new(&mut self.stream).poll_shutdown(context)
    }
}
