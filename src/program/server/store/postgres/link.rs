//! One connection to the database, on which nothing waits for ever.

use std::future::poll_fn;
use std::time::Duration;

use anyhow::anyhow;
use tokio::task::JoinHandle;
use tokio_postgres::error::SqlState;
use tokio_postgres::types::{ToSql, Type};
use tokio_postgres::{AsyncMessage, Client, Row};

use super::address::Database;
use crate::program::server::store::interface::Busy;

/// For a statement of bounded size. It is above the `lock_timeout` of a write.
pub(super) const TIMEOUT: Duration = Duration::from_secs(5);
/// For a statement whose work follows a whole dictionary.
pub(super) const LONG_TIMEOUT: Duration = Duration::from_secs(120);

/// Every statement is sent with its types and has no name, so it takes one round trip and suits poolers.
pub(super) type Parameters<'a> = [(&'a (dyn ToSql + Sync), Type)];

/// Dropping it closes the socket, which rolls an open transaction back.
pub(super) struct Link {
    pub(super) client: Client,
    driver: JoinHandle<()>,
}

impl Drop for Link {
    fn drop(&mut self) {
        self.driver.abort();
    }
}

pub(super) async fn within<T>(
    patience: Duration,
    step: impl Future<Output = Result<T, tokio_postgres::Error>>,
) -> anyhow::Result<T> {
    match tokio::time::timeout(patience, step).await {
        Ok(Ok(value)) => Ok(value),
        Ok(Err(error)) if error.code() == Some(&SqlState::LOCK_NOT_AVAILABLE) => Err(Busy.into()),
        // The details of a database's error can quote a client's words.
        Ok(Err(error)) => Err(match error.as_db_error() {
            Some(error) => anyhow!("{} (SQLSTATE {})", error.message(), error.code().code()),
            None => error.into(),
        }),
        Err(_) => Err(anyhow!("no answer came within {patience:?}")),
    }
}

impl Link {
    /// `announce` gets the version in each notification.
    pub(super) async fn connect(
        database: &Database,
        announce: impl Fn(i64) + Send + 'static,
    ) -> anyhow::Result<Self> {
        let hosts = database.config.get_hosts().len().max(1) as u32;
        let each = database.config.get_connect_timeout().copied().unwrap_or_default();
        let connecting = database.config.connect(database.tls.clone());
        let (client, mut connection) =
            within(each.saturating_mul(hosts).saturating_add(TIMEOUT), connecting).await?;
        let driver = tokio::spawn(async move {
            while let Some(Ok(message)) = poll_fn(|context| connection.poll_message(context)).await {
                if let AsyncMessage::Notification(notification) = message
                    && let Ok(version) = notification.payload().parse()
                {
                    announce(version);
                }
            }
        });
        Ok(Self { client, driver })
    }

    /// Runs statements that have no parameters.
    pub(super) async fn run(&self, statements: &str) -> anyhow::Result<()> {
        within(TIMEOUT, self.client.batch_execute(statements)).await
    }

    pub(super) async fn execute(&self, statement: &str, parameters: &Parameters<'_>) -> anyhow::Result<u64> {
        within(TIMEOUT, self.client.execute_typed(statement, parameters)).await
    }

    pub(super) async fn query(
        &self,
        statement: &str,
        parameters: &Parameters<'_>,
    ) -> anyhow::Result<Vec<Row>> {
        within(TIMEOUT, self.client.query_typed(statement, parameters)).await
    }
}
