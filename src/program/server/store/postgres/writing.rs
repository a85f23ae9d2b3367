//! The statements of a commit. Words, labels and names reach them only as parameters.

use std::time::Duration;

use anyhow::ensure;
use tokio_postgres::SimpleQueryMessage;
use tokio_postgres::types::Type;

use super::codec;
use super::link::{LONG_TIMEOUT, Link, TIMEOUT};
use super::reading::Position;
use super::staging::{STATEMENT_BYTES, stage};
use crate::dictionary::List;
use crate::program::server::state::{Change, DictionaryId, Entry, Presence, SortedEntries};
use crate::program::server::store::header::StoredHeader;
use crate::program::server::store::net_changes::NetChanges;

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

const TRIMMED_ROWS: u64 = 20_000;
/// The most that one statement carries, so that its time is bounded.
const STATEMENT_ROWS: usize = 5000;

/// Writes all but the `COMMIT` that takes the database from `parent` to `next`.
pub(super) async fn write(
    link: &Link,
    changes: &[Change],
    parent: Position,
    next: Position,
) -> anyhow::Result<()> {
    let net = NetChanges::of(changes);
    write_names(link, &net).await?;
    for (id, list, entries) in net.lists() {
        write_list(link, id, list, &entries).await?;
    }
    advance(link, codec::encode(changes), parent, next).await
}

/// Logs the commit, moves the head, and tells the other servers.
async fn advance(
    link: &Link,
    mut encoded: Option<Vec<u8>>,
    parent: Position,
    next: Position,
) -> anyhow::Result<()> {
    let (changes, silence) = match encoded.take_if(|encoded| encoded.len() > STATEMENT_BYTES) {
        Some(large) => (stage(link, &large).await?, LONG_TIMEOUT),
        None => ("$4".to_owned(), TIMEOUT),
    };
    let statement = format!(
        "WITH logged AS (INSERT INTO wordsieve.log (version, stamp, parent, changes) VALUES ($1, $2, $3, ({changes}))),
        moved AS (UPDATE wordsieve.head SET version = $1, stamp = $2 WHERE stamp = $3 RETURNING version)
        SELECT pg_notify('wordsieve', version::text) FROM moved"
    );
    let parameters = [
        (&next.version as _, Type::INT8),
        (&next.stamp as _, Type::INT8),
        (&parent.stamp as _, Type::INT8),
        (&encoded as _, Type::BYTEA),
    ];
    let moved = link.within(silence, link.client.query_typed(&statement, &parameters)).await?;
    ensure!(moved.len() == 1, "the database changed under the lock; a pooler must keep transactions whole");
    Ok(())
}

async fn write_names(link: &Link, net: &NetChanges<'_>) -> anyhow::Result<()> {
    if !net.dropped.is_empty() {
        let ids: Vec<i64> = net.dropped.iter().map(|id| id.0.cast_signed()).collect();
        link.within(LONG_TIMEOUT, link.client.execute_typed(DROP, &[(&ids, Type::INT8_ARRAY)])).await?;
    }
    for (id, created) in &net.created {
        let header = StoredHeader::of(created.header);
        link.execute(
            CREATE,
            &[
                (&id.0.cast_signed(), Type::INT8),
                (&created.name.bytes(), Type::BYTEA),
                (&i16::from(header.flags), Type::INT2),
                (&header.skip.as_bytes(), Type::BYTEA),
                (&header.word_chars.as_bytes(), Type::BYTEA),
            ],
        )
        .await?;
    }
    for (id, name) in &net.renamed {
        link.execute(RENAME, &[(&id.0.cast_signed(), Type::INT8), (&name.bytes(), Type::BYTEA)]).await?;
    }
    Ok(())
}

async fn write_list(
    link: &Link,
    id: DictionaryId,
    list: List,
    entries: &SortedEntries,
) -> anyhow::Result<()> {
    let (mut portion, mut portion_bytes) = (Vec::new(), 0);
    for entry in entries.iter() {
        let bytes = entry.word.len() + entry.label().map_or(0, <[u8]>::len);
        if bytes > STATEMENT_BYTES {
            write_large_entry(link, id, list, entry).await?;
            continue;
        }
        if portion.len() == STATEMENT_ROWS || portion_bytes + bytes > STATEMENT_BYTES {
            write_entries(link, id, list, &portion).await?;
            (portion, portion_bytes) = (Vec::new(), 0);
        }
        portion.push(entry);
        portion_bytes += bytes;
    }
    write_entries(link, id, list, &portion).await
}

async fn write_large_entry(
    link: &Link,
    id: DictionaryId,
    list: List,
    entry: Entry<'_>,
) -> anyhow::Result<()> {
    let staged = stage(link, &[entry.word, entry.label().unwrap_or_default()].concat()).await?;
    let statement = match entry.presence {
        Presence::Absent => format!(
            "DELETE FROM wordsieve.words WHERE dictionary = $1 AND allowed = $2 AND digest = sha256(({staged}))"
        ),
        Presence::Present { .. } => format!(
            "INSERT INTO wordsieve.words (dictionary, allowed, digest, word, label)
            SELECT $1, $2, sha256(substr(bytes, 1, $3)), substr(bytes, 1, $3), CASE WHEN $4 THEN substr(bytes, $3 + 1) END
            FROM ({staged}) AS staged
            ON CONFLICT (dictionary, allowed, digest) DO UPDATE SET label = excluded.label"
        ),
    };
    let (id, allowed) = (id.0.cast_signed(), list == List::Allowed);
    let (word_bytes, has_label) = (i32::try_from(entry.word.len())?, entry.label().is_some());
    let parameters = [
        (&id as _, Type::INT8),
        (&allowed as _, Type::BOOL),
        (&word_bytes as _, Type::INT4),
        (&has_label as _, Type::BOOL),
    ];
    link.within(LONG_TIMEOUT, link.client.execute_typed(&statement, &parameters)).await.map(drop)
}

async fn write_entries(
    link: &Link,
    id: DictionaryId,
    list: List,
    entries: &[Entry<'_>],
) -> anyhow::Result<()> {
    let (mut put, mut labels, mut removed) = (Vec::new(), Vec::new(), Vec::new());
    for entry in entries {
        match entry.presence {
            Presence::Absent => removed.push(entry.word),
            Presence::Present { label } => {
                put.push(entry.word);
                labels.push(label);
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

/// Deletes old rows of the log, and says whether those were all. It waits for no standby: a trim that is
/// lost is done again.
pub(super) async fn trim(link: &Link, retention: Duration) -> anyhow::Result<bool> {
    let statements = format!(
        "SET LOCAL synchronous_commit = off;
        SET LOCAL statement_timeout = 0;
        DELETE FROM wordsieve.log WHERE version = ANY (ARRAY(
            SELECT version FROM wordsieve.log WHERE written < now() - make_interval(secs => {})
            LIMIT {TRIMMED_ROWS} FOR UPDATE SKIP LOCKED))",
        retention.as_secs_f64()
    );
    let replies = link.within(TIMEOUT, link.client.simple_query(&statements)).await?;
    Ok(!matches!(replies.last(), Some(SimpleQueryMessage::CommandComplete(TRIMMED_ROWS))))
}
