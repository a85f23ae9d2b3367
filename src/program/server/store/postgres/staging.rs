//! Sends a large value in parts, so that no statement is large.
//!
//! The other servers can then tell a slow link, whose statements keep ending, from a frozen server. The parts
//! wait in settings that are local to the transaction, which need no privilege and write nothing.

use tokio_postgres::types::Type;

use super::link::Link;

/// About the most that one statement carries.
pub(super) const STATEMENT_BYTES: usize = 256 << 10;

const STAGE: &str = "SELECT set_config('wordsieve.part_' || $1, encode($2, 'hex'), true) IS NULL";

/// Returns a query whose one column, `bytes`, is `value`. It holds until the next call.
pub(super) async fn stage(link: &Link, value: &[u8]) -> anyhow::Result<String> {
    for (number, part) in (1i32..).zip(value.chunks(STATEMENT_BYTES)) {
        link.execute(STAGE, &[(&number, Type::INT4), (&part, Type::BYTEA)]).await?;
    }
    Ok(format!(
        "SELECT string_agg(decode(current_setting('wordsieve.part_' || n), 'hex'), '' ORDER BY n) AS bytes
        FROM generate_series(1, {}) AS n",
        value.len().div_ceil(STATEMENT_BYTES)
    ))
}
