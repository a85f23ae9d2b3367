//! The write lock, which puts all servers' commits in one order.

use tokio_postgres::error::SqlState;

use super::link::{Link, has_code};
use crate::program::server::store::interface::Busy;

/// A role's own time limits give way to these, and a commit is durable even where the database's default
/// is not.
///
/// Servers queue on the advisory lock. Waiting for a row takes several locks in turn, each with its own
/// `lock_timeout`, and together they would outlast the link's timeout. Locking the row also writes to the
/// WAL, so that even a commit without changes waits for the disk and for synchronous standbys.
const TAKE: &str = "
    BEGIN ISOLATION LEVEL READ COMMITTED;
    SET LOCAL statement_timeout = 0;
    SET LOCAL lock_timeout = '4s';
    SET LOCAL idle_in_transaction_session_timeout = '15s';
    SET LOCAL client_min_messages = warning;
    SELECT set_config('synchronous_commit', 'on', true) WHERE current_setting('synchronous_commit') = 'off';
    SELECT set_config('transaction_timeout', '0', true) WHERE current_setting('transaction_timeout', true) <> '0';
    SELECT pg_advisory_xact_lock(8606223218684028279);
    SELECT FROM wordsieve.head FOR UPDATE";

/// PostgreSQL's idle timer does not run inside a statement, so a server that freezes there would hold the
/// lock for good. No statement is large, so one that has waited this long for its client is stuck.
const END_FROZEN_HOLDER: &str = "
    SELECT pg_terminate_backend(pid) FROM pg_catalog.pg_locks JOIN pg_catalog.pg_stat_activity USING (pid)
    WHERE locktype = 'advisory' AND granted AND objsubid = 1 AND datname = current_database()
    AND (classid::bigint << 32 | objid::bigint) = 8606223218684028279
    AND state = 'active' AND wait_event IN ('ClientRead', 'ClientWrite')
    AND state_change < clock_timestamp() - interval '10 seconds'";

/// Starts a transaction and waits for the lock. After [`Busy`], the transaction must be rolled back.
pub(super) async fn take(link: &Link) -> anyhow::Result<()> {
    link.run(TAKE).await.map_err(|error| {
        // Before version 13, a role's `statement_timeout` has started before it can be switched off.
        let has_waited =
            has_code(&error, &SqlState::LOCK_NOT_AVAILABLE) || has_code(&error, &SqlState::QUERY_CANCELED);
        if has_waited { Busy.into() } else { error }
    })
}

/// Ends the session of a frozen server that holds the lock, and says whether there was one.
pub(super) async fn end_frozen_holder(link: &Link) -> anyhow::Result<bool> {
    Ok(!link.query(END_FROZEN_HOLDER, &[]).await?.is_empty())
}
