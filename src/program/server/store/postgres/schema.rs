//! The tables, and making them on first use. docs/postgres.md describes them.

use anyhow::ensure;

use super::link::Link;

pub(super) const FORMAT: i32 = 1;

/// A word can be longer than an index entry, so the key holds its SHA-256. A name is at most 256 bytes.
const TABLES: &str = "
    CREATE TABLE wordsieve.head (
        only_row boolean PRIMARY KEY DEFAULT true CHECK (only_row),
        format integer NOT NULL,
        version bigint NOT NULL,
        stamp bigint NOT NULL
    );
    CREATE TABLE wordsieve.dictionaries (
        id bigint PRIMARY KEY,
        name bytea NOT NULL,
        flags smallint NOT NULL,
        skip bytea NOT NULL,
        word_chars bytea NOT NULL
    );
    CREATE TABLE wordsieve.words (
        dictionary bigint NOT NULL,
        allowed boolean NOT NULL,
        digest bytea NOT NULL,
        word bytea NOT NULL,
        label bytea,
        PRIMARY KEY (dictionary, allowed, digest)
    );
    CREATE TABLE wordsieve.log (
        version bigint PRIMARY KEY,
        stamp bigint NOT NULL,
        parent bigint NOT NULL,
        written timestamptz NOT NULL DEFAULT clock_timestamp(),
        changes bytea
    );
    CREATE INDEX ON wordsieve.log (written);
    INSERT INTO wordsieve.head (format, version, stamp) VALUES (1, 0, (random() * 4e18)::bigint);
";

/// The key is "wordsiev" in ASCII. Servers that start together take turns here.
const LOCK_CREATION: &str = "
    BEGIN ISOLATION LEVEL READ COMMITTED;
    SET LOCAL statement_timeout = 0;
    SET LOCAL lock_timeout = 0;
    SELECT pg_advisory_xact_lock(8606223218684028278)";

pub(super) async fn exists(link: &Link) -> anyhow::Result<bool> {
    let statement = "SELECT FROM pg_catalog.pg_tables WHERE schemaname = 'wordsieve' AND tablename = 'head'";
    Ok(!link.query(statement, &[]).await?.is_empty())
}

pub(super) async fn create_if_absent(link: &Link) -> anyhow::Result<()> {
    if exists(link).await? {
        return Ok(());
    }
    link.run(LOCK_CREATION).await?;
    if !exists(link).await? {
        // IF NOT EXISTS would need the right to create a schema even where one was made for this user.
        if link
            .query("SELECT FROM pg_catalog.pg_namespace WHERE nspname = 'wordsieve'", &[])
            .await?
            .is_empty()
        {
            link.run("CREATE SCHEMA wordsieve").await?;
        }
        link.run(TABLES).await?;
    }
    link.run("COMMIT").await
}

pub(super) fn check_format(format: i32) -> anyhow::Result<()> {
    ensure!(
        format == FORMAT,
        "the schema wordsieve has format {format}, and this version reads format {FORMAT}; use a newer wordsieve"
    );
    Ok(())
}

/// A restore from `pg_dump` fills the tables one by one, and gives each its key only after its rows.
pub(super) async fn check_complete(link: &Link) -> anyhow::Result<()> {
    let statement = "SELECT FROM pg_catalog.pg_indexes WHERE schemaname = 'wordsieve'
        AND indexname IN ('head_pkey', 'dictionaries_pkey', 'words_pkey', 'log_pkey')";
    let keys = link.query(statement, &[]).await?.len();
    ensure!(keys == 4, "the schema wordsieve lacks a table or a key, as it does during a restore");
    Ok(())
}
