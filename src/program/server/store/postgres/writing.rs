//! The statements of a commit. Words, labels and names reach them only as parameters.

use std::time::Duration;

use anyhow::ensure;
use tokio_postgres::types::Type;

use super::codec;
use super::link::{LONG_TIMEOUT, Link, within};
use super::reading::Position;
use crate::dictionary::List;
use crate::program::server::state::{Change, DictionaryId, Entry, Presence};
use crate::program::server::store::flags::flags_of;
use crate::program::server::store::net_changes::NetChanges;

/// Starts a transaction and waits for the write lock. A server that freezes while it holds the lock loses
/// it, and a commit is durable even where the database's default is not.
///
/// Servers queue on the advisory lock. Waiting for a row takes several locks in turn, each with its own
/// `lock_timeout`, and together they would outlast the link's patience.
pub(super) const LOCK: &str = "
    BEGIN ISOLATION LEVEL READ COMMITTED;
    SET LOCAL lock_timeout = '4s';
    SET LOCAL idle_in_transaction_session_timeout = '15s';
    SELECT set_config('synchronous_commit', 'on', true) WHERE current_setting('synchronous_commit') = 'off';
    SELECT pg_advisory_xact_lock(8606223218684028279);
    SELECT FROM wordsieve.head FOR UPDATE";

const DROP: &str = "
    WITH words AS (DELETE FROM wordsieve.words WHERE dictionary = ANY ($1))
    DELETE FROM wordsieve.dictionaries WHERE id = ANY ($1)";
const CREATE: &str =
    "INSERT INTO wordsieve.dictionaries (id, name, flags, skip, word_chars) VALUES ($1, $2, $3, $4, $5)";
const RENAME: &str = "UPDATE wordsieve.dictionaries SET name = $2 WHERE id = $1";
const PUT: &str = "
    INSERT INTO wordsieve.words (dictionary, allowed, digest, word, label)
    SELECT $1, $2, sha256(word), word, label FROM unnest($3, $4) AS new (word, label)
    ON CONFLICT (dictionary, allowed, digest) DO UPDATE SET label = excluded.label";
const REMOVE: &str = "
    DELETE FROM wordsieve.words WHERE dictionary = $1 AND allowed = $2
    AND digest = ANY (ARRAY(SELECT sha256(word) FROM unnest($3) AS old (word)))";
const ADVANCE: &str = "
    WITH logged AS (INSERT INTO wordsieve.log (version, stamp, parent, changes) VALUES ($1, $2, $3, $4)),
    moved AS (UPDATE wordsieve.head SET version = $1, stamp = $2 WHERE stamp = $3 RETURNING version)
    SELECT pg_notify('wordsieve', version::text) FROM moved";
const TRIM: &str = "
    DELETE FROM wordsieve.log WHERE version = ANY (ARRAY(
        SELECT version FROM wordsieve.log WHERE written < now() - make_interval(secs => $1)
        LIMIT $2 FOR UPDATE SKIP LOCKED))";

const TRIMMED_ROWS: i64 = 20_000;
/// The most that one statement carries, so that its time is bounded.
const STATEMENT_ROWS: usize = 5000;
const STATEMENT_BYTES: usize = 4 << 20;

/// Writes all but the `COMMIT` that takes the database from `parent` to `next`.
pub(super) async fn write(
    link: &Link,
    changes: &[Change],
    parent: Position,
    next: Position,
) -> anyhow::Result<()> {
    let net = NetChanges::of(changes);
    write_names(link, &net).await?;
    for (&(id, list), entries) in &net.entries {
        let mut rest = &entries[..];
        while !rest.is_empty() {
            let (portion, later) = rest.split_at(portion_len(rest));
            write_entries(link, id, list, portion).await?;
            rest = later;
        }
    }
    let encoded = codec::encode(changes);
    let parameters = [
        (&next.version as _, Type::INT8),
        (&next.stamp as _, Type::INT8),
        (&parent.stamp as _, Type::INT8),
        (&encoded as _, Type::BYTEA),
    ];
    let moved = link.query(ADVANCE, &parameters).await?;
    ensure!(moved.len() == 1, "the database changed under the lock; a pooler must keep transactions whole");
    Ok(())
}

async fn write_names(link: &Link, net: &NetChanges<'_>) -> anyhow::Result<()> {
    if !net.dropped.is_empty() {
        let ids: Vec<i64> = net.dropped.iter().map(|id| id.0.cast_signed()).collect();
        within(LONG_TIMEOUT, link.client.execute_typed(DROP, &[(&ids, Type::INT8_ARRAY)])).await?;
    }
    for (id, created) in &net.created {
        let options = &created.header.options;
        link.execute(
            CREATE,
            &[
                (&id.0.cast_signed(), Type::INT8),
                (&created.name.bytes(), Type::BYTEA),
                (&i16::from(flags_of(created.header)), Type::INT2),
                (&options.skip.as_bytes(), Type::BYTEA),
                (&options.word_chars.as_bytes(), Type::BYTEA),
            ],
        )
        .await?;
    }
    for (id, name) in &net.renamed {
        link.execute(RENAME, &[(&id.0.cast_signed(), Type::INT8), (&name.bytes(), Type::BYTEA)]).await?;
    }
    Ok(())
}

/// How many of `entries` go into the next statement: at least one.
fn portion_len(entries: &[Entry]) -> usize {
    let mut bytes = 0;
    for (taken, entry) in entries.iter().enumerate() {
        if taken == STATEMENT_ROWS || bytes > STATEMENT_BYTES {
            return taken;
        }
        bytes += entry.word.len();
        if let Presence::Present { label: Some(label) } = &entry.presence {
            bytes += label.len();
        }
    }
    entries.len()
}

async fn write_entries(link: &Link, id: DictionaryId, list: List, entries: &[Entry]) -> anyhow::Result<()> {
    let (mut put, mut labels, mut removed) = (Vec::new(), Vec::new(), Vec::new());
    for entry in entries {
        match &entry.presence {
            Presence::Absent => removed.push(&entry.word[..]),
            Presence::Present { label } => {
                put.push(&entry.word[..]);
                labels.push(label.as_deref());
            }
        }
    }
    let (id, allowed) = (id.0.cast_signed(), list == List::Allowed);
    if !put.is_empty() {
        let (words, labels) = ((&put as _, Type::BYTEA_ARRAY), (&labels as _, Type::BYTEA_ARRAY));
        link.execute(PUT, &[(&id, Type::INT8), (&allowed, Type::BOOL), words, labels]).await?;
    }
    if !removed.is_empty() {
        link.execute(REMOVE, &[(&id, Type::INT8), (&allowed, Type::BOOL), (&removed, Type::BYTEA_ARRAY)])
            .await?;
    }
    Ok(())
}

/// Deletes old rows of the log, and says whether those were all.
pub(super) async fn trim(link: &Link, retention: Duration) -> anyhow::Result<bool> {
    let rows =
        link.execute(TRIM, &[(&retention.as_secs_f64(), Type::FLOAT8), (&TRIMMED_ROWS, Type::INT8)]).await?;
    Ok(rows < TRIMMED_ROWS.cast_unsigned())
}
