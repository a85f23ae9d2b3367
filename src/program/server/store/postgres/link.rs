//! One connection to the database, on which nothing waits for ever.

use std::future::poll_fn;
use std::pin::pin;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::SeqCst;
use std::time::Duration;

use anyhow::{bail, ensure};
use tokio::task::JoinHandle;
use tokio::time::{Instant, timeout_at};
use tokio_postgres::error::{Severity, SqlState};
use tokio_postgres::tls::MakeTlsConnect;
use tokio_postgres::types::{ToSql, Type};
use tokio_postgres::{AsyncMessage, Client, Config, Row};

use super::address::Database;
use super::socket::{LastProgress, Socket, SocketAddress};

/// The longest silence in a statement of bounded work. It is above the `lock_timeout` of a write.
pub(super) const TIMEOUT: Duration = Duration::from_secs(5);
/// The same where the work follows a whole dictionary or a huge value.
pub(super) const LONG_TIMEOUT: Duration = Duration::from_secs(120);

/// Every statement is sent with its types and has no name, so it takes one round trip and suits poolers.
pub(super) type Parameters<'a> = [(&'a (dyn ToSql + Sync), Type)];

/// Gets the version in each notification.
pub(super) type Announce = Arc<dyn Fn(i64) + Send + Sync>;

/// A database's error without its details, which can quote a client's words.
#[derive(Debug, thiserror::Error)]
#[error("{message} (SQLSTATE {})", code.code())]
struct SqlError {
    message: String,
    code: SqlState,
}

pub(super) fn has_code(error: &anyhow::Error, code: &SqlState) -> bool {
    error.downcast_ref::<SqlError>().is_some_and(|error| error.code == *code)
}

fn without_details(error: tokio_postgres::Error) -> anyhow::Error {
    match error.as_db_error() {
        Some(error) => SqlError { message: error.message().to_owned(), code: error.code().clone() }.into(),
        // It keeps no `io::Error`, since a broken pipe would pass for a closed standard output.
        None => anyhow::anyhow!("{:#}", anyhow::Error::new(error)),
    }
}

/// Dropping it closes the socket, which rolls an open transaction back.
pub(super) struct Link {
    pub(super) client: Client,
    last_progress: LastProgress,
    has_warning: Arc<AtomicBool>,
    driver: JoinHandle<()>,
}

impl Drop for Link {
    fn drop(&mut self) {
        self.driver.abort();
    }
}

impl Link {
    /// `name` is what the certificate must say. The caller limits the time.
    pub(super) async fn open(
        database: &Database,
        address: &SocketAddress,
        name: &str,
        login: &Config,
        announce: Announce,
    ) -> anyhow::Result<Self> {
        let socket = Socket::connect(address, database).await?;
        let last_progress = Arc::clone(&socket.last_progress);
        let tls = MakeTlsConnect::<Socket>::make_tls_connect(&mut database.tls.clone(), name)?;
        let (client, mut connection) = login.connect_raw(socket, tls).await.map_err(without_details)?;
        let has_warning = Arc::new(AtomicBool::new(false));
        let warned = Arc::clone(&has_warning);
        let driver = tokio::spawn(async move {
            while let Some(Ok(message)) = poll_fn(|context| connection.poll_message(context)).await {
                match message {
                    AsyncMessage::Notification(notification) => {
                        if let Ok(version) = notification.payload().parse() {
                            announce(version);
                        }
                    }
                    AsyncMessage::Notice(notice) if notice.parsed_severity() == Some(Severity::Warning) => {
                        warned.store(true, SeqCst);
                    }
                    _ => {}
                }
            }
        });
        Ok(Self { client, last_progress, has_warning, driver })
    }

    /// Waits for `step` for as long as bytes move, and for `silence` after the last.
    pub(super) async fn within<T>(
        &self,
        silence: Duration,
        step: impl Future<Output = Result<T, tokio_postgres::Error>>,
    ) -> anyhow::Result<T> {
        let (mut step, mut since) = (pin!(step), Instant::now());
        loop {
            if let Ok(result) = timeout_at(since + silence, &mut step).await {
                return result.map_err(without_details);
            }
            let progress = *self.last_progress.lock();
            if progress <= since {
                bail!("no answer came within {silence:?}");
            }
            since = progress;
        }
    }

    /// Runs statements that have no parameters.
    pub(super) async fn run(&self, statements: &str) -> anyhow::Result<()> {
        self.within(TIMEOUT, self.client.batch_execute(statements)).await
    }

    pub(super) async fn execute(&self, statement: &str, parameters: &Parameters<'_>) -> anyhow::Result<u64> {
        self.within(TIMEOUT, self.client.execute_typed(statement, parameters)).await
    }

    pub(super) async fn query(
        &self,
        statement: &str,
        parameters: &Parameters<'_>,
    ) -> anyhow::Result<Vec<Row>> {
        self.within(TIMEOUT, self.client.query_typed(statement, parameters)).await
    }

    /// Succeeds only if the commit is as safe as the database is set up to make it. When the wait for a
    /// synchronous standby is cancelled, PostgreSQL reports success, and only a warning tells.
    pub(super) async fn commit(&self) -> anyhow::Result<()> {
        self.has_warning.store(false, SeqCst);
        self.run("COMMIT").await?;
        ensure!(!self.has_warning.load(SeqCst), "the commit came with a warning, so a standby may lack it");
        Ok(())
    }
}
