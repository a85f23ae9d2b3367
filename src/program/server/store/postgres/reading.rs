//! Reads the whole state, or the log after a position.

use std::collections::HashMap;
use std::pin::pin;
use std::sync::Arc;

use anyhow::Context;
use bytes::Bytes;
use futures_util::TryStreamExt;
use tokio_postgres::error::SqlState;
use tokio_postgres::types::Type;
use tokio_postgres::{Row, SimpleQueryMessage};

use super::link::{LONG_TIMEOUT, Link, TIMEOUT, has_code};
use super::{codec, schema};
use crate::Builder;
use crate::dictionary::List;
use crate::program::server::state::{Catalog, Change, Loader, Name};
use crate::program::server::store::header::header_from;

/// One statement, so that the head and the log are of one moment.
const LOG_AFTER: &str = "
    SELECT head.format, head.version, head.stamp, log.version, log.stamp, log.parent, log.changes
    FROM wordsieve.head LEFT JOIN wordsieve.log ON log.version > $1 AND log.version <= $1 + 256
    ORDER BY log.version";
/// A reader that is far behind applies about this much at a time.
const PORTION_BYTES: usize = 32 << 20;

/// A commit, and so the state after it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Position {
    pub(super) version: i64,
    pub(super) stamp: i64,
}

impl Position {
    fn in_row(row: &Row, column: usize) -> anyhow::Result<Self> {
        Ok(Self { version: row.try_get(column)?, stamp: row.try_get(column + 1)? })
    }
}

/// The commits from some position up to `end`.
pub(super) struct LogSegment {
    pub(super) changes: Vec<Change>,
    pub(super) end: Position,
    pub(super) head: Position,
}

/// `None` if the log does not lead on from `start`: it was trimmed, a commit was too large for it, or the
/// database is of another history.
pub(super) async fn log_after(
    link: &Link,
    start: Position,
    base: &Builder,
) -> anyhow::Result<Option<LogSegment>> {
    let rows =
        link.within(TIMEOUT, link.client.query_typed_raw(LOG_AFTER, [(start.version, Type::INT8)])).await?;
    let mut rows = pin!(rows);
    let (mut changes, mut end, mut head, mut bytes) = (Vec::new(), start, None, 0);
    while let Some(row) = link.within(TIMEOUT, rows.try_next()).await? {
        schema::check_format(row.try_get(0)?)?;
        head = Some(Position::in_row(&row, 1)?);
        let Some(encoded) = row.try_get::<_, Option<&[u8]>>(6)? else { break };
        if row.try_get::<_, i64>(5)? != end.stamp || bytes > PORTION_BYTES {
            break;
        }
        // The tables are the truth, so a row that cannot be read is a gap like any other.
        let Ok(decoded) = codec::decode(Bytes::copy_from_slice(encoded), base) else { break };
        changes.extend(decoded);
        end = Position::in_row(&row, 3)?;
        bytes += encoded.len();
    }
    let head = head.context("the table wordsieve.head is empty")?;
    Ok((end == head || end != start).then_some(LogSegment { changes, end, head }))
}

pub(super) async fn everything(link: &Link, base: &Builder) -> anyhow::Result<(Catalog, Position)> {
    link.run("BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY; SET LOCAL statement_timeout = 0").await?;
    let formats = link.query("SELECT format FROM wordsieve.head", &[]).await?;
    schema::check_format(formats.first().context("the table wordsieve.head is empty")?.try_get(0)?)?;
    schema::check_complete(link).await?;
    let heads = link.query("SELECT version, stamp FROM wordsieve.head", &[]).await?;
    let head = Position::in_row(heads.first().context("the table wordsieve.head is empty")?, 0)?;

    let mut loaders = HashMap::new();
    for row in link.query("SELECT id, name, flags, skip, word_chars FROM wordsieve.dictionaries", &[]).await?
    {
        let id: i64 = row.try_get(0)?;
        let flags = u8::try_from(row.try_get::<_, i16>(2)?)?;
        let header = header_from(id.cast_unsigned(), flags, row.try_get(3)?, row.try_get(4)?)?;
        loaders.insert(id, (Name::new(row.try_get(1)?)?, Loader::new(header, base)));
    }

    let statement = "SELECT dictionary, allowed, word, label FROM wordsieve.words";
    let no_parameters: [(i64, Type); 0] = [];
    let mut rows =
        pin!(link.within(LONG_TIMEOUT, link.client.query_typed_raw(statement, no_parameters)).await?);
    while let Some(row) = link.within(LONG_TIMEOUT, rows.try_next()).await? {
        let (_, loader) = loaders.get_mut(&row.try_get(0)?).context("a word belongs to no dictionary")?;
        let list = if row.try_get(1)? { List::Allowed } else { List::Words };
        loader.push(list, row.try_get(2)?, row.try_get(3)?);
    }
    link.run("COMMIT").await?;

    let mut catalog = Catalog::default();
    for (name, loader) in loaders.into_values() {
        catalog.insert(name, Arc::new(loader.finish()?));
    }
    Ok((catalog, head))
}

/// Whether the commit `wanted`, the child of `parent`, happened. `None` if the log no longer tells. The
/// caller holds the lock, so the commit is not still under way.
pub(super) async fn is_committed(
    link: &Link,
    parent: Position,
    wanted: Position,
) -> anyhow::Result<Option<bool>> {
    let statement = "SELECT head.version, head.stamp, log.stamp
        FROM wordsieve.head LEFT JOIN wordsieve.log ON log.version = $1";
    let rows = link.query(statement, &[(&wanted.version, Type::INT8)]).await?;
    let row = rows.first().context("the table wordsieve.head is empty")?;
    let head = Position::in_row(row, 0)?;
    if head == parent || head == wanted {
        return Ok(Some(head == wanted));
    }
    Ok(row.try_get::<_, Option<i64>>(2)?.map(|stamp| stamp == wanted.stamp))
}

/// The size of the tables on the database's disk, with their indexes. `None` while one is locked, as by
/// `VACUUM FULL`.
pub(super) async fn stored_bytes(link: &Link) -> anyhow::Result<Option<u64>> {
    let statements = "SET LOCAL lock_timeout = '100ms';
        SELECT sum(pg_total_relation_size(oid)) FROM pg_catalog.pg_class
        WHERE relkind = 'r' AND relnamespace = 'wordsieve'::regnamespace";
    let replies = match link.within(TIMEOUT, link.client.simple_query(statements)).await {
        Err(error) if has_code(&error, &SqlState::LOCK_NOT_AVAILABLE) => return Ok(None),
        replies => replies?,
    };
    Ok(replies.iter().find_map(|reply| match reply {
        SimpleQueryMessage::Row(row) => row.get(0)?.parse().ok(),
        _ => None,
    }))
}
